"""SQL that names a table or a column. SQLite takes values as parameters, but not names."""


def _quoted(name: str) -> str:
    """Return a name as an SQL identifier, whatever characters it holds."""
    return '"' + name.replace('"', '""') + '"'


def statement(template: str, **names: str | list[str]) -> str:
    """Return the template with each field replaced by its quoted name, or by its list of them."""
    lists = {key: [given] if isinstance(given, str) else given for key, given in names.items()}
    return template.format_map({key: ", ".join(map(_quoted, each)) for key, each in lists.items()})
