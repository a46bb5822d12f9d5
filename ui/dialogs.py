"""File dialogs that remember their folder."""

from __future__ import annotations

import re
from pathlib import Path

from qgis.core import QgsSettings
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ..core.errors import InputError
from ..core.text import tr

_FOLDER_KEY = "arr_redistricting/last_folder"


def ask_save_path(parent: QWidget, title: str, name: str, formats: dict[str, str]) -> Path | None:
    """`formats` names each suffix, the default first."""
    suffixes = {f"{label} (*{suffix})": suffix for suffix, label in formats.items()}
    dialog = QFileDialog(parent, title, _folder(), ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # With a default suffix, the dialog's question before overwriting is about the right file.
    dialog.setDefaultSuffix(next(iter(formats)))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    dialog.selectFile(re.sub(r'[\\/:*?"<>|.]', "_", name))
    path = _chosen(dialog)
    if path and path.suffix.lower() not in formats:  # a name with a dot in it, such as "plan v1.2"
        path = path.with_name(path.name + suffixes[dialog.selectedNameFilter()])
        if path.exists():
            message = tr("“{name}” exists already. Choose it by that name to replace it.")
            raise InputError(message.format(name=path.name))
    return path


def ask_open_path(parent: QWidget, title: str, file_filter: str) -> Path | None:
    dialog = QFileDialog(parent, title, _folder(), file_filter)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def _folder() -> str:
    return QgsSettings().value(_FOLDER_KEY, str(Path.home()))


def _chosen(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        QgsSettings().setValue(_FOLDER_KEY, str(path.parent))
    return path
