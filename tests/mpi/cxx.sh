#!/bin/sh
# A C++ program links with the flags of wrs-mpi.pc alone, whichever header it includes first.
# shellcheck source=tests/support/script.sh
. "${srcdir:?}/tests/support/script.sh"
[ "${with_mpi:?}" = yes ] || skip "built without MPI"
[ -e .libs/libwrs-mpi.so ] || skip "no shared library"
command -v c++ >/dev/null || skip "no C++ compiler"
flags=$(PKG_CONFIG_PATH=".${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}" pkg-config --cflags --libs wrs-mpi)

for first in wrs_mpi.h mpi.h; do
    printf '#include <%s>\n' $first wrs_mpi.h >"$work/main.cpp"
    echo 'int main() { return wrs_mpi_merge(MPI_COMM_WORLD, 0); }' >>"$work/main.cpp"
    # shellcheck disable=SC2086 # lists of flags
    c++ -I"$srcdir/include" -L.libs ${LDFLAGS:-} -o "$work/main" "$work/main.cpp" $flags
done
