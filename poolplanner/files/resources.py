"""Finding the fonts, icons, example and manual that ship with the program."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def resource(*parts: str) -> Path:
    """A wheel carries `resources` inside the package; a checkout has it beside the package."""
    packaged = _PACKAGE / "resources"
    return (packaged if packaged.is_dir() else _PACKAGE.parent / "resources").joinpath(*parts)


def manual_folder() -> Path:
    """The folder that has README.md and `docs`: `manual` inside a wheel's package, or the checkout itself."""
    packaged = _PACKAGE / "manual"
    return (packaged if packaged.is_dir() else _PACKAGE.parent).resolve()
