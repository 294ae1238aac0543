import re

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument

from poolplanner.files import manual
from poolplanner.files.resources import manual_folder
from poolplanner.gui.manual import show_manual


def test_the_contents_have_every_page():
    assert {topic.path for topic in manual.topics()} == set((manual_folder() / "docs").glob("*.md"))


@pytest.mark.parametrize("topic", manual.topics(), ids=lambda topic: topic.path.stem)
def test_every_link_leads_to_a_heading_and_every_image_is_there(topic):
    for is_image, link in re.findall(r"(!?)\[[^\]]+\]\((?!https?:)([^) ]+)\)", manual.text_of(topic.path)):
        if is_image:
            assert (topic.path.parent / link).is_file(), link
            continue
        place = manual.follow(topic.path, link)
        assert place is not None, link
        assert place.anchor in ["", *(manual.anchor_of(title) for title, _ in manual.sections(place.path))], (
            link
        )


def test_a_link_is_followed_to_its_heading_and_back(user):
    reader = show_manual(user.window)
    document, first = reader.page.document(), reader.page.place
    image = document.resource(QTextDocument.ResourceType.ImageResource, QUrl("images/plan.png"))
    assert first.path.name == "tutorial.md" and 200 < image.width() < reader.page.width()
    reader.page.anchorClicked.emit(QUrl("interface.md#json"))
    assert reader.page.textCursor().block().text() == "JSON" and reader.page.verticalScrollBar().value() > 0
    assert reader.entries.currentItem().text() == "Command line and Python"
    user.click(reader.back_button)
    assert reader.page.place == first and not reader.back_button.isEnabled()
    assert show_manual(user.window) is reader
    reader.close()


def test_a_search_finds_words_on_any_page_and_shows_them(user, qtbot):
    reader = show_manual(user.window)
    qtbot.keyClicks(reader.search, "poolplanner_THREADS core")
    qtbot.keyClick(reader.search, Qt.Key.Key_Return)
    assert "POOLPLANNER_THREADS" in reader.page.textCursor().block().text() and reader.page.extraSelections()
    assert reader.page.viewport().rect().contains(reader.page.cursorRect().center())
    qtbot.keyClicks(reader.search, " (unheard-of[")
    qtbot.keyClick(reader.search, Qt.Key.Key_Return)
    assert reader.entries.count() == 0 and reader.isVisible()
    reader.close()
