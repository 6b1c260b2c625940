#!/bin/bash
# promises.sh COMMIT BUILD
# What was built or saved with the release COMMIT works with the folder BUILD, which has MPI and
# debugging information and is installed in BUILD/prefix. Run it at the top of a git clone.
# Today's Python package is the one in BUILD/venv, which is brought up to date.
set -eu -o pipefail
top=$PWD release=$PWD/build/release-$1 build=$(realpath "$2")
old=$release/prefix new=$build/prefix

if [ ! -e "$release/installed" ]; then
    mkdir -p "$release"
    git archive "$1" | tar -x -C "$release"
    (cd "$release" && ./bootstrap && ./configure -q --prefix="$old" --with-mpi --disable-static \
        CFLAGS='-Og -g' && make install && touch installed)
fi
mkdir -p "$release/programs/doc/examples"
cd "$release/programs"

# link PROGRAM MODULE SOURCE...: against the release, with no path to its libraries built in.
link() {
    local flags
    read -ra flags < <(PKG_CONFIG_PATH=$old/lib/pkgconfig pkg-config --cflags --libs "$2")
    cc -o "$1" "${@:3}" "${flags[@]}"
}

# with PREFIX COMMAND...
with() {
    LD_LIBRARY_PATH=$1/lib LD_BIND_NOW=1 "${@:2}"
}

# kept COMMAND OLD NEW: the command prints for NEW every line that it prints for OLD.
kept() {
    "$1" "$2" | sort -u >before
    "$1" "$3" | sort -u >after
    [ -s before ]
    comm -23 before after | awk '{ print "gone: " $0 } END { exit NR > 0 }'
}

echo "The interface"
# Any change but an addition fails: abidiff does not call a changed parameter incompatible.
for library in libwrs.so libwrs-mpi.so; do
    abidiff --no-added-syms --fail-no-debug-info --drop-private-types \
        --headers-dir1 "$old/include" --headers-dir2 "$new/include" {"$old","$new"}/lib/$library
done
constants() {
    cc -E -dM "$1/include/wrs.h" | grep -E '^#define WRS_' | grep -Ev 'WRS_(VERSION|OPTIONS_INIT)'
}
kept constants "$old" "$new"

echo "The installed files, and the targets of make"
# No program depends on an example; the release's own are run below.
installed() {
    (cd "$1" && find . ! -name '*.so.*.*' ! -path '*/examples/*')
}
kept installed "$old" "$new"
targets() {
    sed -e ':a' -e '/\\$/ { N; s/\\\n//; ba; }' "$1/Makefile" |
        sed -En 's/[$][(]EXEEXT[)]//g; s/^([.]PHONY:|EXTRA_PROGRAMS =)//p' | xargs -n 1
}
kept targets "$release" "$build"

echo "The release's programs"
for example in "$release"/doc/examples/*.c; do
    name=$(basename "$example" .c)
    [ "$name" = cluster ] || link "doc/examples/$name" wrs "$example"
done
link cluster wrs-mpi "$release/doc/examples/cluster.c"
[ "$(with "$new" ldd cluster | grep -cF "=> $new/lib/libwrs")" = 2 ]
srcdir=$release with "$new" sh "$release/tests/package/examples.sh"
MPIRUN=$(sed -n 's/^MPIRUN = //p' "$build/Makefile") \
    with "$new" sh "$top/tests/mpi/mpirun.sh" 2 ./cluster </dev/null | grep '^draw 4 is item'
# Seeded samples may differ between releases, so only the statuses are compared. The table of
# samplers names some hidden functions, which the tour does not call.
sources=("$release/tests/hardening/digest.c")
for source in "$release"/tests/support/{designs,samplers,shapes,stats,stops,tour}.c; do
    [ ! -e "$source" ] || sources+=("$source")
done
link tour wrs -I"$release/tests" -I"$release/src" "${sources[@]}" \
    -Wl,--defsym=wrs_{sample_by,by_darts,by_draws,by_threshold}=0
with "$old" ./tour | sed 's/ [^ ]*$//' >before
with "$new" ./tour | sed 's/ [^ ]*$//' | diff before -

echo "The release's saved state"
link state wrs "$top/tests/package/state.c"
with "$old" ./state save >saved
with "$old" ./state show <saved >before
with "$new" ./state show <saved | diff before -

[ -e "$release/pyproject.toml" ] || exit 0 # the Python package came with 0.2.0
venv=$build/venv package=$release/package
# As ./bootstrap check installs it, and with the same stamp, so that CI installs it only once.
if [ ! -f "$venv/installed" ] || [ -n "$(cd "$top" && find include src python/core python/libwrs \
    setup.py pyproject.toml Makefile.am -name __pycache__ -prune -o -type f \
    -newer "$venv/installed" -print)" ]; then
    [ -x "$venv/bin/pip" ] || python3 -m venv --clear "$venv"
    "$venv/bin/pip" install -q --no-compile "${top}[test]"
    touch "$venv/installed"
fi
# The release's goes into a folder of its own, and shares the environment's other packages.
if [ ! -e "$package/installed" ]; then
    CFLAGS=-Og "$venv/bin/pip" install -q --no-compile --no-deps --upgrade --target "$package" \
        "$release"
    touch "$package/installed"
fi

# Without a cache of bytecode, each process that an example starts compiles pandas and Dask anew.
unset PYTHONDONTWRITEBYTECODE
export PYTHONPYCACHEPREFIX=$venv/pycache

# step NAME [ARGUMENT]
step() {
    "$venv/bin/python" "$top/tests/package/python_promises.py" "$1" "$package" "${@:2}"
}

echo "The Python package's names, arguments and defaults"
PYTHONPATH=$package step describe
step interface

echo "The release's pickles"
PYTHONPATH=$package step show >before
[ -s before ]
step show | diff before - | cut -c 1-200

echo "The release's Python tests and examples"
LIBWRS_SHARED=$new/lib/libwrs.so step tests "$release/python/tests"
