# shellcheck shell=sh
# Sourced by the tests that are scripts. They run in the build folder, with the variables of
# AM_TESTS_ENVIRONMENT.
set -eu
SKIP=77
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "$*" >&2
    exit 1
}

skip() {
    echo "$*"
    exit "$SKIP"
}

# prints PATTERN COMMAND...: the command must succeed, and print a line that matches.
prints() {
    pattern=$1
    shift
    "$@" >"$work/output" || fail "failed: $*"
    grep -Eq "$pattern" "$work/output" || fail "$*: no $pattern in: $(cat "$work/output")"
}

# refuses PATTERN COMMAND...: the command must exit with 1, and a message that matches.
refuses() {
    pattern=$1
    shift
    status=0
    "$@" >/dev/null 2>"$work/output" || status=$?
    [ "$status" = 1 ] || fail "$*: exit status $status"
    grep -Eq "$pattern" "$work/output" || fail "$*: no $pattern in: $(cat "$work/output")"
}
