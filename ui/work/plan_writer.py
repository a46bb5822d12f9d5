"""Gets a whole plan onto the layer: asks before overwriting, saves, and offers a copy."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QMessageBox, QWidget

from ...core.errors import InputError, WriteError
from ...core.findings import Finding
from ...core.gis import store, writing
from ...core.gis.copying import save_copy
from ...core.gis.export import read_assignment
from ...core.gis.field_names import check_field_name
from ...core.gis.source import Source
from ...core.gis.study import Study
from ...core.gis.table_files import read_table
from ...core.gis.units import read_units
from ...core.monitor import Monitor
from ...core.plan import Plan
from ...core.text import PRODUCT, tr
from ..dialogs import ask_save_path
from .judge import Judge
from .notice import Level
from .slot import JobSlot
from .watcher import Watcher
from .workspace import Workspace

Labels = dict[int, str]


def labels_by_fid(study: Study, plan: Plan) -> Labels:
    return {**dict.fromkeys(study.left_out, ""), **study.units.labels_by_fid(plan)}


def _read_labels(
    path: Path, source: Source, id_field: str, monitor: Monitor
) -> tuple[Labels, list[Finding]]:
    units = read_units(source, id_field, (), monitor, geometry=False)
    plan, findings = read_assignment(read_table(path), units)
    return units.labels_by_fid(plan), findings


class PlanWriter(QObject):
    written = pyqtSignal()

    def __init__(
        self, workspace: Workspace, watcher: Watcher, judge: Judge, window: QWidget
    ) -> None:
        super().__init__(workspace)
        self.workspace, self.watcher, self.judge, self.window = workspace, watcher, judge, window
        self.slot = JobSlot(self)
        self._written: set[str] = set()
        workspace.layer_changed.connect(self._forget)

    def output_is_recorded(self) -> bool:
        """Whether overwriting the output field would lose nothing that Runs cannot put back."""
        verdict, output = self.judge.verdict, self.workspace.settings.view.output_field
        return not self.judge.busy and bool(
            verdict and verdict.record and verdict.shown.field == output
        )

    def own_fields(self) -> set[str]:
        """The fields that our runs write to, as opposed to plans that came with the layer."""
        return {self.workspace.settings.view.output_field, *self._written}

    def choose_field(self, wanted: str, *, ask: bool) -> str:
        """The field for a new plan; blank if the analyst backs out."""
        layer, study = self.workspace.require_layer(), self.workspace.settings.study
        name = wanted.strip() or "district"
        check_field_name(name, study.population_field, study.id_field, study.county_field)
        if not self.workspace.has_field(name):
            return name
        name = writing.storable_name(layer, name)
        return self._ask(layer, name) if ask else name

    def write(self, wanted: str, labels: Labels, *, moved_from: str = "") -> None:
        workspace, layer = self.workspace, self.workspace.require_layer()
        name = writing.storable_name(layer, wanted)
        reason = tr("A shapefile allows ten characters, so “{wanted}” is called “{name}”.")
        if workspace.has_field(name) and not writing.can_hold(
            layer, name, sorted(set(labels.values()) - {""})
        ):
            name = writing.fresh_field_name(layer, name)
            reason = tr("“{wanted}” cannot hold these districts, so they are in “{name}”.")
        try:
            with self.watcher.writing_plan():
                writing.write_labels(layer, name, labels, tr("Redistrict"))
        except WriteError as error:
            self._offer_copy(error, wanted, labels)
            return
        self._show(name, moved_from)
        if name.casefold() != wanted.casefold():
            workspace.tell(Level.INFO, reason.format(wanted=wanted, name=name))

    def import_assignment(self, path: Path) -> None:
        """Read a table of ids and districts into a new field that is named after the file."""
        layer, id_field = self.workspace.require_layer(), self.workspace.settings.study.id_field
        field = writing.fresh_field_name(layer, re.sub(r"\W+", "_", path.stem)[:30].lower())
        work = partial(_read_labels, path, self.workspace.source(), id_field)
        done = partial(self._imported, field, self.watcher.revision)
        self.slot.start(tr("Importing an assignment"), work, done, self.workspace.report)

    def _imported(self, field: str, revision: int, found: tuple[Labels, list[Finding]]) -> None:
        if revision != self.watcher.revision:
            self.workspace.tell(Level.WARNING, tr("The layer changed meanwhile. Import it again."))
            return
        labels, findings = found
        if findings:
            self.workspace.tell(Level.WARNING, "\n".join(finding.message for finding in findings))
        self.write(field, labels)

    def save(self) -> None:
        try:
            writing.save_edits(self.workspace.require_layer())
        except WriteError as error:
            self._offer_copy(error, "", {})

    def _show(self, name: str, moved_from: str = "") -> None:
        moves = self.workspace.settings.view.hand_moves
        others = (move for move in moves if move.field != name)
        kept = (replace(move, field=name) for move in moves if move.field == moved_from)
        self.workspace.change(shown_field=name, coloured=True, hand_moves=(*others, *kept))
        if not moved_from:
            self.workspace.change(output_field=name)
        self._written.add(name)
        self.written.emit()

    def _forget(self) -> None:
        self.slot.abandon()
        self._written = set()

    def _ask(self, layer: QgsVectorLayer, name: str) -> str:
        fresh = writing.fresh_field_name(layer, name)
        text = tr("The layer already has a field “{name}”. Where should the new districts go?")
        if layer.subsetString() or self.workspace.settings.study.only_ids:
            text += " " + tr(
                "Overwriting leaves the units outside this run with their old numbers."
            )
        box = QMessageBox(QMessageBox.Icon.Question, PRODUCT, "", parent=self.window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(text.format(name=name))
        roles = QMessageBox.ButtonRole
        new = box.addButton(tr("New field “{name}”").format(name=fresh), roles.AcceptRole)
        overwrite = box.addButton(tr("Overwrite"), roles.DestructiveRole)
        box.addButton(QMessageBox.StandardButton.Cancel)
        box.setDefaultButton(new)
        box.exec()
        chosen = box.clickedButton()
        box.deleteLater()
        return fresh if chosen is new else name if chosen is overwrite else ""

    def _offer_copy(self, error: WriteError, field: str, labels: Labels) -> None:
        text = tr("{error} The plan is not lost: save a copy of the layer with it.")
        copy = partial(self._copy, field, labels, self.watcher.revision)
        self.workspace.tell(Level.WARNING, text.format(error=error), (tr("Save a copy…"), copy))

    def _copy(self, field: str, labels: Labels, revision: int) -> None:
        layer = self.workspace.require_layer()
        if labels and revision != self.watcher.revision:
            raise InputError(tr("The layer has changed since. Put the plan back from Runs."))
        name = f"{layer.name()} districts"
        if path := ask_save_path(self.window, tr("Save a copy"), name, {".gpkg": "GeoPackage"}):
            work = partial(save_copy, path, self.workspace.source(), field, labels)
            done = partial(self._open_copy, path, field or self.workspace.settings.view.shown_field)
            self.slot.start(tr("Saving a copy"), work, done, self.workspace.report)

    def _open_copy(self, path: Path, field: str, _result: None) -> None:
        copy = QgsVectorLayer(str(path), path.stem)
        store.save_settings(copy, self.workspace.settings)
        for record in self.workspace.records:
            store.add_record(copy, record)
        QgsProject.instance().addMapLayer(copy)
        self.workspace.set_layer(copy)
        self._show(field)
