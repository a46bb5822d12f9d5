"""The shown plan: whether it is valid, its table of districts, and Save."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt

from ...core.text import percent, tr
from ..canvas.view import show_shapes
from ..icons import icon
from ..widgets import StatusLine, form, plain_label, row, set_text
from ..work.judge import Verdict
from ..work.notice import Level
from .district_table import DistrictTable
from .section import Kit, Section


class DistrictsSection(Section):
    def __init__(self, kit: Kit) -> None:
        super().__init__(kit)
        controls, bench = self.controls, self.bench
        field = controls.field("shown_field", tr("Any field that holds a plan, ours or not."))
        self.coloured = controls.check(
            "coloured",
            tr("Colour the map"),
            tr("Colour the layer by district and outline the districts. Off restores its style."),
        )
        self.verdict, self.warnings, self.floor = StatusLine(), StatusLine(), plain_label()
        self.table = DistrictTable()
        self.another = controls.button(
            tr("Try another"), tr("Draw again with a new seed."), bench.runner.try_another
        )
        self.save = controls.button(
            tr("Save"), tr("Save all of the layer's unsaved edits to its file."), bench.writer.save
        )
        self.save.setIcon(icon("mActionSaveEdits"))
        choice = row(field, self.coloured)
        choice.setStretch(0, 1)
        layout = form()
        layout.addRow(tr("Plan"), choice)
        self.stack(layout, self.verdict, self.warnings, self.table, self.floor)
        self.stack(row(self.another, self.save))

        self.table.district_chosen.connect(self._zoom)
        # Queued, since locking rebuilds the very row that is being clicked.
        self.table.lock_toggled.connect(self._lock, Qt.ConnectionType.QueuedConnection)  # type: ignore[call-arg]
        bench.display.changed.connect(self._refresh)
        bench.watcher.editing_changed.connect(self._enable)
        bench.runner.slot.busy_changed.connect(self._enable)
        self.workspace.records_changed.connect(self._enable)
        self.workspace.settings_changed.connect(self._follow_settings)
        self._marks: object = None
        self._refresh()

    def _follow_settings(self) -> None:
        run = self.workspace.settings.run
        if self._marks != (run.districts, run.tolerance_percent, run.locked_districts):
            self._marks = run.districts, run.tolerance_percent, run.locked_districts
            self._refresh()

    def _refresh(self) -> None:
        judge, run = self.bench.judge, self.workspace.settings.run
        verdict, tolerance = judge.verdict, run.tolerance_percent / 100
        if verdict:
            self.verdict.say(*_summary(verdict, tolerance, run.districts))
            colours = self.bench.display.colours
            self.table.show_plan(verdict.shown, colours, tolerance, run.locked_districts)
        else:
            hint = tr("Click Redistrict, or choose a field that holds a plan.")
            self.verdict.say(Level.WARNING if judge.error else Level.INFO, judge.error or hint)
            self.table.fill([])
        self.warnings.say(Level.WARNING, "\n".join(verdict.shown.warnings) if verdict else "")
        set_text(self.floor, verdict.record.floor_text if verdict and verdict.record else "")
        self._enable()

    def _enable(self) -> None:
        layer, idle = self.workspace.layer, self.bench.runner.slot.job is None
        self.save.setEnabled(idle and layer is not None and layer.isModified())
        self.another.setEnabled(idle and bool(self.workspace.records))

    def _zoom(self, district: int) -> None:
        verdict, layer = self.bench.judge.verdict, self.workspace.layer
        if verdict and verdict.shown.shapes and layer is not None:
            shape = verdict.shown.shapes[district].geometry
            show_shapes(self.tools.canvas, layer, [shape], margin=1.2)

    def _lock(self, label: str, locked: bool) -> None:
        self.bench.hand.lock_district(label, locked)


def _summary(verdict: Verdict, tolerance: float, asked: int) -> tuple[Level, str]:
    measures = verdict.shown.measures
    if faults := verdict.shown.faults(tolerance):
        return Level.ERROR, tr("Not valid: {faults}.").format(faults="; ".join(faults))
    text = tr("Valid. Largest deviation {deviation}, score {score:,}.")
    if len(measures.districts) != asked:
        other = tr("It has {count:,} districts, not the {asked:,} entered above.")
        text += " " + other.format(count=len(measures.districts), asked=asked)
    return Level.SUCCESS, text.format(
        deviation=percent(measures.max_deviation), score=measures.score
    )
