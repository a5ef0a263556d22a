"""Layers, tables, coordinate systems, grids, masks, covariates and GeoTIFFs."""
