"""Plain data and mathematics. Nothing here imports QGIS."""
