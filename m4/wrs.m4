# WRS_IF_FLAGS(VARIABLE, FLAGS, [IF-SO], [IF-NOT])
# Whether a program links with FLAGS added to VARIABLE (CFLAGS, LDFLAGS or LIBS).
AC_DEFUN([WRS_IF_FLAGS], [
  AC_MSG_CHECKING([whether $CC accepts $2])
  wrs_saved=$$1
  $1="$$1 $2"
  AC_LINK_IFELSE([AC_LANG_PROGRAM()], [wrs_accepted=yes], [wrs_accepted=no])
  $1=$wrs_saved
  AC_MSG_RESULT([$wrs_accepted])
  AS_IF([test $wrs_accepted = yes], [$3], [$4])
])

# WRS_IF_DEFINED(CONDITION, [IF-SO], [IF-NOT])
# Whether a preprocessor condition holds with the present flags.
AC_DEFUN([WRS_IF_DEFINED], [
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[
#if !($1)
#error no
#endif
]])], [$2], [$3])
])

# WRS_RECENT_COMPILER
# Tries the newest features that the sources use, since vendors number their versions differently.
# __builtin_convertvector and _mm_loadu_si64 came with GCC 9.
AC_DEFUN([WRS_RECENT_COMPILER], [
  AC_MSG_CHECKING([whether $CC is recent enough])
  wrs_saved=$CFLAGS
  CFLAGS="-std=c11 $CFLAGS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[
#include <stdatomic.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif
typedef int integers __attribute__((vector_size(16)));
typedef float reals __attribute__((vector_size(16)));
static atomic_int count;
]], [[
  integers *given = __builtin_alloca_with_align(sizeof *given, 128);
  int sum;
  *given = (integers){atomic_load(&count)};
#ifdef __x86_64__
  *given = (integers)_mm_loadu_si64(given);
#endif
  reals converted = __builtin_convertvector(*given, reals);
  return __builtin_add_overflow((int)converted[0], 1, &sum);
]])], [wrs_recent=yes], [wrs_recent=no])
  CFLAGS=$wrs_saved
  AC_MSG_RESULT([$wrs_recent])
  AS_IF([test $wrs_recent = no],
        [AC_MSG_FAILURE([$CC is too old, or is not GCC or Clang: set CC to GCC 9, Clang 13 or later])])
])

# WRS_IEEE_ARITHMETIC
# Samples are right, and alike on every CPU, only with IEEE arithmetic done as written. The flags
# that ensure it go after the user's. Some flags also link in code that would change the
# floating-point mode of every program that loads the library. Those are taken out, because some
# have no negation, and libtool drops the negations of the rest.
AC_DEFUN([WRS_IEEE_ARITHMETIC], [
  wrs_undo='s/-Ofast/-O3/g'
  for wrs_flag in -ffast-math -funsafe-math-optimizations -ffp-model=fast -mdaz-ftz \
                  -mpc32 -mpc64 -mpc80; do
    wrs_undo="$wrs_undo; s/$wrs_flag//g"
  done
  m4_foreach_w([wrs_variable], [CC CFLAGS LDFLAGS LIBS], [
    wrs_variable=`AS_ECHO(["$wrs_variable"]) | sed "$wrs_undo"`])
  IEEE_CFLAGS=
  # Clang's -fno-fast-math covers unsafe math, whose own negation turns on strict exceptions there.
  WRS_IF_DEFINED([defined __clang__], [wrs_safe=], [wrs_safe=-fno-unsafe-math-optimizations])
  for wrs_flag in -fno-fast-math $wrs_safe -ffp-contract=off; do
    WRS_IF_FLAGS([CFLAGS], [$wrs_flag], [IEEE_CFLAGS="$IEEE_CFLAGS $wrs_flag"],
                 [AC_MSG_ERROR([libwrs needs GCC or Clang])])
  done
  WRS_IF_DEFINED([defined __i386__], [IEEE_CFLAGS="$IEEE_CFLAGS -msse2 -mfpmath=sse"])
  CFLAGS="$CFLAGS$IEEE_CFLAGS"
  AC_SUBST([IEEE_CFLAGS])
])

# WRS_ICONV
# For an example. On macOS iconv is a library of its own, and on FreeBSD one may lie beside GSL.
AC_DEFUN([WRS_ICONV], [
  wrs_saved_cppflags=$CPPFLAGS wrs_saved_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $GSL_CFLAGS" LIBS="$GSL_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <iconv.h>]], [[return !iconv_open("", "");]])],
                 [], [WRS_IF_FLAGS([LIBS], [-liconv], [ICONV_LIBS=-liconv])])
  CPPFLAGS=$wrs_saved_cppflags LIBS=$wrs_saved_libs
  AC_SUBST([ICONV_LIBS])
])

# WRS_MPI_LAUNCHER
# Sets MPIRUN to match the MPI in CPPFLAGS. Under another MPI's launcher, each rank runs alone.
AC_DEFUN([WRS_MPI_LAUNCHER], [
  AC_CHECK_DECL([OPEN_MPI], [wrs_wanted=openmpi], [wrs_wanted=mpich], [[#include <mpi.h>]])
  AC_MSG_CHECKING([for this MPI's launcher])
  for wrs_launcher in mpirun mpiexec mpirun.$wrs_wanted; do
    test -z "$MPIRUN" && command -v $wrs_launcher >/dev/null || continue
    AS_CASE([`$wrs_launcher --version 2>&1`],
            [*"Open MPI"* | *OpenRTE* | *open-mpi*], [wrs_kind=openmpi], [wrs_kind=mpich])
    test $wrs_kind != $wrs_wanted || MPIRUN=$wrs_launcher
  done
  AC_MSG_RESULT([${MPIRUN:-none}])
])

# WRS_MPI_CXX_LIBS
# Up to version 4, Open MPI's mpi.h makes every C++ program need the library of its C++ bindings.
# Turning them off with OMPI_SKIP_MPICXX would break the programs that use them.
AC_DEFUN([WRS_MPI_CXX_LIBS], [
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[
#include <mpi.h>
#if !OMPI_BUILD_CXX_BINDINGS
#error no
#endif
]])], [WRS_IF_FLAGS([LIBS], [-lmpi_cxx], [MPI_CXX_LIBS=-lmpi_cxx])])
  AC_SUBST([MPI_CXX_LIBS])
])

# WRS_MPI
# Finds MPI through pkg-config, or MPI_CFLAGS and MPI_LIBS. Sets with_mpi to yes or no.
AC_DEFUN([WRS_MPI], [
  AC_ARG_WITH([mpi], [AS_HELP_STRING([--with-mpi], [build libwrs-mpi @<:@default: if MPI is found@:>@])],
              [], [with_mpi=check])
  AC_ARG_VAR([MPIRUN], [the command that starts MPI programs in tests])
  wrs_found=no
  AS_IF([test "$with_mpi" != no], [
    for wrs_module in mpi-c ompi-c mpich; do
      PKG_CHECK_MODULES([MPI], [$wrs_module], [wrs_found=yes; break], [:])
    done
  ])
  AS_IF([test $wrs_found = yes], [
    wrs_saved_cppflags=$CPPFLAGS wrs_saved_libs=$LIBS
    CPPFLAGS="$CPPFLAGS $MPI_CFLAGS" LIBS="$MPI_LIBS $LIBS"
    AC_MSG_CHECKING([whether an MPI-3 program links])
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <mpi.h>]], [[return MPI_Ibarrier(MPI_COMM_WORLD, 0);]])],
                   [], [wrs_found=no])
    AC_MSG_RESULT([$wrs_found])
    WRS_MPI_LAUNCHER
    WRS_MPI_CXX_LIBS
    CPPFLAGS=$wrs_saved_cppflags LIBS=$wrs_saved_libs
  ])
  AS_IF([test "$with_mpi" = yes && test $wrs_found = no],
        [AC_MSG_ERROR([no MPI found: install it (Debian: libopenmpi-dev), or set MPI_CFLAGS and MPI_LIBS])])
  with_mpi=$wrs_found
])
