"""For a task that shares only some of another's options."""

from dataclasses import field, fields, replace
from typing import Any, TypeVar

from geointerp.commands.runner.declaration import Options

_O = TypeVar("_O", bound=Options)


def borrowed(owner: type[Options], name: str, **changes: Any) -> Any:
    """Declare a field as ``owner`` does, with these changes to its ``Parameter``."""
    parameter = replace(next(each for each in fields(owner) if each.name == name).metadata["parameter"], **changes)
    return field(default=parameter.default, metadata={"parameter": parameter})


def recast(options: Options, kind: type[_O], **changes: Any) -> _O:
    """The options of another kind that these have too, for a step that takes that kind."""
    shared = {each.name: getattr(options, each.name) for each in fields(kind) if hasattr(options, each.name)}
    return kind(**shared | changes)
