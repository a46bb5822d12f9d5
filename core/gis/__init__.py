"""Reading, measuring and writing with qgis.core. Nothing here makes a widget."""
