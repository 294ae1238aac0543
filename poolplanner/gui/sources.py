"""Files and the clipboard, as things to be read on a worker's thread."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication

from poolplanner.files.readers.document import Document

Source = Callable[..., Document]
"""Takes `by_spaces`, as `Document.open` does."""


def from_files(paths: Sequence[Path]) -> list[Source]:
    return [partial(Document.open, path) for path in paths]


def from_clipboard() -> list[Source]:
    """Cells copied from a spreadsheet, or files copied in a file manager."""
    content = QGuiApplication.clipboard().mimeData()
    if content is not None and (
        paths := [Path(url.toLocalFile()) for url in content.urls() if url.isLocalFile()]
    ):
        return from_files(paths)
    return [
        partial(Document.of, "The clipboard", QGuiApplication.clipboard().text().encode("utf-8", "replace"))
    ]
