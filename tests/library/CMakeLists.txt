# The two libraries as cargo makes them. The install stage checks those that CMake makes of them.
add_dependencies(nearkin_tests nearkin)
nearkin_script(library/symbols symbols_test.sh NEEDS Linux)
