#!/bin/sh
# Fuzzes the loaders of saved state, and then the readers of the command: fuzz.sh [SECONDS for each]
set -eu
cd "$(dirname "$0")/../.."
# shellcheck source=tests/support/packages.sh
. tests/support/packages.sh
# shellcheck source=tests/support/variant.sh
. tests/support/variant.sh
need_packages clang libclang-rt-dev
enter_variant fuzz CC=clang --disable-shared --without-mpi \
    CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
make tests/hardening/fuzz tests/hardening/readers
mkdir -p corpus
cp ../../tests/data/*.bin corpus
tests/hardening/fuzz -max_total_time="${1:-300}" -max_len=2048 -malloc_limit_mb=16 corpus

# The first two bytes choose the options.
mkdir -p texts
printf '\040\001Title\na,w\r\n"x,""y""\n",1.5\n5" z,"1,234.5"\nTotal,1236\n' >texts/csv
printf '\100\003sep=;\n#c\na;w\nx;1 234,5\ny;12%%\nz;NA\n' >texts/semicolons
printf '\205\001a\tw\n"x\t1\n"y\tz"\t2e3\n' >texts/tabs
printf '\240\001      2 a b\n     10 "c"\n' >texts/counts
printf '\142\001{"a":"\\ud83d\\ude00\\"","b":[{"a":1}],"w":2}\n{"\\u0061":null}\n' >texts/jsonl
printf '\003\000@r\nAC\n+\n@I\n' >texts/fastq
printf '\140\000\377\376a\000\n\000\075\330\000\336' >texts/utf16
tests/hardening/readers -max_total_time="${1:-300}" -max_len=1024 -timeout=10 -close_fd_mask=2 texts
