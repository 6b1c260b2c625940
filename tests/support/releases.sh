# shellcheck shell=sh disable=SC2034 # the scripts that source this use the variables
# The commit of every release, oldest first. The promises are checked against all of them, and the
# benchmark times the last.
RELEASES=5182773             # 0.1.0
RELEASES="$RELEASES eaa8cd0" # 0.2.0

LAST_RELEASE=${RELEASES##* }
