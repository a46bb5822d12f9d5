"""Starts runs and replays, and decides what becomes of their plans."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from qgis.PyQt.QtCore import QObject

from ...core.errors import Cancelled
from ...core.gis.run import Run, redistrict, replay, restore
from ...core.gis.study import Study
from ...core.plan import Plan
from ...core.record import RunRecord
from ...core.settings import MAX_SEED, RunSettings
from ...core.text import tr
from .notice import Level
from .plan_writer import PlanWriter, labels_by_fid
from .slot import JobSlot
from .watcher import Watcher
from .workspace import Workspace


class Runner(QObject):
    def __init__(self, workspace: Workspace, watcher: Watcher, writer: PlanWriter) -> None:
        super().__init__(workspace)
        self.workspace, self.watcher, self.writer = workspace, watcher, writer
        self.slot = JobSlot(self)
        workspace.layer_changed.connect(self._layer_gone)

    def redistrict(self, *, ask: bool = True) -> None:
        view, run = self.workspace.settings.view, self.workspace.settings.run
        if field := self.writer.choose_field(view.output_field, ask=ask):
            # The dock's locks and least change refer to the shown plan unless another is chosen.
            needs_start = run.locked_ids or run.locked_districts or run.least_change
            if needs_start and not run.start_field and self.workspace.has_field(view.shown_field):
                run = replace(
                    run, start_field=view.shown_field, redraw_unlocked=not run.least_change
                )
            self.start(run, field)

    def try_another(self) -> None:
        seeds = [record.settings.seed for record in self.workspace.records]
        self.workspace.change(seed=(max([self.workspace.settings.run.seed, *seeds]) + 1) % MAX_SEED)
        self.redistrict(ask=not self.writer.output_is_recorded())

    def start(
        self,
        settings: RunSettings,
        field: str,
        *,
        moved_from: str = "",
        failed: Callable[[Exception], None] | None = None,
    ) -> None:
        """`moved_from` names a field whose hand moves the new plan keeps."""
        workspace = self.workspace
        work = partial(redistrict, workspace.source(), workspace.study_settings(), settings)
        done = partial(self._drawn, field, self.watcher.revision, moved_from)
        workspace.noticed.emit(None)
        self.slot.start(tr("Redistricting"), work, done, failed or workspace.report)

    def replay(self, record: RunRecord) -> None:
        work = partial(replay, self.workspace.source(), record)
        self.workspace.noticed.emit(None)
        self.slot.start(
            tr("Replaying a run"), work, partial(self._replayed, record), self.workspace.report
        )

    def put_back(self, record: RunRecord, field: str = "") -> None:
        """Write a recorded plan, to the features that have its ids now."""
        output, ask = (
            self.workspace.settings.view.output_field,
            not self.writer.output_is_recorded(),
        )
        if field := field or self.writer.choose_field(output, ask=ask):
            work = partial(restore, self.workspace.source(), record)
            done = partial(self._restored, record, field, self.watcher.revision)
            self.workspace.noticed.emit(None)
            self.slot.start(tr("Putting a plan back"), work, done, self.workspace.report)

    def cancel(self) -> None:
        """Frees the dock at once. The worker ends by itself, unheard."""
        self.slot.abandon()
        self.workspace.report(Cancelled())

    def _drawn(self, field: str, revision: int, moved_from: str, run: Run) -> None:
        record = run.record
        self.workspace.add_record(record)
        if not record.results.valid:
            use = tr("Use the closest plan"), partial(self.put_back, record, field)
            self.workspace.tell(Level.ERROR, record.failure_text, use)
        elif self._is_current(record, field, revision):
            first = [each.plan for each in self.workspace.records].index(record.plan) + 1
            if first < len(self.workspace.records) and not moved_from:
                text = tr("This run found the same plan as run {number}.")
                self.workspace.tell(Level.INFO, text.format(number=first))
            labels = labels_by_fid(run.study, run.plan)
            self.writer.write(field, labels, moved_from=moved_from)

    def _restored(
        self, record: RunRecord, field: str, revision: int, found: tuple[Study, Plan]
    ) -> None:
        if self._is_current(record, field, revision):
            self.writer.write(field, labels_by_fid(*found))

    def _is_current(self, record: RunRecord, field: str, revision: int) -> bool:
        if revision != self.watcher.revision:
            text = tr("The layer changed meanwhile, so the plan was only kept under Runs.")
            anyway = tr("Put it on the layer"), partial(self.put_back, record, field)
            self.workspace.tell(Level.WARNING, text, anyway)
        return revision == self.watcher.revision

    def _replayed(self, record: RunRecord, run: Run) -> None:
        if run.record.plan == record.plan:
            text = tr("The replay gave exactly the recorded plan, with score {score:,}.")
            put = tr("Put it on the layer"), partial(self.put_back, record)
            self.workspace.tell(Level.SUCCESS, text.format(score=record.results.score), put)
        elif run.record.results.rounds < record.results.rounds:
            self.workspace.tell(Level.INFO, tr("The replay was stopped before its last round."))
        else:
            text = tr(
                "The replay gave another plan. The run was made with version {then} of the plugin, "
                "and this is {now}. The recorded plan can still be put on the layer."
            )
            versions = {"then": record.plugin_version, "now": run.record.plugin_version}
            self.workspace.tell(Level.WARNING, text.format(**versions))

    def _layer_gone(self) -> None:
        if self.slot.job:
            self.slot.abandon()
            self.workspace.tell(Level.INFO, tr("The run was cancelled, as its layer was removed."))
