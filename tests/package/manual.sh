#!/bin/sh
# Compiles and runs the examples of the man pages, the README and the guide, and the header alone.
# shellcheck source=tests/support/script.sh
. "${srcdir:?}/tests/support/script.sh"
strict="-Wall -Wextra -pedantic -Werror -I$srcdir/include ${GSL_CFLAGS:-}"

# shellcheck disable=SC2086 # lists of flags
run_example() {
    compiler=${CC:?} language=-std=c99
    if grep -q 'std::' "$work/example.c"; then
        compiler=c++ language='-std=c++11 -x c++'
    fi
    $compiler $language $strict -c -o "$work/example.o" "$work/example.c" || fail "in $1"
    $compiler ${CFLAGS:-} ${LDFLAGS:-} -o "$work/example" "$work/example.o" .libs/libinternal.a \
        ${GSL_LIBS:-} -lm -pthread
    "$work/example" >"$work/output" || fail "the example of $1 failed"
}

# The C++ compiler may be missing, or be for another target or other sanitizers than $CC is.
cxx_can_link() {
    echo '#include <wrs.h> // std::
int main() { return wrs_isa() == nullptr; }' >"$work/example.c"
    (run_example probe) 2>/dev/null
}

# block NUMBER PAGE: the text between that .EX and .EE of the EXAMPLES section.
block() {
    awk -v wanted="$1" '/^\.SH/ { section = $2 } /^\.EE/ { inside = 0 } inside
        /^\.EX/ && section == "EXAMPLES" { inside = ++number == wanted }' "$2" |
        sed 's/\\-/-/g; s/\\&//g; s/\\e/\\/g'
}

for page in "$srcdir"/man/*.3; do
    if grep -Eq '^\.so |wrs_mpi\.h>' "$page"; then
        continue
    fi
    block 1 "$page" >"$work/code"
    [ -s "$work/code" ] || fail "$page has no example"
    if grep -q 'std::' "$work/code" && ! cxx_can_link; then
        continue
    fi
    if grep -q '^int main' "$work/code"; then
        cp "$work/code" "$work/example.c"
    else
        { # A fragment may use a generator, rng.
            printf '#include <%s.h>\n' gsl/gsl_randist math stdio stdlib wrs
            echo 'int main(void) { wrs_rng *rng; if (wrs_rng_new(&rng, 1)) return 1; {'
            cat "$work/code"
            echo '} wrs_rng_free(rng); return 0; }'
        } >"$work/example.c"
    fi
    run_example "$page"
    block 2 "$page" >"$work/expected"
    [ ! -s "$work/expected" ] || diff "$work/expected" "$work/output" || fail "in $page"
    [ -s "$work/output" ] || fail "the example of $page printed nothing"
done

# fenced LANGUAGE FILE: the text of all its blocks in that language.
fenced() {
    awk -v fence="\`\`\`$1" '/^```$/ { inside = 0 } inside; $0 == fence { inside = 1 }' "$2"
}

fenced c "$srcdir/README" >"$work/example.c"
run_example README

fenced c "$srcdir/doc/estimating.md" >"$work/example.c"
run_example estimating.md
fenced text "$srcdir/doc/estimating.md" | diff - "$work/output" || fail "in estimating.md"

echo '#include <wrs.h>
int main(void) { wrs_options options = WRS_OPTIONS_INIT; return (int)options.flags; }' \
    >"$work/example.c"
run_example wrs.h
if command -v c++ >/dev/null; then
    # shellcheck disable=SC2086 # a list of flags
    c++ -std=c++11 $strict -x c++ -fsyntax-only "$work/example.c"
fi
