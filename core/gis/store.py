"""Keeps a layer's settings and run records in its custom properties, and so in the project."""

from __future__ import annotations

from qgis.core import QgsMapLayer

from .. import stored
from ..errors import InputError
from ..record import RunRecord
from ..settings import LayerSettings
from ..text import tr

SETTINGS_KEY = "arr_redistricting/settings"
UNREADABLE_KEY = "arr_redistricting/unreadable_settings"
RUNS_KEY = "arr_redistricting/runs"
OUTLINES_KEY = "arr_redistricting/outlines_of"


def outlined_layer_id(layer: QgsMapLayer) -> str:
    """If this is a layer of district outlines that the dock made, the id of the units' layer."""
    return str(layer.customProperty(OUTLINES_KEY) or "")


def is_ours(layer: QgsMapLayer) -> bool:
    """Whether the layer only illustrates a plan, as outlines and a layout's hidden layers do."""
    return bool(outlined_layer_id(layer) or layer.flags() & QgsMapLayer.LayerFlag.Private)


def has_settings(layer: QgsMapLayer) -> bool:
    return bool(layer.customProperty(SETTINGS_KEY))


def load_settings(layer: QgsMapLayer) -> LayerSettings:
    what = tr("The settings and fixes stored with “{layer}”").format(layer=layer.name())
    return stored.load(LayerSettings, layer.customProperty(SETTINGS_KEY), what)


def set_settings_aside(layer: QgsMapLayer) -> None:
    """Keep settings that cannot be read from being overwritten."""
    layer.setCustomProperty(UNREADABLE_KEY, layer.customProperty(SETTINGS_KEY))


def save_settings(layer: QgsMapLayer, settings: LayerSettings) -> None:
    layer.setCustomProperty(SETTINGS_KEY, stored.dump(settings))


def load_records(layer: QgsMapLayer) -> tuple[list[RunRecord], list[str]]:
    """The readable records, oldest first, and what is wrong with the others."""
    records, errors = [], []
    for line in _record_lines(layer):
        try:
            records.append(read_record(line))
        except InputError as error:
            errors.append(str(error))
    return records, errors


def read_record(text: str) -> RunRecord:
    return stored.load(RunRecord, text, tr("A run record"))


def add_record(layer: QgsMapLayer, record: RunRecord) -> None:
    layer.setCustomProperty(RUNS_KEY, "\n".join([*_record_lines(layer), stored.dump(record)]))


def remove_record(layer: QgsMapLayer, record: RunRecord) -> None:
    lines = _record_lines(layer)
    for line in lines:
        try:
            if read_record(line) == record:
                lines.remove(line)
                break
        except InputError:
            continue
    layer.setCustomProperty(RUNS_KEY, "\n".join(lines))


def _record_lines(layer: QgsMapLayer) -> list[str]:
    return [line for line in str(layer.customProperty(RUNS_KEY) or "").split("\n") if line]
