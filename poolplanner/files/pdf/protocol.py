"""The protocol: setting up, then a page for each source plate, and last the evidence for the plan."""

from pathlib import Path

from poolplanner.core.progress import Progress, part, silent
from poolplanner.files.pdf.blocks import LEAD, SMALL, Block, Signatures, boxed, heading, text
from poolplanner.files.pdf.pages import Pages
from poolplanner.files.pdf.platemap import Mark, cell_for, id_marks, plate_maps
from poolplanner.files.pdf.table import FACTS, LONG_FACTS, Look, table
from poolplanner.files.pdf.typeset import PALE_AMBER, glyph_warnings
from poolplanner.files.pdf.validation import add_validation
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps
from poolplanner.presentation.briefing import round_remarks, round_warnings
from poolplanner.presentation.instructions import control_content, materials, procedure
from poolplanner.presentation.pipetting_list import Line, list_sentence, pipetting_lines
from poolplanner.presentation.provenance import identity_facts, round_stamp
from poolplanner.presentation.wording import bench_facts, round_sentence

# With these, a 96-well plate's map and its list share one page of either paper.
_WELL_HEIGHT, _LIST_SIZES, _LIST_SPACING = 10.5, (8.5, 8, 7.5), 1.5


def write_protocol(
    plan: Plan, round: Round, path: Path, paper: str = "a4", progress: Progress = silent
) -> list[str]:
    """Returns what the reader should be told about the print."""
    panel = round.settings.panel
    names = (
        *round.user_text,
        *vars(round.identity).values(),
        *panel.targets,
        *(a.name for a in panel.analytes),
    )
    unprintable = glyph_warnings(names)
    pages = Pages(
        "Retest protocol" if round.is_retest else "Pooling protocol",
        round_stamp(round),
        paper,
        round.identity,
    )
    pages.text(round_sentence(plan, round), LEAD)
    if remarks := round_remarks(plan, round):
        pages.text(" ".join(remarks))
    pages.add(*(boxed(warning, pages.width) for warning in (*round_warnings(plan, round), *unprintable)))
    _setting_up(pages, round)
    slips = _slips(pages.width)
    has_room = not round.is_retest and pages.add_first_fitting([slips], pages.count)
    _pipetting(pages, round, part(progress, 0, 0.5))
    if not has_room:
        pages.together(*slips)
    if round.settings.channels > 1:
        _sample_list(pages, round)
    pages.heading("The run")
    if facts := identity_facts(round.identity):
        pages.table(facts, LONG_FACTS)
    pages.table(bench_facts(round), FACTS)
    if round.is_retest:
        pages.text(f"This is round {round.number} of the run that began as plan {plan.id}.")
    else:
        add_validation(pages, plan)
    pages.write(path, part(progress, 0.5, 1))
    return unprintable


def _setting_up(pages: Pages, round: Round) -> None:
    form = round.pool_format
    pages.heading("Materials")
    for item in materials(round):
        pages.text(item, bullet="☐")
    pages.heading("Procedure")
    for number, step in enumerate(procedure(round), 1):
        pages.text(step, bullet=f"{number}.")
    marks: dict[str, dict[Well, Mark]] = {name: {} for name in round.pool_plates}
    for name, (plate, well) in zip(round.pool_ids, round.pool_positions, strict=True):
        marks[plate][well] = Mark(name)
    for control in round.controls:
        marks[control.position.plate][control.position.well] = Mark(
            control.id, PALE_AMBER, True, control.id[:3]
        )
    pages.heading(f"Pool {form.noun}s" if len(marks) > 1 else f"Pool {form.noun}")
    pages.add(*plate_maps(marks.items(), form, pages.width, (max(30, cell_for(round.pool_ids)), 13)))
    if round.controls:
        pages.heading("Controls")
        rows = [[f"☐ {c.id}", str(c.position), c.name, control_content(round, c)] for c in round.controls]
        pages.table([["Control", form.place_noun.title(), "Kind", "Content"], *rows], Look(bold=(1,)))


def _slips(width: float) -> list[Block]:
    header = ["Sample", "Pool", "What happened: skipped, wrong well and which, or empty tube"]
    blank = table([header, *[["", "", ""]] * 4], width, Look(spacing=7))
    return [heading("Slips", width), blank, Signatures(("Operator", "Checked by"), width)]


def _pipetting(pages: Pages, round: Round, progress: Progress) -> None:
    samples, width, note = round.samples, pages.width, list_sentence(round)
    members: dict[str, list[int]] = {name: [] for name in round.source_plates}
    for sample, position in enumerate(samples.positions):
        members[position.plate].append(sample)
    lines: dict[str, list[Line]] = {name: [] for name in members}
    for line in pipetting_lines(round, part(progress, 0, 0.5)):
        lines[line.plate].append(line)
    stepwise = Steps(round).draw.stepwise
    if round.is_retest:
        # Its few tubes are strewn over the plates, so small maps show where to pull them.
        pulled = [
            (name, {samples.positions[s].well: Mark("●") for s in own}) for name, own in members.items()
        ]
        pages.add(heading("Pipetting list", width), *plate_maps(pulled, round.source_format, width, (9, 9)))
        pages.add(
            text(note, width, SMALL),
            _list(round, [x for own in lines.values() for x in own], stepwise, width),
        )
        return
    for number, (name, own) in enumerate(members.items()):
        progress(0.5 + number / len(members) / 2, "Laying out the pages")
        marks = id_marks([samples.positions[s].well for s in own], [samples.ids[s] for s in own])
        blocks = [
            heading(f"Pipetting list: {name}", width),
            *plate_maps(
                [("", marks)],
                round.source_format,
                width,
                (cell_for((m.text for m in marks.values()), 40), _WELL_HEIGHT),
            ),
        ]
        if listed := lines.pop(name):
            blocks += [text(note, width, SMALL), _list(round, listed, stepwise, width)]
        pages.together(*blocks)


def _list(round: Round, lines: list[Line], stepwise: bool, width: float) -> Block:
    single, barcodes = round.settings.channels == 1, _barcodes(round)
    columns = {"Plate": [line.plate for line in lines]} if round.is_retest else {}
    columns["From"] = [line.wells for line in lines]
    columns["Sample" if single else "Samples"] = [line.samples for line in lines]
    if barcodes and single:
        columns["Barcode"] = [barcodes[line.sample] for line in lines]
    if stepwise:
        columns["Draw (µL)"] = [f"{line.draw_ul:g}" for line in lines]
    columns["Into"] = [line.into for line in lines]
    look = Look((1, 2), _LIST_SIZES, spacing=_LIST_SPACING, bold=(list(columns).index("From"),))
    return table([list(columns), *zip(*columns.values(), strict=True)], width, look)


def _sample_list(pages: Pages, round: Round) -> None:
    """A stroke names only its first and last sample, so this has what the maps have no room for."""
    samples, barcodes = round.samples, _barcodes(round)
    if not barcodes and cell_for(samples.ids) * round.source_format.columns < pages.width - 12:
        return
    columns = {"Well": list(map(str, samples.positions)), "Sample": list(samples.ids)}
    if barcodes:
        columns["Barcode"] = list(barcodes)
    pages.heading("Samples")
    pages.table(
        [list(columns), *zip(*columns.values(), strict=True)], Look(range(1, 6), _LIST_SIZES, spacing=0.6)
    )


def _barcodes(round: Round) -> tuple[str, ...]:
    """None where they only repeat the ids, as after a rack scan."""
    return () if round.samples.barcodes == round.samples.ids else round.samples.barcodes
