#!/bin/sh
# The collective calls on 1, 2, 3 and 5 ranks (or those in RANKS) and in an MPI session, and the
# MPI example.
# shellcheck source=tests/support/script.sh
. "${srcdir:?}/tests/support/script.sh"
[ "${with_mpi:?}" = yes ] || skip "built without MPI"
[ -n "${MPIRUN:-}" ] || skip "no mpirun"

for ranks in ${RANKS:-1 2 3 5}; do
    sh "$srcdir/tests/mpi/mpirun.sh" "$ranks" tests/mpi/collective "$ranks" </dev/null
done
sh "$srcdir/tests/mpi/mpirun.sh" 2 tests/mpi/session </dev/null
prints '^draw 4 is item [0-9]+ of rank [012]$' \
    sh "$srcdir/tests/mpi/mpirun.sh" 3 doc/examples/cluster </dev/null
[ "$(wc -l <"$work/output")" -eq 5 ] || fail "the example did not report five draws"
