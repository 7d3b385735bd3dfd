"""The import paths and names of version 0.1.0, which keep working. The package itself uses none of them."""

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from cfdcheck.moved import adapters
from cfdcheck.moved.adapters import present

MODULES = {
    "case.bundled": "reading.bundled",
    "case.fluid": "reading.fluid",
    "case.headings": "reading.headings",
    "case.irrigation": "systems.records",
    "case.kinds": "reading.geometry",
    "case.laterals": "kinds.lateral.reading",
    "case.lines": "kinds.line.reading",
    "case.load": "reading.load",
    "case.measurements": "reading.measurements",
    "case.schema": "reading.schema",
    "case.sheet": "reading.sheet",
    "case.slips": "reading.slips",
    "case.study": "reading.study",
    "case.table": "reading.table",
    "case.text": "reading.text",
    "case.units": "reading.units",
    "cli.solve_reel": "kinds.reel.output",
    "meshing.perforated": "kinds.perforated.mesh",
    "meshing.perforated_blocks": "kinds.perforated.blocks",
    "meshing.perforated_layout": "kinds.perforated.layout",
    "meshing.perforated_topology": "kinds.perforated.topology",
    "models.bends": "kinds.bend.handbook",
    "models.coils": "kinds.coil.handbook",
    "models.dayton": "kinds.bend.dayton",
    "models.epanet": "systems.epanet",
    "models.gravity_and_air": "kinds.bend.gravity_and_air",
    "models.lateral": "systems.lateral",
    "models.lateral_summary": "systems.lateral_summary",
    "models.line": "systems.line",
    "models.line_losses": "systems.line_losses",
    "models.outlet_balance": "systems.outlet_balance",
    "models.pipe_run": "systems.pipe_run",
    "models.pivot": "systems.pivot",
    "models.reel": "systems.reel",
    "models.reel_loss": "kinds.reel.loss",
    "models.roots": "systems.roots",
    "models.thesis_rig": "kinds.bend.thesis_rig",
    "models.variable_mass": "kinds.perforated.variable_mass",
    "post.coil": "kinds.coil.measure",
    "post.perforated": "kinds.perforated.measure",
    "post.perforated_row": "kinds.perforated.row",
    "post.thrust": "kinds.bend.thrust",
    "solver.holes": "kinds.perforated.flow",
    "verify.reel": "kinds.reel.runs",
}
"""Each old path is another name for the module that it became."""


def _in(module: str, names: str) -> dict[str, str | Callable[[str], Any]]:
    return {name: f"{module}.{name}" for name in names.split()}


NAMES: dict[str, dict[str, str | Callable[[str], Any]]] = {
    "case.geometry": {
        **dict.fromkeys(("Pipe", "Bend", "BendPair", "Coil", "Perforated", "Reel"), adapters.plain_record),
        "Shape": "case.shape.Shape",
        "Geometry": "case.shape.Geometry",
    },
    "case.limits": {
        "BEND_RADIUS": adapters.ends("bend", "bend_radius"),
        "BEND_ANGLE": adapters.ends("bend", "angle"),
        "SPACER": adapters.ends("bend_pair", "spacer"),
        **{key.upper(): adapters.ends("coil", key) for key in ("coil_radius", "pitch", "turns")},
        **{key.upper(): adapters.ends("perforated", key) for key in ("hole_count", "hole_diameter", "hole_spacing")},
        "WALL_THICKNESS": adapters.ends("perforated", "wall_thickness"),
    },
    "cli.calc_irrigation": {"Solved": lambda _: object},
    "cli.calc_sheets": {
        **_in("systems.result", "Cell Measured Columns Sheet"),
        **{f"{kind}_sheet": f"kinds.{kind}.calculator.{kind}_sheet" for kind in ("lateral", "pivot", "line")},
    },
    "cli.own_formula": _in("moved.adapters", "own_models"),
    "kinds.bend.gravity_and_air": {"AIR_DENSITY": "reading.extras.AIR_DENSITY"},
    "kinds.coil.measure": _in("moved.adapters", "coil_quantities"),
    "kinds.lateral.reading": {
        **_in("kinds.lateral.pipe", "DIAMETER ROUGHNESS LENGTH SECTION_KEYS"),
        **_in("kinds.lateral.pipe", "check_wall check_rise"),
        **_in("kinds.pivot.reading", "PIVOT_TABLES read_pivot"),
    },
    "kinds.perforated.flow": {
        **_in("moved.adapters", "grad_div"),
        "is_like": "kinds.perforated.flow._is_like",
        "slower_friction": "kinds.perforated.flow._slower_friction",
    },
    "kinds.perforated.mesh": {
        "perforated_mesh": "kinds.perforated.mesh.build_mesh",
        "perforated_cell_counts": "kinds.perforated.mesh.cell_counts",
    },
    "kinds.reel.output": {"write_reel": "kinds.reel.output.write", "print_layers": "kinds.reel.output.print_result"},
    "kinds.reel.runs": {"simulate_reel": "verify.simulate.simulate"},
    "meshing.centreline": {
        **_in("moved.adapters", "is_mirrored pieces"),
        "coil_rotation": "kinds.coil.kind.coil_rotation",
    },
    "post.losses": _in("moved.adapters", "is_developed_coil curved_length"),
    "post.swept": _in("moved.adapters", "quantities warnings"),
    "reading.geometry": {
        "Kind": "kinds.kind.GeometryKind",
        "KINDS": "kinds.registry.GEOMETRIES",
        "kind_of": lambda _: lambda geometry: present("kinds.registry.kind_of")(geometry).name,
        "least_pitch": "kinds.coil.kind.least_pitch",
    },
    "reading.load": {
        "THROUGH_FRACTION": lambda _: present("kinds.perforated.kind.KIND").flow_keys["through_fraction"],
        "CALCULATOR_KINDS": lambda _: ("lateral", "pivot", "line"),
    },
    "kinds.line.reading": _in("kinds.line.fittings", "VALVE_TYPES"),
    "report.findings": {**_in("report.tally", "FINDINGS"), **_in("moved.adapters", "overview")},
    "report.framing": _in("moved.adapters", "hole_stations window section_stations viewpoint"),
    "report.model_plots": _in("kinds.reel.figures", "plot_reel pulled_out_grid"),
    "report.views": dict.fromkeys(("wall_pressure", "slices", "streamlines", "vortices", "mesh"), adapters.view),
    "solver.native": _in("moved.adapters", "compile_expression"),
    "solver.closures.sst": {
        **_in("solver.closures.k_omega", "KAPPA BETA_STAR SIGMA_OMEGA BETA CR2"),
        **dict.fromkeys(("SIGMA_K", "GAMMA"), adapters.of_sst),
    },
    "verify.closure_error": {
        **_in("moved.adapters", "Bias stated_share closure_uncertainty"),
        "SEPARATING_RADIUS": lambda _: 1.5,
    },
    "verify.published": {
        **_in("kinds.pipe.evidence", "EL_KHOURY YAO PRANDTL NIKURADSE"),
        **_in("kinds.bend.evidence", "SUDO SUDO_EXIT"),
        **_in("kinds.coil.evidence", "COLLINS_DENNIS CURVED_PIPE"),
        **_in("kinds.perforated.evidence", "KADDAH BASSETT HOLE_LENGTH HOLES TEE_RUN_LOSS"),
        **_in("moved.adapters", "PipeFriction validation_case"),
        "SMOOTH_PIPES": adapters.pipes("SMOOTH", "BY_LAW"),
        "ROUGH_PIPES": adapters.pipes("ROUGH"),
        "PIPE_PROFILES": "kinds.pipe.evidence.PROFILES",
        "LAMINAR_COILS": "kinds.coil.evidence.LAMINAR",
    },
    "verify.refit": {"STUDIES": adapters.fitted_studies},
    "verify.trial": {
        **_in("moved.adapters", "single_bend"),
        "USUAL_QUANTITY": adapters.usual_quantities,
        **_in("kinds.bend_pair.trial", "TWO_SINGLE_BENDS twice_single"),
    },
}
"""The names that have left a module, by its present path: where each went, or a function that makes it."""


CALLS: dict[str, dict[str, Callable[[Any], Any]]] = {
    "meshing.swept": dict.fromkeys(("swept_mesh", "swept_cell_counts"), adapters.with_route),
    "post.losses": {"loss_quantities": adapters.with_own_length},
    "verify.estimate": {"estimates": adapters.without_bias},
}
"""The functions whose arguments have changed, each with the wrapper that lets it take the old ones too."""


def _keep_names(module: ModuleType) -> None:
    path = module.__name__.removeprefix("cfdcheck.")
    for name, wrapper in CALLS.get(path, {}).items():
        setattr(module, name, wraps(getattr(module, name))(wrapper(getattr(module, name))))
    names = NAMES.get(path, {})

    def __getattr__(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        found = names[name]
        return vars(module).setdefault(name, present(found) if isinstance(found, str) else found(name))

    vars(module)["__getattr__"] = __getattr__


class _WithOldNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _keep_names(module)


class _OldPaths:
    """A finder, and the loader of the modules that have no file."""

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "cfdcheck" or not (old in MODULES or old in NAMES or old in CALLS):
            return None
        if (spec := PathFinder.find_spec(name, path)) is None:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if old not in MODULES and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _WithOldNames(name, spec.loader.path)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new := MODULES.get(module.__name__.removeprefix("cfdcheck.")):
            sys.modules[module.__name__] = import_module(f"cfdcheck.{new}")
        else:
            _keep_names(module)
            vars(module)["__all__"] = list(NAMES[module.__name__.removeprefix("cfdcheck.")])


def keep_old_paths() -> None:
    sys.meta_path.insert(0, _OldPaths())
