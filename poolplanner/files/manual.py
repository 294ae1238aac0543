"""The manual that ships with the program: its pages, where their links lead, and a search through them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from poolplanner.files.resources import manual_folder

_CONTENTS_ROW = re.compile(r"^\| \[([^\]]+)\]\((docs/[^)]+\.md)\) \|", re.MULTILINE)
_HEADING = re.compile(r"#{1,6} +(.*)")
_IMAGE, _LINK = re.compile(r"!\[[^\]]*\]\([^)]*\)"), re.compile(r"\[([^\]]*)\]\([^)]*\)")
_EXCERPT_BEFORE, _EXCERPT_LENGTH = 30, 100


@dataclass(frozen=True)
class Topic:
    title: str
    path: Path


@dataclass(frozen=True)
class Place:
    """A page, at the heading with this `anchor` or at its top."""

    path: Path
    anchor: str = ""


@dataclass(frozen=True)
class Hit:
    """A section that has all the words of a search."""

    place: Place
    title: str
    excerpt: str


def topics() -> list[Topic]:
    """The pages in the README's table."""
    folder = manual_folder()
    rows = _CONTENTS_ROW.findall(text_of(folder / "README.md"))
    return [Topic(title, folder / name) for title, name in rows]


def text_of(page: Path) -> str:
    return page.read_text("utf-8")


def anchor_of(heading: str) -> str:
    """What a link calls this heading, by the rule of the sites that show Markdown."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def follow(page: Path, link: str) -> Place | None:
    """Where a link on this page leads, or None if that is no page of the manual."""
    name, _, anchor = unquote(link).partition("#")
    path = (page.parent / name).resolve() if name else page
    return Place(path, anchor) if path.suffix == ".md" and path.is_file() else None


def search(query: str) -> list[Hit]:
    """The sections that have every word, in any case: first those with more of them in their heading."""
    words = query.casefold().split()
    if not words:
        return []
    ranked = []
    for topic in topics():
        for heading, body in sections(topic.path):
            if all(word in f"{heading} {body}".casefold() for word in words):
                title = topic.title if heading == topic.title else f"{topic.title}: {heading}"
                hit = Hit(Place(topic.path, anchor_of(heading)), title, _excerpt(body, words[0]))
                ranked.append((-sum(word in heading.casefold() for word in words), hit))
    return [hit for _, hit in sorted(ranked, key=lambda pair: pair[0])]


def sections(page: Path) -> Iterator[tuple[str, str]]:
    """Each heading with the text under it, as it is read."""
    heading, lines, in_code = "", list[str](), False
    for line in text_of(page).splitlines():
        if line.startswith("```"):
            in_code = not in_code
        elif not in_code and (found := _HEADING.fullmatch(line)):
            if heading:
                yield heading, _plain(" ".join(lines))
            heading, lines = _plain(found[1]), []
        else:
            lines.append(line)
    yield heading, _plain(" ".join(lines))


def _plain(markdown: str) -> str:
    text = _LINK.sub(r"\1", _IMAGE.sub("", markdown))
    return " ".join(re.sub(r"-{3,}|\\?\|", " ", re.sub(r"[`*]", "", text)).split())


def _excerpt(body: str, word: str) -> str:
    start = body.rfind(" ", 0, max(0, body.casefold().find(word) - _EXCERPT_BEFORE)) + 1
    text = body[start : start + _EXCERPT_LENGTH]
    return ("… " if start else "") + text + (" …" if start + _EXCERPT_LENGTH < len(body) else "")
