"""``profiles``: from soil horizons to values and stocks at standard depths."""

from geointerp.commands.profiles.command import Profiles, profiles

__all__ = ["Profiles", "profiles"]
