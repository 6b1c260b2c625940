# shellcheck shell=sh
# Sourced, from the top folder, by the scripts that build for other systems.

# unpack_source NAME: puts the upstream part of a Debian source package in build/sources/NAME.
# Apt's own lists need have no sources, so these come from the archives of its binary packages.
unpack_source() (
    [ ! -d "build/sources/$1" ] || return 0
    name=$1
    mkdir -p build/sources/lists/partial build/sources/cache && cd build/sources || return
    # shellcheck disable=SC2016 # apt's variables
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' \
        'Identifier: Packages' 'Origin: Debian' 'Component: main' | sort -u >sources.list
    set -- -qq -o APT::Sandbox::User="$(id -un)" -o Dir::Etc::SourceList="$PWD/sources.list" \
        -o Dir::Etc::SourceParts=/dev/null -o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD/cache"
    apt-get "$@" update
    apt-get "$@" source --tar-only "$name" >/dev/null
    mkdir -p "$name.part"
    tar -xf "$name"_*.orig.tar.?z -C "$name.part" --strip-components=1
    mv "$name.part" "$name"
)

# The files of GSL that the library reaches, and those that only the tests do.
GSL_USED='complex/inline.c complex/math.c err/error.c err/stream.c randist/beta.c
    randist/binomial_tpe.c randist/gamma.c randist/gausszig.c rng/inline.c rng/mt.c rng/rng.c
    specfunc/elementary.c specfunc/exp.c specfunc/gamma.c specfunc/log.c specfunc/psi.c
    specfunc/trig.c specfunc/zeta.c sys/coerce.c sys/fdiv.c sys/infnan.c sys/minmax.c sys/pow_int.c'
# shellcheck disable=SC2034 # for the caller
GSL_FOR_TESTS='cdf/beta.c cdf/binomial.c cdf/chisq.c cdf/gamma.c randist/exponential.c
    randist/gauss.c randist/lognormal.c rng/*.c specfunc/beta.c specfunc/erfc.c specfunc/expint.c
    specfunc/gamma_inc.c'

# Its headers go to build/sources/include, with all that GSL's slow configure would find in C11.
unpack_gsl() {
    unpack_source gsl
    mkdir -p build/sources/include/gsl
    cp -p build/sources/gsl/gsl_*.h build/sources/gsl/*/gsl_*.h build/sources/include/gsl
    cat >build/sources/gsl/config.h <<'END'
#define HAVE_INLINE 1
#define HAVE_C99_INLINE 1
#define HAVE_IEEE_COMPARISONS 1
#define HAVE_DECL_ISFINITE 1
#define HAVE_DECL_ISINF 1
#define HAVE_DECL_ISNAN 1
#define GSL_COERCE_DBL(x) (x)
#define RETURN_IF_NULL(x) if (!x) return
#define DISCARD_POINTER(x) (void)(x)
END
}

# link_gsl MORE-FILES COMPILER FLAG...: builds those parts of GSL, unoptimised, in one command.
link_gsl() (
    # shellcheck disable=SC2086 # lists of patterns
    files=$(cd build/sources/gsl && printf '%s\n' $GSL_USED $1 | sort -u |
        grep -Ev '^rng/(test|benchmark|rng-dump|file)' | sed 's|^|build/sources/gsl/|')
    shift
    # shellcheck disable=SC2086 # a list of files
    "$@" -O0 -w -ffp-contract=off -Ibuild/sources/gsl -Ibuild/sources/include $files
)

library_sources() {
    printf '%s\n' src/*/*.c | grep -Ev '^src/(command|mpi)/'
}

public_names() {
    sed -n 's/^WRS_API [^(]*\(wrs_[a-z0-9_]*\)(.*/\1/p' "${srcdir:-.}/include/wrs.h" | sort
}
