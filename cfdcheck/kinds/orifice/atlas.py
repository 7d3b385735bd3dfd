"""The atlas of a square-edged plate or sleeve."""

from cfdcheck.case.case import Case
from cfdcheck.kinds.orifice.kind import Orifice
from cfdcheck.verify.atlas.design import Axis, Design, flow_axes


def _excludes(case: Case) -> str:
    assert isinstance(case.geometry, Orifice)
    return "a cone leads into the bore" * (case.geometry.inlet_angle < 180)


DESIGNS = (
    Design(
        name="orifice",
        title="Orifice",
        quantities=("loss_coefficient", "discharge_coefficient"),
        axes=(
            Axis("beta", (0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8), power=1, detail=0.6),
            # The loss falls quickly where the bore becomes long enough for the jet to meet its wall.
            Axis("t_over_bore", (0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 1, 1.5, 2, 3), power=0.3, detail=1.3),
            *flow_axes(reynolds=0.4, roughness=0.4),
        ),
        shape=lambda beta, thickness: Orifice(1.0, beta, thickness * beta),
        entries=32,
        surveyed=80,
        excludes=_excludes,
    ),
)
