"""Finding, installing and running the engine, always in a process of its own."""
