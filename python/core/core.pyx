# cython: language_level=3, binding=False, auto_pickle=False, cdivision=True
# cython: freethreading_compatible=True, embedsignature=True, embedsignature.format=clinic
"""The C library's calls, on arrays that the package has already converted.

A call that the library refuses returns False or None; or, if it may make many samples, says which is
at fault. Lengths come from the arrays themselves. Their types are the caller's duty: see _core.pyi.
"""

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t

import threading

import numpy

include "wrs.pxi"
include "calls.pxi"
include "faults.pxi"
include "generators.pxi"
include "samples.pxi"
include "rows.pxi"
include "shortcuts.pxi"
include "groups.pxi"
include "labels.pxi"
include "ids.pxi"
include "texts.pxi"
include "frames.pxi"
include "tables.pxi"
include "streams.pxi"

REPLACE = WRS_REPLACE
ASCENDING = WRS_ASCENDING
ANY_ORDER = WRS_ANY_ORDER
LOG_WEIGHTS = WRS_LOG_WEIGHTS
AT_MOST = WRS_AT_MOST


def version():
    return wrs_version().decode()


def isa():
    return wrs_isa().decode()
