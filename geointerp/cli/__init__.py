"""The command line: options in, task called, progress and messages out."""
