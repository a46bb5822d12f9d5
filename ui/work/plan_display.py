"""Keeps the map in step with the shown plan: the units' colours and the outline layer."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.gis import store
from ...core.gis.district_layer import make_district_layer, update_district_layer
from ...core.gis.evaluation import Evaluation
from ...core.gis.style import restore_style, shown_colours, style_units
from ...core.palette import district_colours
from ...core.text import tr
from .connections import Connections
from .judge import Judge
from .workspace import Workspace


class PlanDisplay(QObject):
    changed = pyqtSignal()

    def __init__(self, workspace: Workspace, judge: Judge) -> None:
        super().__init__(workspace)
        self.workspace, self.judge = workspace, judge
        self._coloured = False
        self._afresh = False
        self._connections, self._layer_connections = Connections(), Connections()
        self._connections.add(QgsProject.instance(), "layersRemoved", self._drop_orphans)
        judge.changed.connect(self._follow)
        workspace.layer_changed.connect(self._take_layer)
        workspace.settings_changed.connect(self._follow_setting)

    @property
    def colours(self) -> dict[str, str]:
        """Of the shown plan's districts, as they are on the map."""
        layer = self.workspace.layer
        field, colours = (layer is not None and shown_colours(layer)) or ("", {})
        return colours if field == self.workspace.settings.view.shown_field else {}

    def shut_down(self) -> None:
        self._connections.clear()
        self._layer_connections.clear()

    def show_afresh(self) -> None:
        """With the next figures, restyle, and bring the outlines back if they were removed."""
        self._afresh = True

    def _take_layer(self) -> None:
        self._coloured, self._afresh = self.workspace.settings.view.coloured, False
        self._layer_connections.clear()
        if self.workspace.layer is not None:
            self._layer_connections.add(self.workspace.layer, "styleChanged", self._restyled)
        layers = QgsProject.instance().mapLayers()
        for units in map(layers.get, map(store.outlined_layer_id, layers.values())):
            if units is not None and units is not self.workspace.layer:
                for name in ("layerModified", "afterRollBack"):
                    self._layer_connections.add(units, name, partial(self._blank_outlines, units))

    def _blank_outlines(self, layer: QgsVectorLayer) -> None:
        """Only the layer in hand is measured. No outlines are better than outdated ones."""
        for outlines in self._outlines_of(layer):
            outlines.dataProvider().truncate()
            outlines.triggerRepaint()

    def _restyled(self) -> None:
        self.changed.emit()

    def _follow_setting(self) -> None:
        if self._coloured != self.workspace.settings.view.coloured:
            self._coloured = self._afresh = not self._coloured
            if not self._coloured:
                self._clear()
            elif not self.judge.busy:
                self._follow()

    def _follow(self) -> None:
        layer, verdict = self.workspace.layer, self.judge.verdict
        if layer is not None and self._coloured:
            if verdict:
                self._draw(layer, verdict.shown)
            elif not self.workspace.has_field(self.workspace.settings.view.shown_field):
                # Undo has taken the field away, and Redo may bring it back.
                self._clear()
                self._afresh = True
        self.changed.emit()

    def _draw(self, layer: QgsVectorLayer, shown: Evaluation) -> None:
        # A style that the analyst has put over ours is left alone until they ask for ours again.
        if (ours := shown_colours(layer)) or self._afresh:
            earlier = ours[1] if ours and not self._afresh else None
            colours = district_colours(shown.study.graph, shown.plan, earlier)
            if self._afresh or ours != (shown.field, colours):
                style_units(layer, shown.field, colours)
        if outlines := self._outlines_of(layer):
            update_district_layer(outlines[0], shown)
        elif self._afresh:
            _add_outlines(layer, shown)
        self._afresh = False

    def _clear(self) -> None:
        if (layer := self.workspace.layer) is not None:
            restore_style(layer)
            QgsProject.instance().removeMapLayers([each.id() for each in self._outlines_of(layer)])
        self.changed.emit()

    def _outlines_of(self, layer: QgsVectorLayer) -> list[QgsVectorLayer]:
        layers = QgsProject.instance().mapLayers().values()
        return [each for each in layers if store.outlined_layer_id(each) == layer.id()]

    def _drop_orphans(self, removed_ids: list[str]) -> None:
        project = QgsProject.instance()
        layers = project.mapLayers()
        orphans = [key for key in layers if store.outlined_layer_id(layers[key]) in removed_ids]
        if orphans:
            project.removeMapLayers(orphans)


def _add_outlines(layer: QgsVectorLayer, shown: Evaluation) -> None:
    project = QgsProject.instance()
    outlines = make_district_layer(shown, tr("Districts of {layer}").format(layer=layer.name()))
    store.mark_outlines(outlines, layer)
    project.addMapLayer(outlines, False)
    node = project.layerTreeRoot().findLayer(layer.id())
    group: Any = node.parent() if node else project.layerTreeRoot()
    group.insertLayer(group.children().index(node) if node else 0, outlines)
