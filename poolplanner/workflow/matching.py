"""From a file's readings by well or by pool id to the wells of one round."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from poolplanner.core.errors import InputError, RiskError
from poolplanner.files.readers import results
from poolplanner.files.readers.blocks import plate_number
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.files.readers.readings import way_out
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.entries import ONLY_TARGET, Import, Reading, Source
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.sample_names import parse_sample_name
from poolplanner.words import counted, listed

_LOOSE_POOL = re.compile(r"(?:pool[ _#-]*)?([a-z]*?)[ _#-]*0*([0-9]+)", re.IGNORECASE)
_OUR_PLATES = ("pools", "retest", "round")


@dataclass(frozen=True, eq=False)
class _Part:
    """One plate of a file."""

    file: results.Results
    plate: results.Plate

    @property
    def name(self) -> str:
        return f"{self.file.document.name} ({self.plate.description})"


def matched(round: Round, files: Sequence[results.Results], plate: str | None, force: bool) -> list[Import]:
    """An import for each file. `plate` is the plate that the user says they hold."""
    chosen = None if plate is None else _plate_named(round, plate)
    if plate is not None and chosen is None:
        raise AmbiguousError(f'The plan has no plate "{plate}".', "plate", round.pool_plates)
    parts = [part for file in files for part in _parts(round, file, chosen)]
    by_well = [part for part in parts if not part.plate.by_pool]
    named = {part: own for part in by_well if (own := _plate_by_sample_names(round, part, chosen))}
    plates, warnings = _plates(round, [part for part in by_well if part not in named], chosen)
    plates |= named
    for part in (part for part in parts if part not in named):
        _require_own_plate(round, part, plates.get(part) or chosen, force)
    seen: dict[tuple[str, Position], tuple[_Part, Reading]] = {}
    imports = [
        _import(round, [part for part in parts if part.file is file], plates, seen, warnings)
        for file in files
    ]
    wanted = round.well_ids if round.has_readings else set(round.pool_positions)
    if not any(position in wanted for _, position in seen):
        raise InputError(
            f"{parts[0].name} has no reading for any pool of plan {round.id}. Check that it is the right file."
        )
    return imports


def well_id_of(round: Round, text: str) -> str | None:
    """The pool or control that `text` names: its id in any case, or loosely, as in "Pool 7", "P07" or "7"."""
    if (ours := parse_sample_name(text)) and round.answers_to(ours.plan_id):
        text = ours.well_id
    if name := text if text in round.positions else round.ids_by_key.get(text.casefold()):
        return name
    if (loose := _LOOSE_POOL.fullmatch(text.strip())) is None:
        return None
    prefixes = [loose[1]] if loose[1] else ["", round.pool_ids[0].rstrip("0123456789")]
    names = (round.ids_by_key.get(f"{prefix}{loose[2]}".casefold()) for prefix in prefixes)
    return next(filter(None, names), None)


def _parts(round: Round, file: results.Results, chosen: str | None) -> list[_Part]:
    plates = [plate for plate in file.plates if plate.readings]
    if not plates:
        raise InputError(
            f"{file.document.name}: every value is empty, so there is nothing to decode. Fill in the readings first."
        )
    if chosen is not None and len(file.plates) > 1:
        plates = [plate for plate in plates if _plate_named(round, plate.name) == chosen]
        if len(plates) != 1:
            raise file.which()
    labels = [(plate.sheet.name, plate.name) for plate in plates if plate.name]
    if len(plates) > len(round.pool_plates) or len(set(labels)) < len(labels):
        raise file.which()  # They are several reads of one plate.
    return [_Part(file, plate) for plate in plates]


def _plate_named(round: Round, label: str) -> str | None:
    own = next((name for name in round.pool_plates if name.casefold() == label.strip().casefold()), None)
    number = plate_number(label)
    return own or (round.pool_plates[number - 1] if number and number <= len(round.pool_plates) else None)


def _plate_by_sample_names(round: Round, part: _Part, chosen: str | None) -> str | None:
    """The plate whose set-up sheet named the part's wells, if one did. Each name must be in its own well."""
    plate = None
    for well, text in part.plate.sample_names.items():
        if parse_sample_name(text) is None:
            continue
        position = round.positions.get(well_id_of(round, text) or "")
        if position is None:
            raise InputError(
                f'{part.name}: well {well} is named "{text}", which plan {round.id} does not have.'
            )
        plate = plate or chosen or position.plate
        if position != Position(plate, well):
            raise InputError(
                f'{part.name}: {plate} {well} is named "{text}", but plan {round.id} has that in {position}. '
                f"Check the plate's set-up in the instrument, and export the results again."
            )
    return plate


def _is_ours(label: str) -> bool:
    return label.casefold().startswith(_OUR_PLATES)


def _plates(round: Round, parts: list[_Part], chosen: str | None) -> tuple[dict[_Part, str], list[str]]:
    """The round's plate for each part that goes by wells, and a warning if that was a guess."""
    names = round.pool_plates
    if chosen is not None or len(names) == 1 or not parts:
        return dict.fromkeys(parts, chosen or names[0]), []
    # Instruments call every plate "Plate 1", so that name counts only where it tells the parts apart.
    for labels, always_meant in (
        ([part.plate.name for part in parts], False),
        ([part.plate.sheet.name for part in parts], False),
        ([part.file.document.name for part in parts], True),
    ):
        plates = [plate for label in labels if (plate := _plate_named(round, label))]
        if len(set(plates)) == len(parts) and (len(parts) > 1 or always_meant or _is_ours(labels[0])):
            return dict(zip(parts, plates, strict=True)), []
    if len(parts) == len(names):
        order = listed([f"{part.name} as {name}" for part, name in zip(parts, names, strict=True)], 4)
        return dict(zip(parts, names, strict=True)), [f"The plates were taken in the order given: {order}."]
    if len(parts) > 1:
        raise InputError(
            f"The plan has {counted(len(names), 'plate')}, but these are {len(parts)} that do not say which they "
            f'are. Import them one at a time, or put the plate in each file\'s name, as in "{names[-1]}".'
        )
    own = _plate_named(round, parts[0].plate.name) if parts[0].plate.name_from_column else None
    if own is not None and own != names[0]:
        return {parts[0]: own}, []
    question = f"The plan has {len(names)} plates. Which of them is {parts[0].file.document.name}?"
    raise AmbiguousError(question, "plate", names)


def _require_own_plate(round: Round, part: _Part, taken_as: str | None, force: bool) -> None:
    """Refuse to take a plate for another than its file says."""
    label = part.plate.name
    if force or taken_as is None or not (part.plate.name_from_column or _is_ours(label)):
        return
    own = _plate_named(round, label)
    if own != taken_as and (own is not None or (_is_ours(label) and plate_number(label))):
        raise RiskError(f'{part.name} says that it holds plate "{label}", not {taken_as}.', field="plate")


def _import(
    round: Round,
    parts: list[_Part],
    plates: dict[_Part, str],
    seen: dict[tuple[str, Position], tuple[_Part, Reading]],
    warnings: list[str],
) -> Import:
    """`seen` collects the readings of all the files, which must not contradict each other."""
    readings: dict[str, dict[Position, Reading]] = {target: {} for target in round.targets}
    for part in parts:
        for target, series in zip(round.targets, part.plate.series, strict=True):
            for found in series.readings:
                position = _position(round, found, plates.get(part, ""))
                if (reading := _reading(round, found, position)) is None:
                    continue
                other, first = seen.setdefault((target, position), (part, reading))
                if first != reading and position in round.well_ids:
                    name = round.well_ids[position]
                    raise found.error(
                        f"{name} already has another reading in {other.name}. Import one of them."
                    )
                readings[target][position] = reading
    file, passed_over = parts[0].file, _other_targets(round, parts, plates)
    has_analytes = ONLY_TARGET not in round.targets
    return Import(
        (Source(file.document.name, file.document.sha256, listed([p.plate.description for p in parts], 2)),),
        readings,
        by_position=not all(part.plate.by_pool for part in parts),
        target="" if has_analytes else parts[0].plate.series[0].target,
        warnings=(*file.warnings, *warnings, *([] if has_analytes else passed_over)),
        remarks=(*file.remarks, *(passed_over if has_analytes else [])),
    )


def _position(round: Round, found: results.Reading, plate: str) -> Position:
    if not found.pool:
        assert found.well is not None
        if not round.pool_format.holds(found.well):
            raise found.error(f"the plan's {round.pool_format.size}-well plates have no well {found.well}.")
        return Position(plate, found.well)
    if (name := well_id_of(round, found.pool)) is None:
        raise found.error(f'plan {round.id} has no pool "{found.pool}". Check that these are its results.')
    position = round.positions[name]
    if found.well not in (None, position.well):
        problem = f"{name} is given in well {found.well}, but plan {round.id} has it in {position}."
        raise found.error(f"{problem} Check that these are its results.")
    return position


def _reading(round: Round, found: results.Reading, position: Position) -> Reading | None:
    """None for nonsense in a well that the plan leaves empty."""
    if found.flag:
        return Reading(None, found.flag)
    name = round.well_ids.get(position)
    aliquots = None if name is None else round.most_aliquots.get(name)
    for value in (found.value, *found.replicates):
        if fault := round.settings.assay.model.fault(value, aliquots):
            if name is None:
                return None
            advice = f"Correct it, or {way_out(round.settings.assay.model.cell_scale)}"
            raise found.error(f"{name} in well {position.well}: {fault}. {advice}")
    return Reading(found.value, replicates=tuple(found.replicates))


def _other_targets(round: Round, parts: list[_Part], plates: dict[_Part, str]) -> list[str]:
    """A sentence on each target that the file shows in a pool, but that was not read."""
    pools: dict[str, list[str]] = {}
    for part in parts:
        for target, detected in part.plate.others.items():
            for found in detected:
                at = found.well and round.well_ids.get(Position(plates.get(part, ""), found.well))
                if (name := well_id_of(round, found.pool) if found.pool else at) in round.most_aliquots:
                    pools.setdefault(target, []).append(name)
    return [
        f'{parts[0].file.document.name} also detects "{target}" in {counted(len(names), "pool")} '
        f"({listed(names, 4)}), which these calls leave out. Name it in the plan as an analyte or as the "
        f"internal control to have it used."
        for target, names in pools.items()
    ]
