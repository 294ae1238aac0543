"""What a multiplex assay looks for."""

from collections.abc import Iterable
from dataclasses import dataclass

from poolplanner.core.errors import InputError


def target_key(name: str) -> str:
    """Names of targets match whatever their case and spacing."""
    return "".join(name.split()).casefold()


@dataclass(frozen=True)
class Analyte:
    """Something that a sample can be positive for, and the targets of which any one finds it."""

    name: str
    targets: tuple[str, ...]

    def __post_init__(self) -> None:
        if not self.targets or not all(map(str.strip, (self.name, *self.targets))):
            raise InputError(
                f'An analyte is written NAME or NAME=TARGET,TARGET, with no part empty, unlike "{self}".',
                field="analytes",
            )

    def __str__(self) -> str:
        return self.name if self.targets == (self.name,) else f"{self.name}={','.join(self.targets)}"

    @classmethod
    def parse(cls, text: str) -> "Analyte":
        """From NAME or NAME=TARGET,TARGET."""
        name, equals, targets = (part.strip() for part in text.partition("="))
        return cls(name, tuple(target.strip() for target in targets.split(",")) if equals else (name,))


@dataclass(frozen=True)
class Panel:
    """With no `analytes`, a run is read on one target. Every pool must show the `internal_control`."""

    analytes: tuple[Analyte, ...] = ()
    internal_control: str | None = None

    def __post_init__(self) -> None:
        if self.internal_control is not None and not self.internal_control.strip():
            raise InputError("The internal control needs the name of its target.", field="internal_control")
        _require_distinct((analyte.name for analyte in self.analytes), "analyte")
        for analyte in self.analytes:
            control = [] if self.internal_control is None else [self.internal_control]
            _require_distinct([*analyte.targets, *control], "target")

    def __bool__(self) -> bool:
        return bool(self.analytes or self.internal_control)

    @property
    def targets(self) -> tuple[str, ...]:
        """Every target that the panel names, once, with the internal control last."""
        names = [target for analyte in self.analytes for target in analyte.targets]
        names += [self.internal_control] if self.internal_control else []
        spelling = {target_key(name): name for name in reversed(names)}
        return tuple(dict.fromkeys(spelling[target_key(name)] for name in names))


def _require_distinct(names: Iterable[str], kind: str) -> None:
    seen: set[str] = set()
    for name in names:
        if target_key(name) in seen:
            raise InputError(f'The panel names the {kind} "{name}" twice.', field="analytes")
        seen.add(target_key(name))
