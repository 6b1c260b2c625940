#!/bin/sh
# Installs and builds the benchmark's peers, in the build folder. One that fails is named here,
# and skipped by the benchmark.
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/support/packages.sh
. "$here/../support/packages.sh"

need_packages python3 python3-venv g++ libboost-dev libabsl-dev cargo librust-rand-dev \
    librust-rand-distr-dev librust-rand-xoshiro-dev r-base-core r-cran-dqrng python3-torch
mkdir -p peers

numpy() {
    venv/bin/python -c 'import numpy' ||
        { /usr/bin/python3 -m venv venv && venv/bin/pip install --quiet numpy; }
}

cpp() {
    # shellcheck disable=SC2046 # a list of flags
    [ -n "$(find peers/cpp -newer "$here/peers.cpp" -newer tests/bench/worker.o)" ] ||
        g++ -O3 -march=native -DNDEBUG -I"$here/.." -o peers/cpp "$here/peers.cpp" \
            tests/bench/worker.o tests/.libs/libsupport.a -pthread \
            $(pkg-config --libs absl_random_distributions gsl)
}

# Debian's crates are a folder of sources, which needs no network.
rust() {
    cp -Rp "$here/rust" peers/ && chmod -R u+w peers/rust &&
        (cd peers/rust && RUSTFLAGS='-C target-cpu=native' cargo build --release --offline \
            --config 'source.crates-io.replace-with="debian"' \
            --config 'source.debian.directory="/usr/share/cargo/registry"')
}

for peer in numpy cpp rust; do
    $peer >"peers/$peer.log" 2>&1 || echo "The $peer peers are missing; see peers/$peer.log."
done
