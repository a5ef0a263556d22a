"""On Windows numba needs Microsoft's C++ runtime. The PC of `make wine` has none."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="only Windows may lack the runtime")


def python(code):
    return subprocess.run([sys.executable, "-c", code], input="", capture_output=True, errors="replace")


def test_numba_can_be_imported_after_geointerp():
    done = python("import geointerp, numba")
    assert (done.returncode, done.stderr) == (0, "")


def test_with_no_runtime_at_all_the_remedy_is_named():
    if python("import ctypes; ctypes.WinDLL('msvcp140.dll')").returncode == 0:
        pytest.skip("this PC has the runtime")
    done = python("import sys; sys.modules['sklearn'] = None; import geointerp")
    assert "Install Microsoft's Visual C++ Redistributable" in done.stderr
