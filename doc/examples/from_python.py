"""Calls wrs_sample on a NumPy array through ctypes, without a copy.

Usage: python3 from_python.py [PATH-OF-libwrs.so]
"""

import ctypes
import sys
from typing import Any

import numpy as np

wrs = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libwrs.so.0")
wrs.wrs_strerror.restype = ctypes.c_char_p
wrs.wrs_rng_new.argtypes = [ctypes.POINTER(ctypes.c_void_p), ctypes.c_uint64]
wrs.wrs_rng_free.argtypes = [ctypes.c_void_p]
wrs.wrs_rng_free.restype = None
# ndpointer passes the array's own memory, and refuses one of another type or layout.
wrs.wrs_sample.argtypes = [
    ctypes.c_void_p, np.ctypeslib.ndpointer(np.float64, ndim=1, flags=("C", "ALIGNED")),
    ctypes.c_size_t, ctypes.c_size_t, np.ctypeslib.ndpointer(np.uintp, ndim=1)]


def check(status: int) -> None:
    if status != 0:
        raise ValueError(wrs.wrs_strerror(status).decode())


def sample(rng: ctypes.c_void_p, weights: Any, k: int) -> Any:
    out = np.empty(k, dtype=np.uintp)
    check(wrs.wrs_sample(rng, weights, len(weights), k, out))
    return out


def main() -> None:
    rng = ctypes.c_void_p()
    check(wrs.wrs_rng_new(ctypes.byref(rng), 2026))
    try:
        weights = np.zeros(1_000_000)
        weights[::250_000] = [1, 2, 3, 4]
        print(sorted(sample(rng, weights, 4).tolist()))
    finally:
        wrs.wrs_rng_free(rng)


if __name__ == "__main__":
    main()
