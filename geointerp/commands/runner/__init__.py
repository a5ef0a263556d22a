"""What happens around every command: options checked, outputs guarded, the summary, and the command that repeats it."""
