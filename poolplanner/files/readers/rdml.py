"""RDML, the open format of qPCR runs, zipped or plain. Each run becomes a sheet with a row per well and target."""

import io
import re
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element, ParseError

from poolplanner.core.errors import InputError
from poolplanner.core.limits import MAX_CELLS, require_within
from poolplanner.files.readers.archives import ZIP_FAULTS, ZIP_MARKS, open_archive
from poolplanner.files.readers.sheet import Cell, Sheet, whole_number
from poolplanner.lab.bench.wells import Well

_ROOT = re.compile(
    rb"[^<]{0,8}(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\])?\s*>)*+<(?:\w+:)?rdml[\s>]", re.DOTALL
)
_GENERATED_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
_HEAD = 4096
_COLUMNS_OF = {48: 8, 96: 12, 384: 24, 1536: 48}


def read_rdml(file: str, data: bytes) -> list[Sheet] | None:
    """None if the file is something else."""
    if not data.startswith(ZIP_MARKS):
        return _sheets(file, _parse(file, io.BytesIO(data))) if _is_rdml(data[:_HEAD]) else None
    try:
        with open_archive(file, data) as archive:
            # The standard names the member rdml_data.xml, and some makers do not.
            for name in sorted(archive.namelist(), key=lambda name: name != "rdml_data.xml"):
                if name.lower().endswith((".xml", ".rdml")):
                    with archive.open(name) as member:
                        if _is_rdml(member.read(_HEAD)):
                            member.seek(0)
                            return _sheets(file, _parse(file, member))
    except ZIP_FAULTS as error:
        raise InputError(
            f"{file} is damaged, cut short or locked with a password ({error}). Export or save it again."
        ) from error
    return None


def _is_rdml(head: bytes) -> bool:
    return _ROOT.match(head.replace(b"\0", b"")) is not None


def _parse(file: str, stream: IO[bytes]) -> Element:
    """The tree without its namespace, and with the points of its curves emptied."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    root = Element("rdml")
    try:
        for count, (_, root) in enumerate(iterparse(stream, forbid_dtd=True)):
            root.tag = root.tag.rpartition("}")[2]
            if root.tag in ("adp", "mdp"):
                root.clear()
            if count > MAX_CELLS:
                require_within(count, MAX_CELLS, f"elements in {file}")
    except InputError:
        raise
    except DefusedXmlException as error:
        raise InputError(
            f"{file} declares a document type or entities, which RDML has no use for."
        ) from error
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"{file} is damaged or cut short ({error}). Export it again.") from error
    return root


def _sheets(file: str, root: Element) -> list[Sheet]:
    runs = root.findall("experiment/run")
    if not any(run.find("react/data/cq") is not None for run in runs):
        raise InputError(
            f"{file} holds no Cq values. Analyse the run in the instrument's software, and export it again."
        )
    # A run of melt curves alone has no results, where one of amplification curves may have detected nothing.
    runs = [run for run in runs if any(run.find(f"react/data/{tag}") is not None for tag in ("cq", "adp"))]
    names = [run.get("id", "") for run in runs]
    if len(set(names)) < len(names) or not all(names):
        names = [f"Run {number}" for number in range(1, len(runs) + 1)]
    dyes = {target.get("id", ""): _reference(target, "dyeId") for target in root.findall("target")}
    samples = {
        name: (sample.findtext("description") or name).strip()
        for sample in root.findall("sample")
        if _GENERATED_ID.fullmatch(name := sample.get("id", ""))
    }
    return [
        _sheet(file, name if len(runs) > 1 else "", run, dyes, samples)
        for name, run in zip(names, runs, strict=True)
    ]


def _sheet(file: str, name: str, run: Element, dyes: dict[str, str], samples: dict[str, str]) -> Sheet:
    heading, columns = _format(run)
    rows: list[list[Cell]] = [[heading, "Sample", "Target", "Dye", "Cq", "Excluded"]]
    reactions = [""]
    for reaction, data in _reactions(run):
        place, sample, target = (
            reaction.get("id", ""),
            _reference(reaction, "sample"),
            _reference(data, "tar"),
        )
        reactions.append(place)
        if columns and (number := whole_number(place)):
            place = str(Well(*divmod(number - 1, columns)))
        excluded = data.find("excl") is not None and (data.findtext("excl") or "").strip().lower() != "false"
        cq = (data.findtext("cq") or "").strip()
        rows.append([place, samples.get(sample, sample), target, dyes.get(target, ""), cq, str(excluded)])
    return Sheet(file, name, rows, places=lambda row, _: f"reaction {reactions[row]}")


def _reactions(run: Element) -> Iterator[tuple[Element, Element]]:
    for reaction in run.findall("react"):
        for data in reaction.findall("data"):
            yield reaction, data


def _format(run: Element) -> tuple[str, int | None]:
    """What the reactions' numbers are of, and the columns of the plate along whose rows they count."""
    described = (run.findtext("pcrFormat") or "").strip()
    if size := re.match(r"(\d{1,4})-well plate", described):
        return "Well", _COLUMNS_OF.get(int(size[1]))
    rows, columns = (
        whole_number((run.findtext(f"pcrFormat/{tag}") or "").strip()) for tag in ("rows", "columns")
    )
    lettered = (run.findtext("pcrFormat/rowLabel") or "").strip() == "ABC"
    if "rotor" in described or (1 in (rows, columns) and rows and not (lettered and rows <= 32)):
        return "Tube", None
    return "Well", columns if rows else None


def _reference(parent: Element, tag: str) -> str:
    """Version 1.0 gives some as text, and later ones as an id."""
    element = parent.find(tag)
    return "" if element is None else (element.get("id") or element.text or "").strip()
