"""Drawing scenes with pyvista: as pictures, or in a window."""

import math
import textwrap

import numpy as np
import pyvista as pv
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from cfdcheck.report import style
from cfdcheck.report.scene import Scale, Scene

_WIDTH, _TALLEST = 7.5, 4.6  # inches
_PIXELS_PER_INCH = 240  # more than the picture has, which smooths its edges
_VIEW_ANGLE = 30.0  # degrees: VTK's own, in Python and in the browser


def stage(plotter: pv.Plotter, scene: Scene, line_scale: float = 1.0) -> None:
    """Put the scene's surfaces in the plotter, in place of what it held."""
    plotter.clear_actors()
    plotter.set_background("white")
    for layer in scene.layers:
        if not layer.surface.n_points:
            continue
        surface = layer.surface.copy(deep=False)
        surface.clear_data()
        colouring: dict = {"color": layer.colour}
        if layer.values is not None and scene.scale:
            surface["value"] = layer.values
            colouring = {
                "scalars": "value",
                "cmap": scene.scale.colour_map,
                "clim": (scene.scale.low, scene.scale.high),
            }
        if layer.shaded:
            surface = surface.compute_normals(cell_normals=False, split_vertices=True, feature_angle=40)
        actor = plotter.add_mesh(
            surface,
            opacity=layer.opacity,
            line_width=layer.line_width * line_scale,
            # Mild shading gives the shape, and leaves the colours close to those of the scale.
            lighting=layer.shaded,
            ambient=0.62 if layer.shaded else 0,
            diffuse=0.38 if layer.shaded else 1,
            show_scalar_bar=False,
            render=False,
            **colouring,
        )
        actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()  # A mesh's edges lie in its surface.
        actor.prop.interpolation = "phong" if layer.shaded else "flat"


def stage_for_turning(plotter: pv.Plotter, scene: Scene) -> None:
    """Stage a scene in perspective, with its labels as shapes that turn with it."""
    stage(plotter, scene)
    low, high = scene.extent()
    size = max(0.62 * (high - low)[0], (high - low)[1])
    for label in scene.labels:
        text = pv.Text3D(label.text, depth=0)
        letter = 0.032 * size
        lines = label.text.count("\n") + 1
        text.points = label.position + (text.points * letter * lines / np.ptp(text.points[:, 1])) @ scene.axes
        plotter.add_mesh(text, color=style.INK, lighting=False, render=False)
    centre = (low + high) / 2 @ scene.axes
    distance = 0.58 * size / math.tan(math.radians(_VIEW_ANGLE / 2)) + (high - low)[2] / 2
    plotter.camera_position = [centre + distance * scene.axes[2], centre, scene.axes[1]]
    plotter.reset_camera_clipping_range()


def new_plotter(off_screen: bool = True) -> pv.Plotter:
    plotter = pv.Plotter(off_screen=off_screen, lighting="none", window_size=[1280, 800], title="cfdcheck")
    plotter.add_light(pv.Light(light_type="headlight"))
    plotter.disable_anti_aliasing()
    return plotter


def picture(plotter: pv.Plotter, scene: Scene, heading: str = "") -> bytes:
    """A PNG file. With a heading, it also carries its caption, so that it can stand alone."""
    low, high = scene.extent()
    margin = 0.035 * (high - low)[:2].max()
    low, high = low - margin, high + margin
    width, height, depth = high - low
    inches = min((_WIDTH - (1.2 if scene.scale else 0.2)) / width, _TALLEST / height)

    stage(plotter, scene, line_scale=_PIXELS_PER_INCH / 130)
    plotter.window_size = [max(16, round(side * inches * _PIXELS_PER_INCH)) for side in (width, height)]
    centre = (low + high) / 2 @ scene.axes
    plotter.camera_position = [centre + 2 * max(depth, width) * scene.axes[2], centre, scene.axes[1]]
    plotter.camera.parallel_projection, plotter.camera.parallel_scale = True, height / 2
    plotter.reset_camera_clipping_range()
    plotter.render()
    image = plotter.screenshot(return_img=True)
    if image is None or image.min() == image.max():
        raise RuntimeError("OpenGL drew nothing")

    caption = textwrap.fill(scene.caption, 115) if heading else ""
    with style.figure(_WIDTH, max(height * inches, 2.5) + 0.45 + (0.7 if heading else 0)) as figure:
        axes = figure.subplots()
        axes.imshow(image, extent=(low[0], high[0], low[1], high[1]), interpolation="hanning")
        axes.set_axis_off()
        for label in scene.labels:
            x, y, _ = scene.axes @ label.position
            axes.text(
                x, y, label.text, ha="center", va="center", path_effects=[withStroke(linewidth=3, foreground="w")]
            )
        if scene.in_metres:
            _ruler(axes, low[0] + margin, low[1], width)
        if scene.scale:
            colour_bar(figure, scene.scale, ax=axes, panchor=False, aspect=22, shrink=0.9)
        if heading:
            figure.suptitle(style.shorten(f"{scene.title}: {heading}", 75), x=0.01, ha="left", weight="bold", size=10)
            figure.supxlabel(caption, x=0.01, ha="left", size=8.5)
        return style.png_of(figure)


def colour_bar(figure: Figure, scale: Scale, **placing: object) -> None:
    colours = ScalarMappable(Normalize(scale.low, scale.high), scale.colour_map)
    figure.colorbar(colours, label=scale.label, extend=scale.extend, **placing)  # type: ignore[arg-type]


def _ruler(axes: Axes, left: float, level: float, width: float) -> None:
    power = 10 ** math.floor(math.log10(width / 4))
    length = max(step * power for step in (1, 2, 5) if step * power <= width / 4)
    axes.plot(
        [left, left + length], [level, level], color=style.INK, marker="|", clip_on=False, scalex=False, scaley=False
    )
    text = f"{length:g} m" if length >= 1 else f"{length * 1e3:g} mm"
    axes.annotate(text, (left + length / 2, level), (0, -5), textcoords="offset points", ha="center", va="top", size=9)


def open_window(scenes: list[Scene], heading: str) -> bool:
    """Show the scenes, one for each number key, until the window is closed. False if there is no screen."""
    plotter = new_plotter(off_screen=False)
    window = plotter.render_window
    if window is None or window.GetClassName() in ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow"):
        return False
    keys = "    ".join(f"{number}: {scene.title}" for number, scene in enumerate(scenes, 1)) + "    q: close"

    def show(scene: Scene) -> None:
        for title in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(title, render=False)
        stage_for_turning(plotter, scene)
        if scale := scene.scale:
            mapper = next(actor.mapper for actor in plotter.actors.values() if actor.mapper.scalar_visibility)
            placing = {"position_x": 0.3, "position_y": 0.045, "width": 0.4, "height": 0.07}
            plotter.add_scalar_bar(scale.label + "\n", mapper=mapper, color=style.INK, fmt="%.4g", **placing)
        # VTK, too, would read text between dollar signs as mathematics.
        title = f"{scene.title}: {heading}".replace("$", r"\$").replace("|", r"\|")
        caption = f"{style.shorten(title)}\n{textwrap.fill(scene.caption, 120)}"
        plotter.add_text(caption, position="upper_left", font_size=8, color=style.INK, render=False)
        plotter.add_text(keys, position="lower_left", font_size=8, color=style.INK, render=False)
        plotter.camera.Dolly(0.8)  # to leave room for the text
        plotter.reset_camera_clipping_range()
        plotter.render()

    for number, scene in enumerate(scenes, 1):
        plotter.add_key_event(str(number), lambda scene=scene: show(scene))
    # VTK's own use of the key 3 is to switch to stereo.
    window.AddObserver("StartEvent", lambda *_: window.StereoRenderOff())
    show(scenes[0])
    plotter.show()
    return True
