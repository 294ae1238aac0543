# The standalone app: `pyinstaller --noconfirm packaging/poolplanner.spec` writes dist/poolplanner.
import shutil
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF
from PyInstaller.utils.hooks import collect_submodules

here = Path(CONF["specpath"])
root = here.parent
icon = str(root / "resources" / "icons" / "poolplanner.png")

analysis = Analysis(
    [str(here / "launcher.py")],
    pathex=[str(root)],
    datas=[
        (str(root / "resources"), "poolplanner/resources"),
        (str(root / "README.md"), "poolplanner/manual"),
        (str(root / "docs" / "*.md"), "poolplanner/manual/docs"),
        (str(root / "docs" / "images"), "poolplanner/manual/docs/images"),
        (str(root / "LICENSE"), "."),
    ],
    # Several modules are imported by name, late, so that the window starts quickly.
    hiddenimports=[
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        for path in (root / "poolplanner").rglob("*.py")
        if path.stem != "__main__"
    ]
    + collect_submodules("fontTools.ttLib.tables"),
    # None of these is used, and readline is under the GPL.
    excludes=["PySide6.QtNetwork", "hypothesis", "mypy", "pytest", "readline", "setuptools", "tkinter"],
    # numba keeps compiled kernels only for functions that have a source file.
    module_collection_mode={"poolplanner.core": "py"},
)
archive = PYZ(analysis.pure)


def program(name, **options):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, **options)


if sys.platform == "linux":
    programs = [program("poolplanner")]
else:
    # Here a program either has a console or has none, so the window gets one of its own.
    windowed = program("poolplanner-window", console=False, icon=icon)
    programs = [program("poolplanner", icon=icon), windowed]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="poolplanner")

if sys.platform == "linux":
    shutil.copytree(here / "linux", folder.name, dirs_exist_ok=True)
elif sys.platform == "darwin":
    kind = {
        "UTTypeIdentifier": "org.poolplanner.run",
        "UTTypeDescription": "PoolPlanner run",
        "UTTypeConformsTo": ["public.json"],
        "UTTypeTagSpecification": {"public.filename-extension": ["poolplan"]},
    }
    opens = {
        "CFBundleTypeName": kind["UTTypeDescription"],
        "CFBundleTypeRole": "Editor",
        "LSHandlerRank": "Owner",
        "LSItemContentTypes": [kind["UTTypeIdentifier"]],
    }
    # Left alone, the bundle would start the first program, which is the console's.
    plist = {
        "CFBundleExecutable": "poolplanner-window",
        "UTExportedTypeDeclarations": [kind],
        "CFBundleDocumentTypes": [opens],
    }
    BUNDLE(folder, name="PoolPlanner.app", icon=icon, bundle_identifier="org.poolplanner.app", info_plist=plist)
