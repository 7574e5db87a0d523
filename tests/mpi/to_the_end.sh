# shellcheck shell=bash
# Runs a test across ranks, and looks for its last line: a launcher may exit with 0 after a rank has
# crashed. usage: to_the_end.sh COMMAND...
set -o pipefail

"$@" </dev/null 2>&1 | awk '{ print } /^test an_index_may_outlive_mpi .* ok$/ { ended = 1 } END { exit !ended }'
