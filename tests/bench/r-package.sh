#!/bin/sh
# Installs the R package and its peers in the build folder, and times them. Debian has no wrswoR,
# and an old dplyr, so R and the peers come from conda-forge if micromamba is there.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
top=$here/../..
# shellcheck source=tests/support/packages.sh
. "$here/../support/packages.sh"

mkdir -p peers results
conda=$PWD/peers/conda-r
if [ -x "$conda/bin/R" ] || micromamba create -y -q -p "$conda" -c conda-forge r-wrswor r-dqrng \
    r-dplyr r-data.table gsl >peers/conda-r.log 2>&1; then
    PATH=$conda/bin:$PATH
    export GSL_CFLAGS="-I$conda/include" GSL_LIBS="-L$conda/lib -lgsl -lgslcblas -lm"
    R_LIBS=$PWD/peers/libwrs-for-conda
else
    echo "Absent: conda-forge's R, and so wrswoR. See peers/conda-r.log."
    need_packages r-base-core r-cran-dqrng r-cran-dplyr r-cran-data.table || command -v R
    R_LIBS=$PWD/peers/libwrs-for-r
fi
export R_LIBS

installed=$R_LIBS/libwrs/DESCRIPTION
if [ ! -e "$installed" ] ||
    [ -n "$(find "$top/r" "$top/src" "$top/include" -type f -newer "$installed")" ]; then
    # From a copy, since R builds in the package's folder.
    rm -rf peers/r-source
    mkdir -p peers/r-source "$R_LIBS"
    cp -RP "$top/r" "$top/src" "$top/include" peers/r-source
    chmod -R u+w peers/r-source
    MAKEFLAGS=-j$(getconf _NPROCESSORS_ONLN) R CMD INSTALL peers/r-source/r >peers/r.log 2>&1 ||
        { tail -n 20 peers/r.log && exit 1; }
fi
OPENBLAS_NUM_THREADS=1 Rscript "$here/r-package.R" results
