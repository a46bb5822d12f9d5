"""Starts QGIS without a screen, with this checkout importable as the plugin."""

from __future__ import annotations

import os
import tempfile
from functools import cache

from checkout import register
from qgis.core import QgsApplication

_scratch = tempfile.TemporaryDirectory(prefix="arr-profile-")


@cache
def start_qgis() -> QgsApplication:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("XDG_RUNTIME_DIR", _scratch.name)
    application = QgsApplication([], True, _scratch.name)
    application.initQgis()
    register()
    return application
