"""The units that geointerp knows, each with its size. Their names are those that options take and outputs state."""

POUND = 0.45359237  # kilograms
ACRE = 4046.8564224  # square metres
_SHORT_TON = 2000 * POUND
_TROY_OUNCE = 0.0311034768

METRES = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937, "cm": 0.01, "mm": 0.001, "in": 0.0254}
GRID_UNITS = ("m", "ft", "us-ft", "cm")
SQUARE_METRES = {"m2": 1.0, "ha": 1e4, "km2": 1e6, "acre": ACRE, "ft2": 0.09290304}
CUBIC_METRES = {"m3": 1.0, "dm3": 1e-3, "cm3": 1e-6, "ft3": 0.3048**3}
SECONDS = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86_400.0}
KILOGRAMS = {"g": 1e-3, "kg": 1.0, "t": 1e3, "lb": POUND, "st": _SHORT_TON}  # st is the short ton

FLOW_UNITS = ("kg/s", "lb/s", "kg/min", "lb/min", "kg/h", "t/h", "st/h")

# How much of the mass a grade of 1 is. Mines state ounces and pounds for each short ton.
GRADES = {
    "percent": 1e-2,
    "g/kg": 1e-3,
    "ppm": 1e-6,
    "g/t": 1e-6,
    "mg/kg": 1e-6,
    "ppb": 1e-9,
    "oz/t": _TROY_OUNCE / _SHORT_TON,
    "lb/t": POUND / _SHORT_TON,
}


def kilograms_per(unit: str) -> float:
    """Return the size of a flow, a yield or a density, such as t/h, in kilograms a second, m2 or m3."""
    mass, _, measure = unit.partition("/")
    return KILOGRAMS[mass] / (SECONDS | SQUARE_METRES | CUBIC_METRES)[measure]
