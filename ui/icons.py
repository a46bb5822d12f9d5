"""Our own icons, and QGIS's."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtGui import QIcon

_FOLDER = Path(__file__).parent.parent / "icons"


def icon(name: str) -> QIcon:
    """The SVG of this name in icons/, or else in the QGIS theme."""
    ours = _FOLDER / f"{name}.svg"
    return QIcon(str(ours)) if ours.is_file() else QgsApplication.getThemeIcon(f"/{name}.svg")
