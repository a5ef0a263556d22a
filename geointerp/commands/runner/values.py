"""The value columns of a run, where the input itself has to settle them."""

from dataclasses import replace
from typing import Any

from geointerp import feedback
from geointerp.commands.runner.declaration import Kind, Options, Parameter
from geointerp.errors import InputError
from geointerp.remedies import aside, option


def with_settled_values(options: Options) -> Options:
    """Return the options with the columns that they stand for, or refuse a run that needs one and has none.

    A value that is left out is the one that the input's record names. Where the value is optional and the input is
    always points, leaving it out has a meaning of its own, such as a first survey, and the record is not asked.
    """
    declared = {parameter.name: parameter for parameter in options.parameters()}
    parameter = declared.get("value")
    if parameter is None:
        return options
    value = vars(options)["value"]
    if value is not None and value != ():
        return _with_lists_split(options, value) if parameter.many else options
    if parameter.required or declared["input"].kind is Kind.LATTICE:
        return _with_recorded_value(options, parameter)
    return options


def _with_recorded_value(options: Any, parameter: Parameter) -> Any:
    column = _recorded_column(options, may_be_a_raster=not parameter.required)
    if column is not None:
        feedback.note(f"The value is the column {column!r}, as the samples' record advises{aside('value')}.")
        return replace(options, value=(column,) if parameter.many else column)
    if parameter.required:
        raise InputError(f"{option('value')} is required. {parameter.help}")
    return options


def _recorded_column(options: Any, *, may_be_a_raster: bool) -> str | None:
    source = options.input
    # The readers of tables are slow to import, and a job on a raster has no other use for them.
    if not (hasattr(source, "columns") or (isinstance(source, str) and ".gpkg" in source.lower())):
        return None
    from geointerp.geodata.reading.sources import record_of_table

    try:
        # The job says what there is to say of the file when it reads it.
        with feedback.recording(quiet=True):
            return record_of_table(source, text_or_none(options.layer)).next_column
    except InputError:
        if may_be_a_raster:
            return None
        raise


def _with_lists_split(options: Any, values: tuple[Any, ...]) -> Any:
    """Return the options with "cu;au" as two values, unless a column has that very name.

    QGIS joins names in this way, and cannot list the columns of a table file to tell which is meant.
    """
    if len(values) != 1 or not isinstance(values[0], str) or ";" not in values[0]:
        return options
    from geointerp.geodata.reading.names import folded, matches

    (text,) = values
    names = tuple(name.strip() for name in text.split(";") if name.strip())
    columns = _columns(options, expected=text)
    if not names or folded(text) in map(folded, columns):
        return options
    # A name is also matched without its punctuation, by which "cu;au" would be taken for a column of cu/au.
    if matches(text, columns) and not all(matches(name, columns) for name in names):
        return options
    return replace(options, value=names)


def _columns(options: Any, expected: str) -> list[str]:
    """Return the names of the input's columns, or none if it cannot be read yet. The job will then say why."""
    from geointerp.geodata.reading.sources import open_table
    from geointerp.geodata.reading.table import ReadSettings

    settings = ReadSettings(
        layer=text_or_none(options.layer),
        encoding=text_or_none(options.encoding),
        delimiter=text_or_none(options.delimiter),
        decimal=options.decimal,
        header_row=options.header_row,
        expected=(expected,),
        preview=True,
    )
    try:
        with feedback.recording(quiet=True):
            return open_table(options.input, settings).names
    except InputError:
        return []


def text_or_none(given: object) -> str | None:
    """Return an option as text, if it was given."""
    return None if given is None else str(given)
