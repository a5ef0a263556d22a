"""Which columns of a log hold what."""

from dataclasses import dataclass

from geointerp import feedback
from geointerp.commands.options.cleaning import CleanOptions
from geointerp.errors import InputError
from geointerp.geodata.reading.names import find_name, listed, words
from geointerp.geodata.reading.table import Table
from geointerp.remedies import option

# Without spaces or case, the likelier first. Some are cut as a shapefile cuts them.
_USUAL_NAMES = {
    "value": "dryyield yielddry yield yldmassd yldvoldr vryieldmas vryieldvol yld",
    "logged": "yldmass yldvol",  # a yield, but where there is a flow as well it only checks the one derived
    "flow": "flow massflow grainflow cropflow cropflw mass",
    "time": "timestamp datetime isotime gpstime time utctime utc",
    "interval": "interval duration loginterval seconds cycles",
    "distance": "distance dist",
    "swath": "swath swathwidth swthwdth width",
    "moisture": "moisture moist grainmoisture",
}
_FOR_A_FLOW = ("swath", "moisture", "standard_moisture", "length_unit", "flow_unit", "bushel")


@dataclass(frozen=True, kw_only=True)
class Columns:
    reading: str
    is_flow: bool
    time: str | None
    interval: str | None
    distance: str | None
    swath: str | float | None
    moisture: str | None

    @property
    def others(self) -> dict[str, str]:
        """The columns besides the reading's, by their roles."""
        return {role: name for role, name in vars(self).items() if isinstance(name, str) and role != "reading"}


def columns_of(table: Table, options: CleanOptions) -> Columns:
    def column(role: str) -> str | None:
        asked = getattr(options, role)
        return _usual(role, table.names) if asked is None else find_name(asked, table.names, table.label)

    if options.value is not None and options.flow is not None:
        raise InputError(
            f"Give {option('value')} to clean a column as it is, or {option('flow')} to derive a yield, but not both."
        )
    for_a_flow = [name for name in _FOR_A_FLOW if getattr(options, name) is not None]
    if options.value is not None and for_a_flow:
        raise InputError(
            f"{option(for_a_flow[0])} serves to derive a yield, so it needs {option('flow')} in place of "
            f"{option('value')}."
        )
    value = None if options.flow is not None or for_a_flow else column("value")
    flow = None if value else column("flow")
    if value is None and flow is None and not for_a_flow:
        value = _usual("logged", table.names)
    if (reading := value or flow) is None:
        raise InputError(
            f"Cannot tell which column of {table.label} to clean. Name it with {option('value')}, or a grain flow "
            f"with {option('flow')}. Its columns are: {listed(table.names)}."
        )
    found = Columns(
        reading=reading,
        is_flow=value is None,
        time=column("time"),
        interval=column("interval"),
        distance=column("distance"),
        swath=None if value else _width(options.swath, table) or column("swath"),
        moisture=None if value else column("moisture"),
    )
    roles = {"value" if value else "flow": reading, **found.others}
    if guessed := [f"{name!r} is the {role}" for role, name in roles.items() if getattr(options, role) is None]:
        feedback.note(f"By their names, {', '.join(guessed)}.")
    return found


def _usual(role: str, names: list[str]) -> str | None:
    """A name may end in one more word, which is usually its unit."""
    for usual in _USUAL_NAMES[role].split():
        for name in sorted(names, key=lambda each: "wet" in words(each)):
            parts = words(name.split("(")[0].split("[")[0])
            if usual in ("".join(parts), "".join(parts[:-1]) if len(parts) > 1 and len(parts[-1]) <= 3 else None):
                return name
    return None


def logged_yield(table: Table) -> str | None:
    """Return the column of the yields that the monitor worked out itself, if there is one."""
    return _usual("value", table.names) or _usual("logged", table.names)


def _width(given: str | float | None, table: Table) -> float | None:
    """Return the swath if it is given as a width. A number that names a column, as with no header, is that column."""
    if str(given) in table.names:
        if str(given).isdigit():
            feedback.warn(f"The swath is taken from column {given}. For a width of {given}, write {given}.0 instead.")
        return None
    try:
        width = float("" if given is None else given)
    except ValueError:
        return None
    if not 0 < width < float("inf"):
        raise InputError(f"{option('swath')} must be a column or a width above zero, not {given}.")
    return width
