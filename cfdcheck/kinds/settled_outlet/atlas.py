"""The atlas of an outlet far down a turbulent row, whose opening is sized to its flow."""

from cfdcheck.case.case import Case
from cfdcheck.kinds.settled_outlet.kind import SettledOutlet
from cfdcheck.verify.atlas.design import Axis, Design, flow_axes


def _excludes(case: Case) -> str:
    assert isinstance(case.geometry, SettledOutlet)
    return "the opening's size is given" * bool(case.geometry.opening_diameter)


DESIGNS = (
    Design(
        name="settled_outlet",
        title="Outlet far down a row",
        quantities=("pressure_recovery_coefficient", "effective_friction_ratio"),
        axes=(
            Axis("spacing_over_D", (5, 10, 20, 50, 100, 200), detail=0.7),
            Axis("share", (0.005, 0.01, 0.02, 0.05, 0.1, 0.2)),
            *flow_axes(reynolds=0.7, roughness=0.5, stops=(5e3, 1e4, 2e4, 5e4, 1e5, 2e5, 5e5)),
        ),
        shape=lambda spacing, share: SettledOutlet(1.0, spacing),
        entries=64,
        excludes=_excludes,
        through_fraction=lambda spacing, share: 1 - share,
    ),
)
