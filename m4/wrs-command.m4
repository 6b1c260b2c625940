dnl WRS_COMMAND: whether to build the command, and the compressed formats that it can read.
AC_DEFUN([WRS_COMMAND], [
AC_ARG_ENABLE([command], [AS_HELP_STRING([--disable-command], [build the library alone])],
              [], [enable_command=yes])
command_summary=$enable_command
AS_IF([test "$enable_command" = yes], [
    WRS_DECOMPRESSOR([ZLIB], [zlib], [gzip], [zlib1g-dev])
    WRS_DECOMPRESSOR([ZSTD], [libzstd >= 1.4], [zstd], [libzstd-dev])])
AM_CONDITIONAL([WITH_COMMAND], [test "$enable_command" = yes])
AC_SUBST([COMMAND_CPPFLAGS])
AC_SUBST([COMMAND_LIBS])
])

dnl WRS_DECOMPRESSOR(VARIABLE, MODULE, FORMAT, DEBIAN-PACKAGE)
AC_DEFUN([WRS_DECOMPRESSOR], [
PKG_CHECK_MODULES([$1], [$2], [
    COMMAND_CPPFLAGS="$COMMAND_CPPFLAGS -DWRS_HAVE_$1 $$1_CFLAGS"
    COMMAND_LIBS="$COMMAND_LIBS $$1_LIBS"
    command_summary="$command_summary, with $3"], [
    AC_MSG_WARN([without $2 (Debian: $4), the wrs command will not read $3])
    command_summary="$command_summary, without $3"])
])
