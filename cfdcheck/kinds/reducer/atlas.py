"""The atlases of a reducer. The loss vanishes between narrowing and widening, so each has a table of its own."""

from cfdcheck.kinds.reducer.kind import Reducer
from cfdcheck.verify.atlas.design import Axis, Design, flow_axes

_ANGLE = Axis("angle", (6, 10, 15, 20, 30, 45, 60, 90, 120, 180), power=0.3)


def _design(name: str, ratio: Axis, *more: str) -> Design:
    axes = (ratio, _ANGLE, *flow_axes(reynolds=0.4, roughness=0.4))
    title, quantities = name.capitalize(), ("loss_coefficient", *more)
    return Design(name, title, quantities, axes, lambda *sizes: Reducer(1.0, *sizes), 32, surveyed=120)


# Each power spreads the end at which the bores are nearly alike, where the loss's logarithm falls fastest.
# A contraction's error bar needs the pipe's friction.
DESIGNS = (
    _design("contraction", Axis("bore_ratio", (0.4, 0.5, 0.6, 0.7, 0.8, 0.9), power=2, detail=0.7), "friction_factor"),
    _design("expansion", Axis("bore_ratio", (1.15, 1.25, 1.4, 1.6, 2, 2.5), power=-3, detail=0.7)),
)
