"""The desktop side: what QGIS loads."""
