# shellcheck shell=bash
# Links a plugin with the static library, and has unloading_test.c load it and the shared library.
#
# usage: unloading_test.sh PROGRAM SHARED_LIBRARY STATIC_LIBRARY
set -eu

read -ra cc <<<"${CC:-cc}"
plugin=$1_plugin.so
"${cc[@]}" -shared -pthread -o "$plugin" \
    -Wl,-u,nearkin_{create,destroy,insert,family_search,list_create,list_view,list_destroy} "$3" -ldl -lm
exec "$1" "$2" "$plugin"
