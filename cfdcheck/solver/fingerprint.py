"""A digest of everything that a solved flow depends on, apart from its problem. Nothing is imported to find it."""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

PACKAGE = Path(__file__).parents[1]

# The distributions that may supply each module. dolfinx fixes the versions of UFL, Basix and FFCx only in part.
_LIBRARIES = {
    "dolfinx": ("dolfinx-solver-real", "fenics-dolfinx"),
    "ufl": ("fenics-ufl",),
    "basix": ("fenics-basix",),
    "ffcx": ("fenics-ffcx",),
    "gmsh": ("gmsh",),
}
# Reading the imports with `ast` would add a tenth of a second to every solve.
_IMPORT = re.compile(r"\n *(?:from cfdcheck([\w.]*) import (\([^)]*\)|.*)|import cfdcheck([\w.]*))")
# These lead to every kind and every stage, and compute nothing.
_DIRECTORIES = ("__init__.py", "kinds/registry.py")
# A kind's record imports these to read and label itself. What it has read is part of the problem.
_DESCRIPTIONS = ("reading/", "kinds/kind.py", "kinds/names.py", "kinds/quantities.py")


def sources(package: Path = PACKAGE) -> dict[str, str]:
    """By path: the text of solver/, meshing/, each kind's record, mesh and flow, and all that they import."""
    files = set(_files(package))
    names = [name for name in files if name.startswith(("solver/", "meshing/"))]
    for kind in (name.removesuffix("flow.py") for name in files if re.fullmatch(r"kinds/\w+/flow\.py", name)):
        names += files & {f"{kind}{part}.py" for part in ("flow", "mesh", "kind")}
    found: dict[str, str] = {}
    while names:
        name = names.pop()
        if name in found or name in _DIRECTORIES:
            continue
        found[name] = (package / name).read_text(encoding="latin-1")
        passed_over = _DESCRIPTIONS if name.endswith("/kind.py") else ()
        names += (each for each in _imported(found[name]) & files if not each.startswith(passed_over))
    return dict(sorted(found.items()))


def solver_digest(package: Path = PACKAGE) -> str:
    inputs = (sources(package), [_installed(module) for module in _LIBRARIES])
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:12]


def _files(folder: Path, prefix: str = "") -> Iterator[str]:
    for entry in list(os.scandir(folder)):
        if entry.is_dir() and entry.name != "__pycache__":
            yield from _files(folder / entry.name, f"{prefix}{entry.name}/")
        elif entry.is_file() and not entry.name.startswith("."):
            yield prefix + entry.name


@cache
def _imported(text: str) -> set[str]:
    """The files that its imports may mean."""
    found = set()
    for origin, members, whole in _IMPORT.findall("\n" + text):
        for module in (origin or whole, *(f"{origin}.{member}" for member in re.findall(r"\w+", members))):
            if stem := module.lstrip(".").replace(".", "/"):
                found |= {f"{stem}.py", f"{stem}/__init__.py"}
    return found


def _installed(module: str) -> str:
    for distribution in _LIBRARIES[module]:
        with suppress(metadata.PackageNotFoundError):
            return metadata.version(distribution)
    # A build from source may leave no record of its version.
    spec = find_spec(module)
    return f"of {Path(spec.origin).stat().st_mtime}" if spec and spec.origin else "absent"
