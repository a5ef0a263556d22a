"""The systems and the versions of Python for which the libraries' versions are locked."""

from __future__ import annotations

# The preferred one comes first: 3.12 is the one that is run under Wine, and its lock serves macOS 12.
VERSIONS = ("3.12", "3.13", "3.11", "3.14")
# A system is named by sys.platform and the processor that its Python was built for.
TARGETS = {
    "linux x86_64": VERSIONS,
    "linux aarch64": VERSIONS,
    "win32 amd64": VERSIONS,
    "darwin arm64": VERSIONS,
    "darwin x86_64": ("3.12", "3.13", "3.11"),  # numba's last wheels for it are older than Python 3.14
}
UV_VERSION = "0.13.15"  # which set-up fetches where it needs to download a Python
