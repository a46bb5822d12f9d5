"""Remembers slow results by the content they came from, so that they can never be stale."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

KEPT = 4

Result = TypeVar("Result")

_results: dict[Hashable, Any] = {}
_lock = threading.Lock()


def remembered(key: Hashable, compute: Callable[[], Result]) -> Result:
    with _lock:
        result = _results.pop(key, None)
    if result is None:
        result = compute()
    with _lock:
        _results[key] = result
        while len(_results) > KEPT:
            del _results[next(iter(_results))]
    return result


def forget() -> None:
    with _lock:
        _results.clear()
