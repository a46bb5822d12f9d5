"""Every difference between the QGIS versions that we support."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    Qgis,
    QgsField,
    QgsGeometry,
    QgsLayoutItemLabel,
    QgsMarkerLineSymbolLayer,
    QgsPalLayerSettings,
    QgsTask,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

_FIELDS_TAKE_METATYPE = Qgis.QGIS_VERSION_INT >= 33800
_TYPE_NAMES = {int: ("Int", "Int"), float: ("Double", "Double"), str: ("String", "QString")}


def make_field(name: str, kind: type, length: int = 0, precision: int = 0) -> QgsField:
    """A field for values of `int`, `float` or `str`."""
    old, new = _TYPE_NAMES[kind]
    qt_type = getattr(QMetaType.Type, new) if _FIELDS_TAKE_METATYPE else getattr(QVariant, old)
    return QgsField(name, qt_type, "", length, precision)


def plain(value: Any) -> Any:
    """An attribute with None for NULL, which Qt 5 hands over as a QVariant."""
    return None if isinstance(value, QVariant) and value.isNull() else value


def mitred_buffer(geometry: QgsGeometry, distance: float) -> QgsGeometry:
    """A buffer that keeps corners sharp."""
    return geometry.buffer(distance, 1, Qgis.EndCapStyle.Flat, Qgis.JoinStyle.Miter, 10)


def task_flags(*, quiet: bool) -> QgsTask.Flags:
    """A quiet task neither shows in the task manager (from 3.26) nor holds up quitting."""
    flags = QgsTask.Flags(QgsTask.Flag.CanCancel)
    for name in ("CancelWithoutPrompt", "Hidden", "Silent") if quiet else ():
        flags |= getattr(QgsTask.Flag, name, QgsTask.Flag.CanCancel)
    return flags


def set_label_format(label: QgsLayoutItemLabel, text: QgsTextFormat) -> None:
    if hasattr(label, "setTextFormat"):
        label.setTextFormat(text)
    else:
        font = text.font()
        font.setPointSizeF(text.size())
        label.setFont(font)
        label.setFontColor(text.color())


def label_over_point(settings: Any) -> None:
    """Centre each label on its point, whatever it then overlaps."""
    if hasattr(Qgis, "LabelOverlapHandling"):
        settings.placement = Qgis.LabelPlacement.OverPoint
        placing = settings.placementSettings()
        placing.setOverlapHandling(Qgis.LabelOverlapHandling.AllowOverlapAtNoCost)
    else:
        settings.placement = QgsPalLayerSettings.Placement.OverPoint
        settings.displayAll = True


def mark_last_vertex(markers: Any) -> None:
    if hasattr(Qgis, "MarkerLinePlacement"):
        markers.setPlacements(Qgis.MarkerLinePlacement.LastVertex)
    else:
        markers.setPlacement(QgsMarkerLineSymbolLayer.Placement.LastVertex)
