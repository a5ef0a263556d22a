"""Runs whenever a managed engine's Python starts. Set-up copies it into the environment; QGIS never imports it."""

import os
import sys
from contextlib import suppress

with suppress(OSError):
    if sys.platform == "win32":
        # Set-up makes this folder only for a Python that lacks a DLL of its own standard library.
        os.add_dll_directory(f"{sys.prefix}\\DLLs")
    else:
        import fcntl

        # The lock lasts as long as the process, and tells set-up not to remove this engine yet.
        fcntl.flock(os.open(f"{sys.prefix}/pyvenv.cfg", os.O_RDONLY), fcntl.LOCK_SH | fcntl.LOCK_NB)
