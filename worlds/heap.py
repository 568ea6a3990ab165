"""Handing freed memory back before a large library is loaded on top of it."""

import ctypes
import sys


def trim() -> None:
    """glibc keeps what GEOS and NumPy have freed: up to 100 MB after a large map."""
    if sys.platform == "linux" and (release := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        release(0)
