"""What only Windows needs: a way to end a process with all that it started, and names for very long paths."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from pathlib import Path

_SUSPENDED = 0x4
# A child starts with no console, and does not run until it has joined its family.
CREATION_FLAGS = getattr(subprocess, "CREATE_NO_WINDOW", 0) | _SUSPENDED if sys.platform == "win32" else 0
_ACCESS = 0x0001 | 0x0100 | 0x0800  # to end a process, to put it in a job, and to resume it
_ACCOUNTING = 1  # JobObjectBasicAccountingInformation, which is twelve 32-bit words long
_ACTIVE_PROCESSES = 10  # its place among those words
_PATIENCE_SECONDS = 5

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _kernel = ctypes.WinDLL("kernel32")
    _kernel.CreateJobObjectW.restype = wintypes.HANDLE
    _kernel.OpenProcess.restype = wintypes.HANDLE

    class Family:
        """A suspended process and all that it goes on to start, as a job object.

        An environment's python.exe is only a launcher. Killing it leaves the real Python's own children running, and
        returns before the real Python has closed its files.
        """

        def __init__(self, pid: int) -> None:
            self._job = wintypes.HANDLE(_kernel.CreateJobObjectW(None, None))
            process = wintypes.HANDLE(_kernel.OpenProcess(_ACCESS, False, pid))
            _kernel.AssignProcessToJobObject(self._job, process)
            ctypes.WinDLL("ntdll").NtResumeProcess(process)
            _kernel.CloseHandle(process)

        def end(self) -> None:
            """End every process of the family, and wait until they have gone."""
            _kernel.TerminateJobObject(self._job, 1)
            deadline = time.monotonic() + _PATIENCE_SECONDS
            while self._count() and time.monotonic() < deadline:
                time.sleep(0.02)
            _kernel.CloseHandle(self._job)
            self._job = wintypes.HANDLE()

        def _count(self) -> int:
            words = (wintypes.DWORD * 12)()
            if self._job:
                _kernel.QueryInformationJobObject(self._job, _ACCOUNTING, words, ctypes.sizeof(words), None)
            return words[_ACTIVE_PROCESSES]

else:

    class Family:
        """Other systems have process groups, and need nothing more."""

        def __init__(self, pid: int) -> None:
            pass

        def end(self) -> None:
            """Do nothing."""


def unlimited(path: Path) -> Path:
    """Return a folder or a file under the name that is free of Windows's limit of 259 characters."""
    name = os.path.abspath(path)  # noqa: PTH100 - it also removes "..", which such a name may not hold
    if os.name != "nt" or name.startswith(("\\\\?\\", "\\\\.\\")):
        return path
    return Path(f"\\\\?\\UNC{name[1:]}" if name.startswith("\\\\") else f"\\\\?\\{name}")
