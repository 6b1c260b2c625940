#!/bin/sh
# check-link.sh COMPILER FLAG...
# Fails if these would link in start-up code that sets the floating-point mode, which in a shared
# library sets it for the whole program. Flags that are given to make never pass through configure.

# libtool drops negations such as -fno-fast-math when it links a library.
for word; do
    shift
    case $word in
    -fno-*) ;;
    *) set -- "$@" "$word" ;;
    esac
done
if "$@" '-###' -x c /dev/null 2>&1 | grep -Eq 'crt(fastmath|prec[0-9]+)\.o'; then
    echo "libwrs needs IEEE arithmetic, and these flags would change the floating-point mode of" \
        "every program that loads it. Run make clean, and give flags to ./configure, which" \
        "undoes -Ofast, -ffast-math and the like: $*" >&2
    exit 1
fi
