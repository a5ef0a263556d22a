"""A file on this machine does not reach the network, unless the user allows it.

GDAL follows the addresses in a virtual file or a service description, whatever the file is called. The usual ones are
refused by name, and GDAL's own connections are shut off while it reads, for any others.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from geointerp.errors import InputError
from geointerp.geodata import markup

VARIABLE = "GEOINTERP_NETWORK"
# No name equals the first, and curl gives up on a proxy with no host before it connects to anything.
_SHUT = {
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "GDAL_HTTP_PROXY": "offline://",
    "GDAL_HTTPS_PROXY": "offline://",
    "GML_DOWNLOAD_SCHEMA": "NO",
}
_REMOTE = re.compile(
    r"(?<![a-z])(?!(?:vrt|file|zip|tar|gzip)://)[a-z][a-z0-9]+://|/vsi(?:curl|s3|gs|az|adls|oss|swift|hdfs|webhdfs)"
    r"|^\s*(?:wms|wmts|wcs|wfs|oapif|ogcapi|pg|mysql|mssql|oci|odbc|eedai?|daas|plmosaic|plscenes|carto|ngw|es|csw):",
    re.IGNORECASE,
)
_VIRTUAL = re.compile(rb"<(?:VRTDataset|OGRVRTDataSource|GDALTileIndexDataset|MRF_META)", re.IGNORECASE)
_SERVICE = re.compile(
    rb"<(?:\w+:)?(?:GDAL_WM|WCS_GDAL|OGRWFSDataSource|W[MF]S_Capabilities|WMT_MS_Capabilities|WMS_Tile_Service"
    rb"|Capabilities|TileMap)|gdal_streamed_alg"
)
_SOURCES = {"sourcefilename", "sourcedataset", "srcdatasource", "indexdataset", "source", "datafile"}
_HEAD, _MOST_FILES = 4096, 100_000


def is_allowed() -> bool:
    return os.environ.get(VARIABLE, "").strip().lower() in ("on", "1", "yes", "true")


def is_remote(name: str) -> bool:
    return bool(_REMOTE.search(name))


def gdal_settings() -> dict[str, str]:
    """For reading a local file."""
    return {} if is_allowed() else _SHUT


@contextmanager
def without_exemptions() -> Iterator[None]:
    """curl would pass by the proxy of ``gdal_settings`` for the hosts that these variables list."""
    hidden = (
        {} if is_allowed() else {name: os.environ.pop(name) for name in ("no_proxy", "NO_PROXY") if name in os.environ}
    )
    try:
        yield
    finally:
        os.environ.update(hidden)


def require_local(path: Path, label: str) -> None:
    """Refuse a file that would have GDAL fetch something, itself or through the files that it names."""
    pending, seen = [] if is_allowed() else [path, *(Path(f"{path}{end}") for end in (".msk", ".ovr"))], set[str]()
    while pending and len(seen) < _MOST_FILES:
        file = pending.pop()
        if (real := os.path.realpath(file)) in seen:
            continue
        seen.add(real)
        head = _head(file)
        if _VIRTUAL.search(head):
            for source in _sources(file, label):
                if is_remote(source):
                    raise _refusal(label, f"points at {source[:120]}")
                pending += [file.parent / source, Path(source)]
        elif _SERVICE.search(head):
            raise _refusal(label, "describes a web service or a pipeline")


def _head(path: Path) -> bytes:
    """Its first text. GDAL too stops looking at a zero byte, so that XML inside a binary file does not count."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(_HEAD).partition(b"\0")[0]
    except (OSError, ValueError):
        return b""


def _sources(path: Path, label: str) -> list[str]:
    try:
        root = markup.parse(path.read_bytes().decode(errors="replace").lstrip("\ufeff \t\r\n"))
    except ValueError as error:
        raise InputError(f"Cannot read {label}: its XML is damaged ({error}).") from None
    named = [each.text for each in root.walk() if each.tag.rpartition(":")[2].lower() in _SOURCES]
    named += [value for each in root.walk() for key, value in each.attributes.items() if key.lower() in _SOURCES]
    return [name.strip() for name in named if name.strip()]


def _refusal(label: str, cause: str) -> InputError:
    return InputError(
        f"{label} {cause}, and a local file may not reach the network. If you trust it, set the environment "
        f"variable {VARIABLE}=ON."
    )
