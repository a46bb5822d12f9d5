"""Keeps the figures of the shown plan, and of the one compared with it, up to date."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core.errors import InputError
from ...core.gis.evaluation import Evaluation, evaluate
from ...core.gis.export.captions import moved_text
from ...core.gis.run import record_of
from ...core.gis.source import Source
from ...core.gis.study import Study
from ...core.gis.units import read_plan
from ...core.monitor import Monitor
from ...core.record import RunRecord
from ...core.settings import ViewSettings
from ...core.text import tr
from .checker import Checker
from .slot import JobSlot
from .watcher import Watcher
from .workspace import Workspace


@dataclass(frozen=True)
class Verdict:
    shown: Evaluation
    record: RunRecord | None
    """The run that drew exactly this plan, if one did."""
    compared: Evaluation | None = None
    comparison: str = ""
    """How many people the two plans place differently, or why they cannot be compared."""


class Judge(QObject):
    changed = pyqtSignal()

    def __init__(self, workspace: Workspace, watcher: Watcher, checker: Checker) -> None:
        super().__init__(workspace)
        self.workspace, self.checker = workspace, checker
        self.verdict: Verdict | None = None
        self.error = ""
        self.slot = JobSlot(self, quiet=True)
        self._fields = ("", "")
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._start)
        workspace.layer_changed.connect(self._forget)
        workspace.settings_changed.connect(self._follow_settings)
        for signal in (watcher.plan_changed, checker.changed, workspace.records_changed):
            signal.connect(self._schedule)

    @property
    def busy(self) -> bool:
        return self.checker.busy or self._timer.isActive() or self.slot.job is not None

    def require_verdict(self) -> Verdict:
        """The figures of the plan as it is at this moment."""
        if self.busy:
            raise InputError(tr("The plan is being measured. Try again in a moment."))
        if self.verdict is None:
            raise InputError(self.error or tr("Draw a plan, or choose one under Districts."))
        return self.verdict

    def _forget(self) -> None:
        self.slot.abandon()
        self._set(None)

    def _follow_settings(self) -> None:
        view = self.workspace.settings.view
        if self._fields != (view.shown_field, view.compared_field):
            self._fields = view.shown_field, view.compared_field
            self._schedule()

    def _schedule(self) -> None:
        self._timer.start(0)
        self.slot.abandon()

    def _start(self) -> None:
        workspace, study, view = self.workspace, self.checker.study, self.workspace.settings.view
        if not workspace.has_field(view.shown_field):
            self._set(None)
        elif self.checker.busy:
            return  # it calls again when it is done
        elif study is None or self.checker.is_blocked:
            self._set(None, tr("Mend the errors above to see this plan's figures."))
        else:
            view = _without_absent_fields(view, workspace)
            work = partial(_judge, workspace.source(), study, view, workspace.records, self.verdict)
            self.slot.start(tr("Measuring the districts"), work, self._set, self._failed)

    def _set(self, verdict: Verdict | None, error: str = "") -> None:
        self.verdict, self.error = verdict, error
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self._set(None, str(error))


def _without_absent_fields(view: ViewSettings, workspace: Workspace) -> ViewSettings:
    def kept(name: str) -> str:
        return name if workspace.has_field(name) else ""

    return replace(
        view,
        total_fields=tuple(filter(kept, view.total_fields)),
        votes_a_field=kept(view.votes_a_field),
        votes_b_field=kept(view.votes_b_field),
        compared_field=kept(view.compared_field),
    )


def _judge(
    source: Source,
    study: Study,
    view: ViewSettings,
    records: list[RunRecord],
    earlier: Verdict | None,
    monitor: Monitor,
) -> Verdict:
    def evaluation(field: str, before: Evaluation | None) -> Evaluation:
        plan = read_plan(source, field, study.units, monitor)
        return evaluate(study, plan, field, view, monitor, before)

    shown = evaluation(view.shown_field, earlier.shown if earlier else None)
    verdict = Verdict(shown, record_of(study, shown.plan, records))
    if not view.compared_field:
        return verdict
    try:
        compared = evaluation(view.compared_field, earlier.compared if earlier else None)
    except InputError as error:
        return replace(verdict, comparison=str(error))
    return replace(verdict, compared=compared, comparison=moved_text(shown, compared))
