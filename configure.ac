AC_PREREQ([2.69])
AC_INIT([libwrs], [0.3.0])
AC_CONFIG_SRCDIR([include/wrs.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_AWK
WRS_RECENT_COMPILER
WRS_IEEE_ARITHMETIC
LT_INIT

m4_pattern_forbid([^PKG_(PROG|CHECK)], [pkg-config is not installed])
PKG_PROG_PKG_CONFIG
PKG_CHECK_MODULES([GSL], [gsl >= 2.0], [],
                  [AC_MSG_ERROR([libwrs needs the GNU Scientific Library (Debian: libgsl-dev)])])
PKG_CHECK_MODULES([CHECK], [check >= 0.13], [have_check=yes], [have_check=no])
WRS_MPI
WRS_COMMAND
WRS_ICONV

WRS_IF_DEFINED([defined __x86_64__], [x86_kernels=yes], [x86_kernels=no])
WRS_IF_DEFINED([defined _WIN32 || defined __CYGWIN__], [windows=yes], [
  echo '{ local: *; };' >conftest.map
  WRS_IF_FLAGS([LDFLAGS], [-shared -Wl,--version-script=conftest.map], [version_script=yes])])
WRS_IF_FLAGS([LDFLAGS], [-Wl,--wrap=wrs_nothing], [linker_wraps=yes])

AM_CONDITIONAL([WINDOWS], [test "$windows" = yes])
AM_CONDITIONAL([VERSION_SCRIPT], [test "$version_script" = yes])
AM_CONDITIONAL([LINKER_WRAPS], [test "$linker_wraps" = yes])
AM_CONDITIONAL([HAVE_CHECK], [test $have_check = yes])
AM_CONDITIONAL([WITH_MPI], [test $with_mpi = yes])
AC_SUBST([with_mpi])

AC_CONFIG_FILES([Makefile wrs.pc:src/wrs.pc.in wrs-mpi.pc:src/mpi/wrs-mpi.pc.in])
AC_OUTPUT
AC_MSG_NOTICE([AVX2 and AVX-512 kernels: $x86_kernels; libwrs-mpi: $with_mpi; Check, for make check: $have_check])
AC_MSG_NOTICE([the wrs command: $command_summary])
