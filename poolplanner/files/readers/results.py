"""The one way through the readers: from a document's sheets to blocks, one pick, and readings by well."""

import math
from dataclasses import dataclass, replace

from poolplanner.core.errors import InputError
from poolplanner.files.readers.blocks import Block
from poolplanner.files.readers.choices import AmbiguousError, Expected, Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.doubts import doubted_cts
from poolplanner.files.readers.finding import find_blocks
from poolplanner.files.readers.numbering import located
from poolplanner.files.readers.own import own_blocks, results_sheet
from poolplanner.files.readers.picking import pick, which_block
from poolplanner.files.readers.readings import Reading, decimal_of, meaning, read_entry, scale_of
from poolplanner.files.readers.replicates import holds_replicates, one_each
from poolplanner.files.readers.sheet import Sheet, pick_sheets
from poolplanner.lab.bench.wells import Well
from poolplanner.words import counted, listed

__all__ = ["Expected", "Plate", "Reading", "Results", "Series", "read_results"]


@dataclass(frozen=True)
class Series:
    """One target's readings on one plate: the wells that have a value or a flag."""

    target: str
    readings: tuple[Reading, ...]
    block: Block

    @property
    def description(self) -> str:
        return self.block.description


@dataclass(frozen=True)
class Plate:
    """`series` has one for each expected target. `others` has the detections of the targets not chosen."""

    series: tuple[Series, ...]
    sample_names: dict[Well, str]
    others: dict[str, tuple[Reading, ...]]

    @property
    def name(self) -> str:
        """The file's own name for the plate, if it has one."""
        return self.series[0].block.plate

    @property
    def name_from_column(self) -> bool:
        return self.series[0].block.plate_from_column

    @property
    def sheet(self) -> Sheet:
        return self.series[0].block.sheet

    @property
    def description(self) -> str:
        return "; ".join(series.description for series in self.series)

    @property
    def readings(self) -> tuple[Reading, ...]:
        return tuple(reading for series in self.series for reading in series.readings)

    @property
    def by_pool(self) -> bool:
        return all(reading.pool for reading in self.readings)


@dataclass(frozen=True)
class Results:
    """`remarks` are routine, and `warnings` call for a look at the file."""

    document: Document
    plates: tuple[Plate, ...]
    remarks: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def plan_id(self) -> str | None:
        return self.document.plan_id

    @property
    def filled(self) -> bool:
        return any(series.block.filled for plate in self.plates for series in plate.series)

    @property
    def on_several_sheets(self) -> bool:
        return len({plate.sheet.name for plate in self.plates}) > 1

    def which(self) -> AmbiguousError:
        """The question to ask where only one of the plates can be taken."""
        if self.on_several_sheets:
            sheets = dict.fromkeys(plate.sheet.name for plate in self.plates)
            return AmbiguousError(f"{self.document.name} has readings on several sheets.", "sheet", sheets)
        blocks = (plate.series[0].block for plate in self.plates)
        return which_block(f"{self.document.name} has several blocks of readings.", blocks)


def read_results(
    document: Document, selection: Selection | None = None, expected: Expected | None = None
) -> Results:
    selection, expected = selection or Selection(), expected or Expected()
    own = results_sheet(document)
    sheets = [own] if own and selection.sheet is None else pick_sheets(document.sheets, selection.sheet)
    typed = own_blocks(own) if own and sheets == [own] else []
    picked = pick(document.name, typed or find_blocks(sheets), selection, expected)
    reader = _Reader(selection, expected, bool(typed), picked.remarks, picked.warnings)
    plates = tuple(
        reader.plate(blocks, picked.others, len(picked.plates)) for blocks in _replicate_plates(picked.plates)
    )
    results = Results(
        document, plates, tuple(dict.fromkeys(reader.remarks)), tuple(dict.fromkeys(reader.warnings))
    )
    if not results.filled and any(plate.readings for plate in plates):
        empty = (
            f"Every Ct in {document.name} is empty, "
            "and was taken as not detected. Check that the run was analysed."
        )
        return replace(results, warnings=(*results.warnings, empty))
    return results


def _replicate_plates(plates: list[tuple[Block, ...]]) -> list[tuple[Block, ...]]:
    """Plates of one table that all hold the same pools are replicates."""
    first = plates[0][0]
    if len(plates) == 1 or not all(
        block.plate_from_column and block.keys == first.keys and all(entry.pool for entry in block.entries)
        for block, *_ in plates
    ):
        return plates
    return [
        tuple(
            replace(
                blocks[0],
                entries=[
                    entry._replace(replicate=n) for n, block in enumerate(blocks) for entry in block.entries
                ],
                plate="",
                plate_from_column=False,
            )
            for blocks in zip(*plates, strict=True)
        )
    ]


@dataclass(frozen=True)
class _Reader:
    """`typed` is set for a sheet that people fill in."""

    selection: Selection
    expected: Expected
    typed: bool
    remarks: list[str]
    warnings: list[str]

    def plate(self, blocks: tuple[Block, ...], others: list[Block], plates: int) -> Plate:
        names = self.expected.targets or ("",)
        series = tuple(self._series(name, block) for name, block in zip(names, blocks, strict=True))
        samples = {
            entry.well: entry.sample
            for block in blocks
            for entry in located(block, self.selection, self.expected.plate)
            if entry.sample and isinstance(entry.well, Well)
        }
        detected: dict[str, tuple[Reading, ...]] = {}
        for other in others:
            here = other.plate == blocks[0].plate and (
                plates == 1 or other.sheet.name == blocks[0].sheet.name
            )
            if here and (readings := self._detections(other)):
                detected[other.name] = detected.get(other.name, ()) + readings
        return Plate(series, samples, detected)

    def _series(self, target: str, block: Block) -> Series:
        if block.fault is not None:
            raise block.fault
        scale = scale_of(block, self.expected.scale)
        decimal = decimal_of(block, self.selection, scale == "ct")
        entries = located(block, self.selection, self.expected.plate)
        # An instrument leaves the Cq of a well without target empty. In a sheet that people fill in, and in a
        # grid, an empty cell is a well that was not read.
        blank_is_non_detect = scale == "ct" and block.holds_cts and bool(block.headings) and not self.typed
        readings = [
            read_entry(block.sheet, entry, _well(entry.well), scale, decimal)
            for entry in entries
            if entry.cell != "" or blank_is_non_detect
        ]
        readings = [reading for reading in readings if reading.flag or not math.isnan(reading.value)]
        if blanks := sum(reading.entry.cell == "" for reading in readings):
            empty = counted(blanks, f"empty {block.column} cell")
            self.remarks.append(f"{block.sheet}: {empty} taken as not detected.")
        if block.headings and block.kind == "derived" and not self.typed and self.selection.column is None:
            self.warnings.append(
                f'{block.sheet}: "{block.column}" was read, for want of a column with each well\'s own reading.'
            )
        if scale == "ct":
            self.warnings.extend(doubted_cts(readings))
        replicated = holds_replicates(entries)
        readings = one_each(readings, replicated, scale)
        if replicated:
            self._say_replicates(block, readings)
        return Series(target or block.name, tuple(readings), block)

    def _say_replicates(self, block: Block, readings: list[Reading]) -> None:
        most = max((len(reading.replicates) for reading in readings), default=0)
        self.remarks.append(
            f"{block.sheet}: each pool's readings were taken as {counted(most, 'replicate')}."
        )
        if split := [reading.name for reading in readings if reading.flag and reading.replicates]:
            self.warnings.append(
                f"{block.sheet}: the replicates of {listed(split)} disagree, and were left out."
            )

    def _detections(self, block: Block) -> tuple[Reading, ...]:
        """A signal has no level at which it is a detection, and a cell that makes no sense is none."""
        scale = scale_of(block, self.expected.scale)
        if scale in ("signal", None):
            return ()
        try:
            entries = located(block, self.selection, self.expected.plate)
        except InputError:
            return ()
        return tuple(
            Reading(_well(entry.well), entry.pool, *found, entry, block.sheet)
            for entry in entries
            if (found := meaning(entry.cell, scale, "either")) and 0 < found[0] < math.inf
        )


def _well(place: Well | int | None) -> Well | None:
    return place if isinstance(place, Well) else None
