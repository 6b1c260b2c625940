#!/bin/sh
# Writes src/objects.mk, which has a rule for each C file of the binding and of the library, in the
# syntax that every make understands.
set -eu
cd src

# In a checkout, libwrs holds links to the library's folders, and R CMD build puts copies in their
# place. Where there are no links, as in a checkout on Windows, the library is two folders up.
library=libwrs
[ -f $library/include/wrs.h ] || library=../..
if [ ! -f $library/include/wrs.h ]; then
    echo "The sources of the C library are missing. Install from a whole checkout of libwrs," >&2
    echo "or from a tarball that R CMD build made in a checkout with symbolic links." >&2
    exit 1
fi

# Objects stay out of the library's folders, which other builds share. No rule names a header, so
# none of an earlier build's may be kept.
rm -rf objects
mkdir objects

objects=
{
    echo "WRS_CPPFLAGS = -I$library/include -I$library/src"
    for source in *.c "$library"/src/*/*.c; do
        name=${source#"$library"/src/}
        case $name in
        command/* | mpi/*) continue ;;
        */*) name=${name%/*}-${name#*/} ;;
        esac
        objects="$objects objects/${name%.c}.o"
        echo "objects/${name%.c}.o: $source"
        # shellcheck disable=SC2016 # make expands these
        printf '\t$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -c %s -o $@\n' "$source"
    done
    echo "WRS_OBJECTS =$objects"
} >objects.mk
