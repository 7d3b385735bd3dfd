"""The atlas of turbulent flow in a bend."""

import numpy as np

from cfdcheck.kinds.bend.kind import Bend
from cfdcheck.verify.atlas.design import Axis, Design, flow_axes

DESIGNS = (
    Design(
        name="bend",
        title="Bend",
        quantities=("loss_coefficient", "excess_loss_coefficient"),
        axes=(
            # The loss changes fastest where the flow separates, and it swings with the angle as the vortices settle.
            Axis("R_over_D", (0.75, 0.85, 1, 1.1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7, 10), power=-0.25),
            Axis("angle", (15, 22.5, 30, 45, 60, 75, 90, 120, 150, 180), power=0.25),
            *flow_axes(reynolds=0.4, roughness=0.6),
        ),
        shape=lambda radius, angle: Bend(1.0, radius, angle),
        entries=68,
        # In a tight bend that turns far, the loss changes steeply from one case to the next.
        focus=lambda radius, angle, *flow: np.where((radius < 1.25) & (angle > 70), 1.7, 1.0),
        surveyed=880,
    ),
)
