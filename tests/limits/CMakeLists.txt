# Both sides of each limit in docs/limits.md.
nearkin_program(limits_test limits_test.c OPTIONS -O1 LIBRARIES test_support test_library TEST limits/limits)
