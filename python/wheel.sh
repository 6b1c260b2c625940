#!/bin/sh
# python/wheel.sh [FOLDER]
# Puts the sdist in FOLDER (by default dist), and a wheel made from it that carries GSL inside.
# The wheel runs on Linux with glibc 2.28 or later, whatever this system has: the usual compiler
# makes the objects, and Zig links them against the symbols of that release. It needs libgsl.a.
set -eu
top=$(cd "$(dirname "$0")/.." && pwd)
out=${1:-dist}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cpu=$(uname -m)

gsl=$(pkg-config --variable=libdir gsl)/libgsl.a
if [ ! -e "$gsl" ]; then
    echo "wheel.sh: there is no $gsl (Debian: libgsl-dev)" >&2
    exit 1
fi

# What the GPL asks of those who pass GSL on.
gsl_notice() {
    version=$(pkg-config --modversion gsl)
    cat <<END
This wheel contains parts of the GNU Scientific Library (GSL) $version. GSL is free software under
the GNU General Public License, version 3 or later, which is in COPYING. It has no warranty.

Its source is at https://ftp.gnu.org/gnu/gsl/gsl-$version.tar.gz
END
    # shellcheck disable=SC2016 # dpkg's variables
    if package=$(dpkg-query -W -f '${source:Package} ${source:Version}' libgsl-dev 2>/dev/null); then
        echo "This copy was built from the source package $package of" \
            "$(sed -n 's/^NAME="\(.*\)"/\1/p' /etc/os-release)."
    fi
    echo
    for part in complex_math errno randist rng sf_exp sf_gamma sf_psi sf_zeta sys; do
        header=$(pkg-config --variable=includedir gsl)/gsl/gsl_$part.h
        encoding=UTF-8
        iconv -f UTF-8 -t UTF-8 "$header" >/dev/null 2>&1 || encoding=ISO-8859-1
        iconv -f $encoding -t UTF-8 "$header"
    done | sed -n 's/^ \* \(Copyright .*\)/\1/p' | sort -u | grep .
    [ ! -e /usr/share/doc/libgsl-dev/copyright ] || { echo && cat /usr/share/doc/libgsl-dev/copyright; }
}

"${PYTHON:-python3}" -m venv "$work/venv"
PATH=$work/venv/bin:$PATH
pip install -q --no-compile build auditwheel patchelf 'ziglang==0.17.*'
zig=$(python -c 'import ziglang; print(ziglang.__path__[0])')/zig

python -m build --sdist --outdir "$work/plain" "$top"
mkdir "$work/source"
tar -xzf "$work"/plain/*.tar.gz -C "$work/source" --strip-components=1
gsl_notice >"$work/source/COPYING.GSL"
# Zig's own runtime would put its memcpy, exp and log in the place of glibc's.
LDSHARED="$zig cc -target $cpu-linux-gnu.2.28 -shared -rtlib=none $(${CC:-cc} -print-libgcc-file-name)" \
    GSL_LIBS=$gsl \
    python -m build --wheel --outdir "$work/plain" "$work/source"

# A name that glibc 2.28 lacks is left without a version, and auditwheel would not see it.
nm -D --undefined-only "$work"/source/build/lib*/libwrs/_core*.so >"$work/needs"
if grep -Ev ' w | _?Py|@' "$work/needs" >&2; then
    echo "wheel.sh: this system's headers lead to names that glibc 2.28 lacks" >&2
    exit 1
fi
grep -q ' memcpy@' "$work/needs"
auditwheel repair --plat "manylinux_2_28_$cpu" --wheel-dir "$out" "$work"/plain/*.whl
cp "$work"/plain/*.tar.gz "$out"
