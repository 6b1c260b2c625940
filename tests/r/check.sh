#!/bin/sh
# All checks of the R package, from the top folder: tests/r/check.sh [STEP...]
# It installs what it needs, and tests the working tree; install_git gets a commit made of that.
set -eu
top=$PWD
# shellcheck source=tests/support/packages.sh
. tests/support/packages.sh
# shellcheck source=tests/support/script.sh
. tests/support/script.sh

need_packages gcc libc6-dev make pkg-config libgsl-dev ccache git qpdf devscripts r-base-core \
    r-cran-bit64 r-cran-data.table r-cran-dplyr r-cran-knitr r-cran-lintr r-cran-markdown \
    r-cran-remotes r-cran-sampling r-cran-survey r-cran-testthat r-cran-tibble

# Every install compiles the same files by the same relative names, so only the first takes long.
# shellcheck disable=SC2016 # make expands it
echo 'CC := ccache $(CC)' >"$work/Makevars"
# Line numbers only. With R's -g, the check of the package's size would mostly weigh debugging data.
echo 'CFLAGS += -g1' >>"$work/Makevars"
export R_MAKEVARS_USER="$work/Makevars" CCACHE_NOHASHDIR=1 MAKEFLAGS=-j2 LC_ALL=C.UTF-8 TZ=UTC
export R_LIBS="$work/folder"
mkdir "$work/folder" "$work/source"
git ls-files -z -co --exclude-standard include src r | xargs -0 cp -P --parents -t "$work/source"
cd "$work"

# Shows a command's output only if it fails.
quietly() {
    "$@" >"$work/log" 2>&1 || fail "$(tail -n 60 "$work/log")"
}

# try LIBRARY: the package there samples, with the best instruction set that the CPU has.
try() {
    isa=generic
    ! grep -qw avx2 /proc/cpuinfo || isa=avx2
    ! grep -qw avx512vl /proc/cpuinfo || isa=avx512
    prints "^2 $isa\$" env -u WRS_ISA Rscript -e "library(libwrs, lib.loc = '$1')" \
        -e 'cat(wrs_sample_int(3, 1, prob = c(0, 1, 0)), .Call(libwrs:::c_build)[["isa"]])'
}

need_installed() {
    [ -d folder/libwrs ] || quietly R CMD INSTALL source/r
}

need_tarball() {
    [ -f libwrs.tar.gz ] || { quietly R CMD build source/r && ln -s libwrs_*.tar.gz libwrs.tar.gz; }
}

from_folder() {
    need_installed
    try folder
    (cd source && [ -z "$(find include src -name '*.o')" ]) || fail "objects in the library's folders"
}

# As in the C library's tarball, or a checkout on Windows.
without_links() {
    mkdir unlinked unlinked/library
    cp -R source/include source/src source/r unlinked
    rm -r unlinked/r/src/libwrs
    (cd unlinked/r && ./configure && cd src && R CMD SHLIB -n ./*.c -o libwrs.so) >unlinked/commands
    grep -q ' -c ../../src/sample/plan.c ' unlinked/commands || fail "the library was not found"
}

without_gsl() {
    refuses 'Install libgsl-dev' env GSL_LIBS=-lgsl-is-missing sh -c 'cd source/r && ./configure'
}

from_tarball() {
    need_tarball
    mkdir tarball
    quietly R CMD INSTALL -l tarball libwrs_*.tar.gz
    try tarball
    grep -q 'coverage' tarball/libwrs/doc/libwrs.html || fail "the vignette was not built"
}

from_git() {
    mkdir git
    git init -q source
    git -C source add .
    git -C source -c user.name=test -c user.email=test@libwrs.invalid commit -qm test
    quietly Rscript -e "remotes::install_git('file://$work/source', subdir = 'r', lib = 'git',
        dependencies = FALSE, upgrade = 'never')"
    try git
}

# The examples, the testthat tests and the vignette run here. Nothing may use the network, and the
# manual would need LaTeX. CRAN's reviewers are always shown the maintainer, and that is all.
as_cran() {
    need_tarball
    mkdir -p repository/src/contrib
    touch repository/src/contrib/PACKAGES
    echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile.R
    R_PROFILE_USER=$work/profile.R _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
        quietly R CMD check --as-cran --no-manual libwrs_*.tar.gz
    grep -qx 'Status: OK' libwrs.Rcheck/00check.log ||
        fail "$(grep -v ' OK$' libwrs.Rcheck/00check.log)"
    grep 'FAIL 0 | WARN 0 | SKIP 0 ' libwrs.Rcheck/tests/testthat.Rout ||
        fail "$(tail -n 30 libwrs.Rcheck/tests/testthat.Rout)"
}

lint() (
    need_installed # lintr finds the package's own names there
    cd "$top"
    git ls-files -z -co --exclude-standard '*.R' '*.Rmd' | xargs -0 Rscript tests/r/lint.R
)

torture() {
    need_installed
    Rscript "$top/tests/r/torture.R"
}

interrupts() {
    need_installed
    Rscript "$top/tests/r/interrupts.R"
}

same_as_command() {
    need_installed
    [ -x "$top/build/default/wrs" ] || quietly "$top/bootstrap" demo
    Rscript "$top/tests/r/command.R" "$top/build/default/wrs"
    LC_ALL=C Rscript "$top/tests/r/command.R" "$top/build/default/wrs"
}

# The README's first examples, as they are written, in all four languages.
readme() {
    need_installed
    prefix=$top/build/default/prefix venv=$top/build/default/venv
    [ -x "$prefix/bin/wrs" ] || quietly "$top/bootstrap" demo
    [ -f "$venv/installed" ] || quietly "$top/bootstrap" check
    for language in sh python r c; do
        awk -v fence="\`\`\`$language" 'inside && /^```$/ { exit } inside; $0 == fence { inside = 1 }' \
            "$top/README" >"example.$language"
    done
    cc example.c -I"$prefix/include" -L"$prefix/lib" -lwrs -Wl,-rpath,"$prefix/lib"
    for command in 'sh example.sh' "$venv/bin/python example.python" 'Rscript example.r' ./a.out; do
        drawn=$(PATH=$prefix/bin:$PATH $command | grep -Eo 'apple|fig|lime|pear|plum' | xargs)
        [ "$drawn" = 'plum apple' ] || fail "$command drew: $drawn"
    done
}

[ $# -gt 0 ] || set -- from_folder lint same_as_command readme torture interrupts without_gsl \
    without_links from_tarball from_git as_cran
for step; do
    start=$(date +%s)
    $step
    echo "R, $step: passed in $(($(date +%s) - start)) s"
done
