"""ARR Redistricting: contiguous, equal-population, compact districts in QGIS."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .plugin import Plugin


def classFactory(iface: QgisInterface) -> Plugin:  # noqa: N802
    # Imported here so that the solver can be used where QGIS is absent.
    from .plugin import Plugin

    return Plugin(iface)
