"""The window. Qt is imported in this package alone."""

import builtins

import PySide6.QtCore  # noqa: F401

# For `from __feature__`, which is not used here, PySide reads the source of every module that is imported after
# it. That is slow, and when two threads import at once it can break pydantic's import.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
