"""Calls to the Linux kernel that Python does not wrap."""

import ctypes
import os
from functools import cache

PR_SET_PDEATHSIG, PR_SET_SECCOMP, PR_SET_NO_NEW_PRIVS = 1, 22, 38


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None, use_errno=True)


def call(function: str, *arguments: int | bytes) -> int:
    """Call a C library function, passing bytes by address, and raise OSError if it fails."""
    words = [ctypes.c_long(item) if isinstance(item, int) else item for item in arguments]
    result = getattr(_libc(), function)(*words)
    if result < 0:
        code = ctypes.get_errno()
        raise OSError(code, os.strerror(code))
    return result
