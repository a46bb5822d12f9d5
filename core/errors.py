"""Failures that are the analyst's to read, as opposed to bugs."""

from __future__ import annotations


class RedistrictingError(Exception):
    """Its message names the cause and the remedy, and is shown as it is."""


class InputError(RedistrictingError):
    """The data or the request cannot be used. Nothing was changed."""


class WriteError(RedistrictingError):
    """A layer or file could not be written. What was there before is intact."""


class Cancelled(Exception):  # noqa: N818
    """The user cancelled the work."""
