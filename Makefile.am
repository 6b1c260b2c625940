ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_DEFAULT_SOURCE -I$(srcdir)/include -I$(srcdir)/src $(GSL_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -Wall -Wextra $(IEEE_CFLAGS)
# current:revision:age; see doc/hacking.md.
LIBRARY_VERSION = 2:0:2
MPI_LIBRARY_VERSION = 0:2:0
CHECKED_LINK = $(SHELL) $(srcdir)/m4/check-link.sh $(CCLD) $(CFLAGS) $(LDFLAGS) $(LIBS) && $(LINK)

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = wrs.pc
include_HEADERS = include/wrs.h
lib_LTLIBRARIES = libwrs.la
EXTRA_DIST = bootstrap m4/check-link.sh src/libwrs.map src/mpi/libwrs-mpi.map

# The whole library. Tests link with this, to reach the functions that libwrs.so hides.
noinst_LTLIBRARIES = libinternal.la
libinternal_la_LIBADD = $(GSL_LIBS) -lm
libinternal_la_SOURCES =
include src/base/local.am
include src/simd/local.am
include src/math/local.am
include src/kernels/local.am
include src/random/local.am
include src/uniform/local.am
include src/weights/local.am
include src/keys/local.am
include src/stream/local.am
include src/tables/local.am
include src/designs/local.am
include src/token/local.am
include src/sample/local.am
include src/batch/local.am

libwrs_la_SOURCES =
libwrs_la_LIBADD = libinternal.la
libwrs_la_LDFLAGS = -version-info $(LIBRARY_VERSION) -no-undefined
libwrs_la_LINK = $(CHECKED_LINK) $(libwrs_la_LDFLAGS)
EXTRA_libwrs_la_DEPENDENCIES = src/libwrs.map

if WITH_MPI
pkgconfig_DATA += wrs-mpi.pc
include_HEADERS += include/wrs_mpi.h
lib_LTLIBRARIES += libwrs-mpi.la
endif
include src/mpi/local.am
libwrs_mpi_la_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)
libwrs_mpi_la_LIBADD = libwrs.la $(MPI_LIBS)
libwrs_mpi_la_LDFLAGS = -version-info $(MPI_LIBRARY_VERSION) -no-undefined
libwrs_mpi_la_LINK = $(CHECKED_LINK) $(libwrs_mpi_la_LDFLAGS)
EXTRA_libwrs_mpi_la_DEPENDENCIES = src/mpi/libwrs-mpi.map

if VERSION_SCRIPT
libwrs_la_LDFLAGS += -Wl,--version-script=$(srcdir)/src/libwrs.map
libwrs_mpi_la_LDFLAGS += -Wl,--version-script=$(srcdir)/src/mpi/libwrs-mpi.map
endif

EXTRA_LTLIBRARIES =
include src/command/local.am
include tests/local.am
include man/local.am
include doc/local.am
include python/local.am
