"""Recursive moving least squares (Mehrabi and Tashayo), for surfaces with breaks."""
