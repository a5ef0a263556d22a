"""The types under every command. Nothing here knows an options object or the spelling of a flag."""
