"""Builds the dock's working parts and wires them together."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.gui import QgisInterface
from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import RedistrictingError
from .checker import Checker
from .exporter import Exporter
from .fix_editor import FixEditor
from .hand_editor import HandEditor
from .judge import Judge
from .plan_display import PlanDisplay
from .plan_writer import PlanWriter
from .runner import Runner
from .slot import JobSlot
from .watcher import Watcher
from .workspace import Workspace


class Workbench:
    def __init__(self, iface: QgisInterface, dock: QWidget) -> None:
        self.iface = iface
        self.workspace = workspace = Workspace(dock)
        self.watcher = watcher = Watcher(workspace)
        self.checker = Checker(workspace, watcher)
        self.judge = Judge(workspace, watcher, self.checker)
        self.display = PlanDisplay(workspace, self.judge)
        self.writer = PlanWriter(workspace, watcher, self.judge, dock)
        self.runner = Runner(workspace, watcher, self.writer)
        self.fixes = FixEditor(workspace, self.checker)
        self.hand = HandEditor(workspace, watcher, self.checker, self.judge, self.runner)
        self.exporter = Exporter(workspace, self.judge, self.display, iface)
        self.writer.written.connect(self.display.show_afresh)
        self.writer.written.connect(self.activate_layer)
        watcher.edited_by_hand.connect(self.activate_layer)

    @property
    def is_busy(self) -> bool:
        return self.judge.busy or any(slot.job for slot in self.workspace.findChildren(JobSlot))

    def activate_layer(self) -> None:
        """QGIS's Undo and its selection tools act on the active layer."""
        if self.workspace.layer is not None:
            self.iface.setActiveLayer(self.workspace.layer)

    def attempt(self, action: Callable[..., Any], *arguments: Any) -> None:
        """Do what the analyst asked, or tell them why not."""
        try:
            action(*arguments)
        except RedistrictingError as error:
            self.workspace.report(error)

    def shut_down(self) -> None:
        for slot in self.workspace.findChildren(JobSlot):
            slot.abandon()
        self.workspace.set_layer(None)
        self.display.shut_down()
