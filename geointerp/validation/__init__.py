"""Splits, scores, calibration and the automatic choice of a method."""
