"""What every HTML report shares: the templates' filters, and pictures inside the page."""

import base64
import io
import platform
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

import jinja2
from jinja2.environment import TemplateModule
from matplotlib.figure import Figure

from geointerp._version import __version__
from geointerp.feedback import number_text
from geointerp.remedies import option
from geointerp.shells import shells_for

_NO_VALUE = "–"


def rendered(template: str, summary: dict[str, Any], libraries: Sequence[str], **more: object) -> str:
    """Return a template's HTML. The summary's keys are names in it, and the versions of ``libraries`` end the page."""
    return str(fragment(template, summary, libraries, **more))


def fragment(template: str, summary: dict[str, Any], libraries: Sequence[str] = (), **more: object) -> TemplateModule:
    """Return a template's HTML as a part of a page: its values are escaped, and the page does not escape it again."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("geointerp.report", "."), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"number": _number, "percent": _percent}
    environment.globals |= {"option": option, "shells_for": shells_for}
    versions = {"geointerp": __version__, "Python": platform.python_version()}
    versions |= {name: version(name) for name in libraries}
    return environment.get_template(template).make_module({**summary, "summary": summary, "versions": versions, **more})


def embedded(figure: Figure) -> str:
    """Return the figure as a PNG inside a data URL."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()


def _number(value: Any) -> str:
    if value is None or isinstance(value, jinja2.Undefined):
        return _NO_VALUE
    return number_text(value)


def _percent(share: float | None) -> str:
    return _NO_VALUE if share is None else f"{share:.0%}"
