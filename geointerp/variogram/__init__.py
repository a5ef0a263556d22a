"""Variogram models, their estimation and their fitting."""
