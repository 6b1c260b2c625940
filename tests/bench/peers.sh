#!/bin/sh
# peers.sh [PART...]
# peers.sh --release      only the last release
# peers.sh --command      only those of the command
# Installs and builds the benchmark's peers, in the build folder. One that fails is named here,
# and reported as absent by the benchmark. make passes its compiler and flags in the environment.
here=$(cd "$(dirname "$0")" && pwd)
top=$here/../..
# shellcheck source=tests/support/packages.sh
. "$here/../support/packages.sh"
# shellcheck source=tests/support/releases.sh
. "$here/../support/releases.sh"

mkdir -p peers

# is_stale FILE SOURCE...: and if so, removes it, so that an old one is never timed.
is_stale() {
    file=$1
    shift
    [ ! -e "$file" ] || [ -n "$(find "$@" -type f -newer "$file")" ] && rm -f "$file"
}

# from_pypi MODULE...
from_pypi() {
    [ -x venv/bin/pip ] || /usr/bin/python3 -m venv venv || return
    for module; do
        venv/bin/python -c "import importlib.util as u; exit(not u.find_spec('$module'))" ||
            venv/bin/pip install --quiet "$module" || return
    done
}

# from_conda NAME PACKAGE...: from conda-forge, into peers/conda-NAME.
from_conda() {
    prefix=$PWD/peers/conda-$1
    shift
    [ ! -d "$prefix/conda-meta" ] || return 0
    micromamba create -y -q -p "$prefix" -c conda-forge "$@" && return
    rm -rf "$prefix"
    return 1
}

numpy() {
    from_pypi numpy
}

frames() {
    from_pypi duckdb polars pandas pyarrow
}

torch() {
    from_conda torch 'pytorch-cpu>=2.14' numpy
}

# It wants an older NumPy than the one that we time.
particles() {
    [ ! -e peers/particles.stamp ] || return 0
    /usr/bin/python3 -m venv peers/venv-particles &&
        peers/venv-particles/bin/pip install --quiet particles && touch peers/particles.stamp
}

# Debian's R has no wrswoR. r-package.sh shares this one, and needs the last three.
wrswor() {
    from_conda r r-wrswor r-dqrng r-dplyr r-data.table gsl
}

tsv_sample() {
    from_conda tsv tsv-utils
}

# real_weights KIND MODULE...
real_weights() {
    kind=$1
    shift
    is_stale "peers/$kind.weights" "$here/python/real_weights.py" || return 0
    from_pypi "$@" &&
        venv/bin/python -B "$here/python/real_weights.py" "$kind" "peers/$kind.weights"
}

logits() {
    real_weights distilgpt2 huggingface_hub safetensors
}

words() {
    real_weights words wordfreq
}

package() {
    is_stale peers/package.stamp "$top/src" "$top/include" "$top/python/core" \
        "$top"/python/libwrs/*.py || return 0
    venv/bin/pip uninstall --quiet --yes libwrs &&
        venv/bin/pip install --quiet --no-deps "$top" && touch peers/package.stamp
}

# compile PROGRAM COMPILER ARGUMENT...
compile() {
    program=$1 compiler=$2
    shift 2
    # shellcheck disable=SC2046 # a list of flags
    $compiler -O3 -march=native -DNDEBUG -I"$here/.." -I"$top/include" -o "$program" \
        tests/bench/worker.o "$@" tests/.libs/libsupport.a -pthread \
        $(pkg-config --cflags --libs gsl)
}

c() {
    is_stale peers/c "$here/textbook" "$here/worker.c" "$here/worker.h" || return 0
    compile peers/c cc -fno-math-errno "$here"/textbook/*.c
}

cpp() {
    is_stale peers/cpp "$here/peers.cpp" "$here/worker.c" "$here/worker.h" || return 0
    # shellcheck disable=SC2046 # a list of flags
    compile peers/cpp g++ "$here/peers.cpp" $(pkg-config --libs absl_random_distributions)
}

# with_conda NAME ARGUMENT...: builds NAME.cpp on the libraries in peers/conda-NAME.
with_conda() {
    name=$1 prefix=$PWD/peers/conda-$1
    shift
    is_stale "peers/$name" "$here/$name.cpp" "$here/worker.c" "$here/worker.h" || return 0
    compile "peers/$name" g++ "$here/$name.cpp" -isystem "$prefix/include" -L"$prefix/lib" \
        -Wl,-rpath,"$prefix/lib" "$@"
}

highway() {
    from_conda highway libhwy && with_conda highway -lhwy_contrib -lhwy
}

llama() {
    from_conda llama 'llama.cpp=*=cpu*' || return
    build=$(basename peers/conda-llama/conda-meta/llama.cpp-*.json | cut -d- -f2)
    with_conda llama -DLLAMA_BUILD="\"$build\"" -lllama
}

# Debian's crates are a folder of sources, which needs no network.
rust() {
    cp -Rp "$here/rust" peers/ && chmod -R u+w peers/rust &&
        (cd peers/rust && RUSTFLAGS='-C target-cpu=native' cargo build --release --offline \
            --config 'source.crates-io.replace-with="debian"' \
            --config 'source.debian.directory="/usr/share/cargo/registry"')
}

# The last release's library, built as ours is: with the same flags, and as position-independent
# code if ours is.
released_library() (
    unwanted=shared
    ./libtool --features | grep -q 'disable shared' || unwanted=static
    recipe="$LAST_RELEASE $unwanted $CC $CPPFLAGS $CFLAGS $LDFLAGS $GSL_CFLAGS"
    [ "$(cat peers/released/recipe)" != "$recipe" ] || return 0
    unset MAKEFLAGS
    rm -rf peers/release peers/released && mkdir peers/released && cd peers/released &&
        git --git-dir="$top/.git" archive -o source.tar "$LAST_RELEASE" && tar -xf source.tar &&
        ./bootstrap && ./configure --without-mpi --disable-$unwanted &&
        make -j"$(getconf _NPROCESSORS_ONLN)" libinternal.la && echo "$recipe" >recipe
)

# Today's worker on that library, so that a case added since is timed on both.
release() {
    released_library || return
    is_stale peers/release "$here"/*.[ch] "$here/ours" "$here/../support" || return 0
    # shellcheck disable=SC2086 # lists of flags
    $CC -DOLD_RELEASE -D_DEFAULT_SOURCE -Ipeers/released/include -I"$here/.." $GSL_CFLAGS \
        $CPPFLAGS $AM_CFLAGS $CFLAGS $LDFLAGS -o peers/release "$here/native.c" "$here"/ours/*.c \
        "$here/worker.c" "$here/../support/shapes.c" "$here/../support/stats.c" \
        peers/released/.libs/libinternal.a $GSL_LIBS -lm
}

# provide PEER...
provide() {
    for peer; do
        $peer >"peers/$peer.log" 2>&1 || echo "Absent: $peer. See peers/$peer.log."
    done
}

if [ "$*" = --command ]; then
    need_packages python3 python3-venv gzip zstd seqtk time
    provide numpy frames tsv_sample
    exit 0
fi
provide release

[ "$*" != --release ] || exit 0
unset CC CPPFLAGS CFLAGS LDFLAGS GSL_CFLAGS GSL_LIBS # pip and cargo would take them up

need_packages python3 python3-venv python3-dev g++ libboost-dev libabsl-dev cargo librust-rand-dev \
    librust-rand-distr-dev librust-rand-xoshiro-dev r-base-core r-cran-dqrng
# The package takes a minute to build after every change, and only one part needs it.
case " ${*:-python} " in
*" python "*) package=package ;;
*) package= ;;
esac
provide numpy frames torch particles wrswor logits words $package c cpp highway llama rust
