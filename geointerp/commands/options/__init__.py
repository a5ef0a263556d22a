"""The parameters of each task, declared once for Python, the command line, QGIS and the docs."""
