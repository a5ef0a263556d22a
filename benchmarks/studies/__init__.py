"""Accuracy studies, each of which prints a table that the docs quote."""
