"""Remembers slow results by the content they came from, so that they can never be stale."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Result = TypeVar("Result")


class Memo:
    """Keeps the results that were used last. Any thread may ask."""

    def __init__(self, kept: int) -> None:
        self._kept = kept
        self._results: dict[Hashable, Any] = {}
        self._lock = threading.Lock()

    def recall(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        with self._lock:
            result = self._results.pop(key, None)
        if result is None:
            result = compute()
        with self._lock:
            self._results[key] = result
            if len(self._results) > self._kept:
                del self._results[next(iter(self._results))]
        return result
