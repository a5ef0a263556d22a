"""The one reader that every command shares. ``sources.open_table`` is its door."""
