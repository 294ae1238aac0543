"""One page of the manual."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl, Signal
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextImageFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from poolplanner.files import manual
from poolplanner.files.manual import Place
from poolplanner.gui.theme import colours

_MARGIN, _SCROLL_BAR = 18, 20


class ManualPage(QTextBrowser):
    """`followed` comes with the `Place` that a clicked link leads to."""

    followed = Signal(object)

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page of the manual")
        self.place: Place | None = None
        self._words: Sequence[str] = ()
        self.anchorClicked.connect(self._follow)

    def show_place(self, place: Place, words: Sequence[str] = ()) -> None:
        """`words` are highlighted, and the first of them after the place is brought into view."""
        self.place = place
        self.setMarkdown(manual.text_of(place.path))
        self.document().setDocumentMargin(_MARGIN)
        self._style()
        self._fit_images()
        self.highlight(words)
        headings = (block for block in self._blocks() if block.blockFormat().headingLevel())
        start = next((block for block in headings if manual.anchor_of(block.text()) == place.anchor), None)
        cursor = QTextCursor(start or self.document().begin())
        self.setTextCursor(cursor)
        top = self.document().documentLayout().blockBoundingRect(cursor.block()).top()
        self.verticalScrollBar().setValue(round(top) - _MARGIN)
        if words and not (found := self.document().find(words[0], cursor)).isNull():
            found.clearSelection()
            self.setTextCursor(found)

    def highlight(self, words: Sequence[str]) -> None:
        self._words, marks = words, []
        for word in words:
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(colours().warm))
                mark.format.setForeground(QColor(colours().surface))
                marks.append(mark)
        self.setExtraSelections(marks)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit_images()
        super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.isVisible() and self.place is not None:
            scrolled = self.verticalScrollBar().value()
            self.show_place(self.place, self._words)
            self.verticalScrollBar().setValue(scrolled)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif self.place is not None and (place := manual.follow(self.place.path, link.toString())):
            self.followed.emit(place)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _style(self) -> None:
        """Qt sets Markdown with no room around headings or in tables, and does not wrap code."""
        for block in self._blocks():
            look = block.blockFormat()
            if look.headingLevel():
                look.setTopMargin(16)
                look.setBottomMargin(6)
            elif look.nonBreakableLines():
                look.setNonBreakableLines(False)
                look.setBackground(QColor(colours().window))
            QTextCursor(block).setBlockFormat(look)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setCellPadding(5)
                grid.setBorder(1)
                grid.setBorderCollapse(True)
                grid.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                grid.setBorderBrush(QColor(colours().line))
                grid.setTopMargin(6)
                grid.setBottomMargin(6)
                table.setFormat(grid)

    def _fit_images(self) -> None:
        """Qt's own scaling makes a screenshot's text illegible, so each is scaled here to the page's width."""
        if self.place is None:
            return
        room = max(200, self.width() - 2 * _MARGIN - _SCROLL_BAR)
        for cursor, look in self._images():
            image = QImage(str(Path(self.place.path.parent, look.name())))
            if image.isNull():
                continue
            width = min(room, image.width())
            pixels = round(width * self.devicePixelRatioF())
            scaled = image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(look.name()), scaled)
            look.setWidth(width)
            look.setHeight(width * image.height() / image.width())
            cursor.setCharFormat(look)

    def _images(self) -> Iterator[tuple[QTextCursor, QTextImageFormat]]:
        cursor = QTextCursor(self.document())
        while not (cursor := self.document().find("\N{OBJECT REPLACEMENT CHARACTER}", cursor)).isNull():
            if cursor.charFormat().isImageFormat():
                yield cursor, cursor.charFormat().toImageFormat()
