"""Has the operating system end a solver process when its window ends, however that happens.

The process cannot see to this itself: while flint multiplies, no Python code runs in it.
On other systems than Linux and Windows it ends when it next uses its pipes.
"""

import contextlib
import ctypes
import functools
import os
import signal
import struct
import sys
from pathlib import Path


def die_with_parent(parent: int) -> None:
    """Called in the solver process. Linux ties it to the thread that started it."""
    if sys.platform == "linux":
        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(0)
        # When memory runs out, Linux should end this process and not the window.
        with contextlib.suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("500")


def adopt(child: int) -> None:
    """Called in the window. Windows ends a job's processes when its last handle closes."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        kernel.OpenProcess.restype = ctypes.c_void_p
        set_quota_and_terminate = 0x0101
        process = ctypes.c_void_p(kernel.OpenProcess(set_quota_and_terminate, False, child))
        kernel.AssignProcessToJobObject(_windows_job(), process)
        kernel.CloseHandle(process)


if sys.platform == "win32":

    @functools.cache
    def _windows_job() -> ctypes.c_void_p:
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        # A 64-bit JOBOBJECT_EXTENDED_LIMIT_INFORMATION, with only its LimitFlags set.
        extended_limits, kill_on_close = 9, 0x2000
        limits = struct.pack("<16xI124x", kill_on_close)
        kernel.SetInformationJobObject(job, extended_limits, limits, len(limits))
        return job
