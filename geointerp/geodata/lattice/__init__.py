"""Values on a regular lattice: a raster's band, an array, or points in rows and columns."""
