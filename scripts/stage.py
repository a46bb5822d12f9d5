"""Runs inside the desktop: plays a scenario, notes how it went, and quits."""

from __future__ import annotations

import importlib
import sys
import traceback
from pathlib import Path
from typing import Any

import qgis.utils
from driver import Driver
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer


def start(scenario: str, outcome: str, arguments: dict[str, str]) -> None:
    QTimer.singleShot(300, lambda: _play(scenario, Path(outcome), arguments))


def _play(scenario: str, outcome: Path, arguments: dict[str, str]) -> None:
    failures: list[str] = []

    def note(*error: Any) -> None:
        failures.append("".join(traceback.format_exception(*error)))

    # Errors in slots would otherwise only open a dialog.
    sys.excepthook = note
    iface = qgis.utils.iface
    iface.mainWindow().setGeometry(0, 0, 1400, 900)
    try:
        importlib.import_module(scenario).main(Driver(iface), **arguments)
    except Exception:  # noqa: BLE001
        note(*sys.exc_info())
    for layer in QgsProject.instance().mapLayers().values():
        if isinstance(layer, QgsVectorLayer) and layer.isEditable():
            layer.rollBack()
    QgsProject.instance().clear()
    sys.stdout.flush()
    outcome.write_text("\n".join(failures), encoding="utf-8")
    QTimer.singleShot(200, iface.actionExit().trigger)
