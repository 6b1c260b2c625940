#!/bin/sh
# Fuzzes the loaders of saved state: fuzz.sh [SECONDS]
set -eu
cd "$(dirname "$0")/../.."
# shellcheck source=tests/support/packages.sh
. tests/support/packages.sh
# shellcheck source=tests/support/variant.sh
. tests/support/variant.sh
need_packages clang libclang-rt-dev
enter_variant fuzz CC=clang --disable-shared --without-mpi \
    CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
make tests/hardening/fuzz
mkdir -p corpus
cp ../../tests/data/*.bin corpus
tests/hardening/fuzz -max_total_time="${1:-300}" -max_len=2048 -malloc_limit_mb=16 corpus
