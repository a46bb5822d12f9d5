"""Runs mypy on the given files and folders, as parts of the package `arr_redistricting`."""

from __future__ import annotations

import os
import subprocess
import sys

from checkout import PACKAGE, ROOT

TOOLS = ("scripts", "benchmarks")
QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtXml", "QtTest", "QtSvg")


def main(paths: list[str]) -> int:
    # mypy names a package after its folder, and the checkout's can have any name.
    base = ROOT / ".build" / "typing"
    (base / "qgis" / "PyQt").mkdir(parents=True, exist_ok=True)
    for name, folder in ((PACKAGE, ROOT), *((name, ROOT / name) for name in TOOLS)):
        if not (base / name).is_symlink():
            (base / name).symlink_to(os.path.relpath(folder, base))
    # qgis-stubs leaves out qgis.PyQt.
    (base / "qgis" / "PyQt" / "__init__.pyi").write_text("from PyQt5 import sip as sip\n")
    for module in QT_MODULES:
        (base / "qgis" / "PyQt" / f"{module}.pyi").write_text(f"from PyQt5.{module} import *\n")
    targets = [path if path in TOOLS else f"{PACKAGE}/{path}" for path in paths]
    command = [sys.executable, "-m", "mypy", "--config-file", str(ROOT / "pyproject.toml")]
    return subprocess.run([*command, *targets], cwd=base, check=False).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
