"""Something to tell the analyst, with what they can do about it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum


class Level(Enum):
    """The values name icons of the QGIS theme."""

    SUCCESS = "mIconSuccess"
    INFO = "mIconInfo"
    WARNING = "mIconWarning"
    ERROR = "mIconCritical"


@dataclass(frozen=True)
class Notice:
    level: Level
    text: str
    actions: Sequence[tuple[str, Callable[[], None]]] = ()
