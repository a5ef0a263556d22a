"""A module or a folder for each command, named as the command is."""
