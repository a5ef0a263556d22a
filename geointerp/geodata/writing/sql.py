"""SQL that names a table or a column. SQLite takes values as parameters, but not names."""

from collections.abc import Sequence


def _quoted(name: str) -> str:
    """Return a name as an SQL identifier, whatever characters it holds."""
    return '"' + name.replace('"', '""') + '"'


def statement(template: str, marks: Sequence[str] = (), **names: str | list[str]) -> str:
    """Return the template with each field replaced by its quoted name, or by its list of them.

    ``marks`` fill the field of that name. They are the places of parameters, and never a user's text.
    """
    lists = {key: [given] if isinstance(given, str) else given for key, given in names.items()}
    fields = {key: ", ".join(map(_quoted, each)) for key, each in lists.items()}
    return template.format_map({**fields, "marks": ", ".join(marks)})
