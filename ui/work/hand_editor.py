"""Changes to the shown plan by hand, locks on it, and rebalancing around both."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from qgis.PyQt.QtCore import QObject

from ...core.cells import cell_text
from ...core.errors import InputError
from ...core.gis import writing
from ...core.gis.compat import plain
from ...core.problem import Effort, Method
from ...core.settings import HandMove
from ...core.text import tr
from .checker import Checker
from .judge import Judge
from .notice import Level
from .runner import Runner
from .watcher import Watcher
from .workspace import Workspace


class HandEditor(QObject):
    def __init__(
        self, workspace: Workspace, watcher: Watcher, checker: Checker, judge: Judge, runner: Runner
    ) -> None:
        super().__init__(workspace)
        self.workspace, self.checker, self.judge, self.runner = workspace, checker, judge, runner
        watcher.edited_by_hand.connect(self._remember)

    def assign(self, fids: Iterable[int], label: str) -> None:
        """Give these features to a district, or with a blank label to none."""
        layer, field = self.workspace.require_layer(), self.workspace.settings.view.shown_field
        labels = dict.fromkeys(fids, label)
        if not self.workspace.has_field(field):
            raise InputError(tr("Draw a plan, or choose one under Districts."))
        if not labels:
            raise InputError(tr("Select some units on the map first."))
        known = self.judge.verdict.shown.plan.labels if self.judge.verdict else ()
        if not writing.can_hold(layer, field, [label] if label and label not in known else []):
            message = tr(
                "“{field}” cannot take that edit. Copy it into a new field, and show that."
            )
            raise InputError(message.format(field=field))
        writing.write_labels(layer, field, labels, tr("Move units to another district"))

    def moved_ids(self) -> list[str]:
        """The units that are still where a hand edit put them, so not those that were undone."""
        verdict, moves = self.judge.verdict, self.workspace.settings.view.hand_moves
        if verdict is None:
            return []
        plan, unit_of = verdict.shown.plan, verdict.shown.study.units.id_index.exactly
        labels = (*plan.labels, "")
        return [
            move.unit_id
            for move in moves
            if move.field == verdict.shown.field
            and (unit := unit_of(move.unit_id)) is not None
            and labels[plan.assignment[unit]] == move.label
        ]

    def rebalance(self) -> None:
        shown, run = self.judge.require_verdict().shown, self.workspace.settings.run
        settings = replace(
            run,
            districts=shown.plan.districts,
            method=Method.REFINED,
            effort=Effort.QUICK,
            seconds=0.0,
            rounds=0,
            bound=False,
            start_field=shown.field,
            redraw_unlocked=False,
            least_change=True,
            locked_ids=tuple(dict.fromkeys([*run.locked_ids, *self.moved_ids()])),
        )
        writer = self.runner.writer
        if field := writer.choose_field(shown.field, ask=shown.field not in writer.own_fields()):
            self.runner.start(settings, field, moved_from=shown.field, failed=self._refused)

    def limit_to_selection(self, limited: bool) -> None:
        self.workspace.change(only_ids=tuple(sorted(self._selected_ids())) if limited else ())

    def lock_selected(self) -> None:
        self.workspace.require_id_field()
        locked = self.workspace.settings.run.locked_ids
        self.workspace.change(locked_ids=tuple(sorted({*locked, *self._selected_ids()})))

    def release(self) -> None:
        view = self.workspace.settings.view
        others = tuple(move for move in view.hand_moves if move.field != view.shown_field)
        self.workspace.change(hand_moves=others)

    def select_locked(self) -> None:
        units = self.checker.require_study().units
        found = map(units.id_index.exactly, self.workspace.settings.run.locked_ids)
        self.workspace.require_layer().selectByIds([units.fids[u] for u in found if u is not None])

    def lock_district(self, label: str, locked: bool) -> None:
        others = [each for each in self.workspace.settings.run.locked_districts if each != label]
        self.workspace.change(locked_districts=(*others, label) if locked else tuple(others))

    def _selected_ids(self) -> list[str]:
        units, layer = self.checker.require_study().units, self.workspace.require_layer()
        found = map(units.unit_of_fid.get, layer.selectedFeatureIds())
        if ids := [units.ids[unit] for unit in found if unit is not None]:
            return ids
        raise InputError(tr("Select some units on the map first."))

    def _refused(self, error: Exception) -> None:
        if isinstance(error, InputError) and self.moved_ids():
            text = tr("{error} Units moved by hand count as locked until you release them.")
            self.workspace.tell(
                Level.ERROR, text.format(error=error), (tr("Release"), self.release)
            )
        else:
            self.workspace.report(error)

    def _remember(self, values: dict[int, object]) -> None:
        verdict = self.judge.verdict
        # A field that was calculated for every unit is a new plan, not a hand move.
        if verdict is None or len(values) >= len(verdict.shown.plan.assignment):
            return
        shown, moves = verdict.shown, list(self.workspace.settings.view.hand_moves)
        units, labels = shown.study.units, (*shown.plan.labels, "")
        for fid, value in values.items():
            unit, label = units.unit_of_fid.get(fid), cell_text(plain(value))
            if unit is not None and label not in ("", labels[shown.plan.assignment[unit]]):
                moves.append(HandMove(shown.field, units.ids[unit], label))
        self.workspace.change(hand_moves=tuple(dict.fromkeys(moves)))
