"""The engine's HTML pages, in a form's words, and cut down for a text box in a window."""

from __future__ import annotations

import re
from html import escape, unescape
from pathlib import Path

from .controls.sources import COPY_LAYER
from .engine.windows import unlimited
from .wording import Wording

_COMMAND = re.compile(r'<pre>geointerp .*?</pre>(\s*<p class="aside">This is quoted for .*?</p>)?', re.DOTALL)
_MARKUP = re.compile(r"(<style>.*?</style>|<pre>geointerp .*?</pre>|<[^>]*>)", re.DOTALL)
_PICTURE = re.compile(r'<img src="([^"]*)" alt="([^"]*)">')
_EVIDENCE = re.compile("variogram|observed", re.IGNORECASE)


def reword_report(path: Path, wording: Wording, script: str, warnings: list[str], *, keeps_command: bool) -> None:
    """``script`` repeats the run in QGIS. The command line is of no use if it names temporary copies."""
    pieces = _MARKUP.split(path.read_text(encoding="utf-8"))
    pieces[::2] = [escape(wording.for_form(unescape(text)), quote=False) for text in pieces[::2]]
    page = "".join(pieces).replace(f"; format GPKG; layer {COPY_LAYER}", "; a layer in QGIS")
    in_qgis = f"<p>In QGIS's Python console:</p><pre>{escape(script)}</pre>"
    page = _COMMAND.sub(lambda old: in_qgis + f"<p>On the command line:</p>{old[0]}" * keeps_command, page)
    doubts = "".join(f'<p class="doubts">{escape(text)}</p>' for text in warnings)
    staged = unlimited(path.with_name(f".{path.name}.reworded"))
    try:
        staged.write_text(page.replace("</h1>", "</h1>" + doubts, 1), encoding="utf-8")
        staged.replace(path)
    finally:
        staged.unlink(missing_ok=True)


def pages_in(results: dict[str, object]) -> list[Path]:
    """The report and the page of results of a finished tool."""
    return [Path(str(results[id])) for id in ("REPORT", "RESULTS") if results.get(id)]


def title_of(page: Path) -> str:
    found = re.search(r"<title>(.*?)</title>", page.read_text(encoding="utf-8"), re.DOTALL)
    return unescape(found[1]) if found else page.name


def digest(page: Path, width: int) -> str:
    """All before the first section, with a report's variogram and accuracy ``width`` pixels wide; 0 for no pictures."""
    text = page.read_text(encoding="utf-8")
    opening, _, rest = text[text.find("<h1") :].partition("<h2")
    opening += "".join(found[0] for found in _PICTURE.finditer(rest) if _EVIDENCE.search(found[2]))
    link = f'<p><a href="{page.as_uri()}">Open the whole page in a browser</a></p>'
    opening = opening.replace("<h1>", "<h3>").replace("</h1>", f"</h3>{link}")
    return _PICTURE.sub(lambda found: f'<p><img src="{found[1]}" width="{width}"></p>' if width else "", opening)
