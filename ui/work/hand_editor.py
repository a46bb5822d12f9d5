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
            if (unit := unit_of(move.unit_id)) is not None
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
            least_change=True,
            locked_ids=tuple(dict.fromkeys([*run.locked_ids, *self.moved_ids()])),
        )
        self.runner.start(settings, shown.field, keep_hand_moves=True)

    def lock_selected(self) -> None:
        self.workspace.require_id_field()
        chosen = self._ids(self.workspace.require_layer().selectedFeatureIds()).values()
        if not chosen:
            raise InputError(tr("Select some units on the map first."))
        locked = self.workspace.settings.run.locked_ids
        self.workspace.change(locked_ids=tuple(sorted({*locked, *chosen})))

    def select_locked(self) -> None:
        units = self.checker.require_study().units
        found = map(units.id_index.exactly, self.workspace.settings.run.locked_ids)
        self.workspace.require_layer().selectByIds([units.fids[u] for u in found if u is not None])

    def lock_district(self, label: str, locked: bool) -> None:
        others = [each for each in self.workspace.settings.run.locked_districts if each != label]
        self.workspace.change(locked_districts=(*others, label) if locked else tuple(others))

    def _ids(self, fids: Iterable[int]) -> dict[int, str]:
        units = self.checker.study.units if self.checker.study else None
        if units is None:
            return {}
        return {fid: units.ids[units.unit_of_fid[fid]] for fid in fids if fid in units.unit_of_fid}

    def _remember(self, values: dict[int, object]) -> None:
        verdict, ids = self.judge.verdict, self._ids(values)
        # A field that was calculated for every unit is a new plan, not a hand move.
        if verdict is None or len(ids) >= len(verdict.shown.plan.assignment):
            return
        moves = (HandMove(text, cell_text(plain(values[fid]))) for fid, text in ids.items())
        earlier = self.workspace.settings.view.hand_moves
        kept = dict.fromkeys([*earlier, *(move for move in moves if move.label)])
        self.workspace.change(hand_moves=tuple(kept))
