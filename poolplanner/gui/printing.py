"""Printing a PDF through the system's print dialog."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter, QTransform
from PySide6.QtWidgets import QWidget

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.files.reading import read_bytes
from poolplanner.gui.session import Session

if TYPE_CHECKING:
    from PySide6.QtPrintSupport import QPrinter

_PRINTING = "Printing"
_DOTS_PER_POINT = 300 / 72


def print_pdf(parent: QWidget, session: Session, path: Path) -> None:
    if session.tasks.is_running(_PRINTING):  # The library that draws the pages serves one thread at a time.
        session.said.emit("The last document is still being printed.")
    elif (printer := choose_printer(parent, path.name)) is not None:
        session.tasks.start(
            _PRINTING,
            lambda progress: _print(path, printer, progress),
            lambda _: session.said.emit(f"Sent {path.name} to the printer."),
        )


def choose_printer(parent: QWidget, title: str) -> "QPrinter | None":
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # Looking for printers takes a while.

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(title)
    dialog = QPrintDialog(printer, parent)
    agreed = dialog.exec()
    dialog.deleteLater()
    return printer if agreed else None


def _print(path: Path, printer: "QPrinter", progress: Progress) -> None:
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(read_bytes(path))
    except pypdfium2.PdfiumError as error:
        raise InputError(f"{path} can no longer be read as a PDF. Export it again.") from error
    with closing(document):
        wanted = printer.pageRanges()
        pages = [page for page in range(len(document)) if wanted.isEmpty() or wanted.contains(page + 1)]
        if not pages:
            raise InputError(f"{path.name} ends at page {len(document)}, so nothing was printed.")
        pages *= 1 if printer.supportsMultipleCopies() else printer.copyCount()
        painter = QPainter()
        if not painter.begin(printer):
            raise InputError(f"The printer did not take {path.name}. Open the file, and print it from there.")
        try:
            for done, page in enumerate(pages):
                progress(done / len(pages), f"Printing page {page + 1}")
                if done:
                    printer.newPage()
                bitmap = document[page].render(scale=_DOTS_PER_POINT, rev_byteorder=True)
                pixels = bytes(bitmap.buffer)
                _fit(
                    painter,
                    QImage(pixels, bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGB888),
                )
        finally:
            painter.end()


def _fit(painter: QPainter, page: QImage) -> None:
    """Draw the page as large as the sheet allows, turned if it lies the other way."""
    sheet = QSizeF(painter.viewport().size())
    if (page.width() > page.height()) != (sheet.width() > sheet.height()):
        page = page.transformed(QTransform().rotate(-90))
    size = QSizeF(page.size()).scaled(sheet, Qt.AspectRatioMode.KeepAspectRatio)
    painter.drawImage(QRectF(0, 0, size.width(), size.height()), page)
