"""Copies the plugin into a QGIS profile, and enables it there."""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path

from checkout import PACKAGE, ROOT
from package import shipped_files
from qgis.core import Qgis
from qgis.PyQt.QtCore import QSettings, QStandardPaths

GENERATION = f"QGIS{Qgis.QGIS_VERSION_INT // 10000}"


def plugin_folder(profile: Path, name: str = PACKAGE) -> Path:
    return profile / "python" / "plugins" / name


def configure(profile: Path, values: dict[str, object]) -> None:
    settings = QSettings(str(profile / "QGIS" / f"{GENERATION}.ini"), QSettings.Format.IniFormat)
    for key, value in values.items():
        settings.setValue(key, value)
    settings.sync()


def install(profile: Path) -> Path:
    target = plugin_folder(profile)
    if target.is_symlink() or (target / ".git").exists():
        sys.exit(f"{target} is a link or a git checkout, so it is left as it is. Move it first.")
    shutil.rmtree(target, ignore_errors=True)
    for file in shipped_files():
        (target / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / file, target / file)
    configure(profile, {f"PythonPlugins/{PACKAGE}": True})
    return target


if __name__ == "__main__":
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    name = os.environ.get("PROFILE") or "default"
    print(f"Installed in {install(Path(data, 'QGIS', GENERATION, 'profiles', name))}")
    print("Restart QGIS, and click the ARR Redistricting button on the toolbar.")
