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

# These are filled in as they are installed, since make may be given other folders than configure.
cmakedir = $(libdir)/cmake/wrs
CMAKE_FILES = wrs-config.cmake wrs-config-version.cmake
EXTRA_DIST += src/wrs-config.cmake.in src/wrs-config-version.cmake.in
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(cmakedir)'
	for file in $(CMAKE_FILES); do \
		sed -e 's|[@]cmakedir@|$(cmakedir)|; s|[@]libdir@|$(libdir)|; s|[@]bindir@|$(bindir)|' \
			-e 's|[@]includedir@|$(includedir)|; s|[@]PACKAGE_VERSION@|$(PACKAGE_VERSION)|' \
			$(srcdir)/src/$$file.in >'$(DESTDIR)$(cmakedir)'/$$file && \
		chmod 644 '$(DESTDIR)$(cmakedir)'/$$file || exit; \
	done
uninstall-local:
	for file in $(CMAKE_FILES); do rm -f '$(DESTDIR)$(cmakedir)'/$$file; done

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

# A DLL knows neither visibility nor versions, so it is given the names of the version script.
# It needs one small function of GCC's runtime, which is not worth a second DLL.
if WINDOWS
libwrs_la_LDFLAGS += -export-symbols libwrs.sym -Wc,-static-libgcc
EXTRA_libwrs_la_DEPENDENCIES += libwrs.sym
endif
MOSTLYCLEANFILES = libwrs.sym
libwrs.sym: src/libwrs.map
	$(AM_V_GEN)sed -n 's/^ *\(wrs_[a-z0-9_]*\);.*/\1/p' $(srcdir)/src/libwrs.map >$@

EXTRA_LTLIBRARIES =
include src/command/local.am
include tests/local.am
include man/local.am
include doc/local.am
doc_examples_words_LDADD += $(ICONV_LIBS)
include python/local.am
include r/local.am
