"""The QGIS plugin, in ``geointerp_qgis``, and what builds its zip."""
