"""The process that draws: it reads a pickled job from its input, and writes the pickled answer to its output.

If OpenGL fails, it writes nothing.
"""

import os
import pickle
import sys
from collections.abc import Sequence

from cfdcheck.errors import SetupError
from cfdcheck.process import hasten
from cfdcheck.report.drawing import Picture, Request


def _heading(request: Request) -> str:
    return request.flow.title if request.flow.converged else f"NOT CONVERGED. {request.flow.title}"


def _answer(task: str, requests: Sequence[Request]) -> object:
    from cfdcheck.report import render
    from cfdcheck.report.pieces import Piece
    from cfdcheck.report.scene import Scene
    from cfdcheck.report.views import BUILDERS

    def scenes(request: Request) -> list[Scene]:
        whole = Piece.whole(request.flow)
        return [BUILDERS[view](whole) for view in request.views]

    if task == "window":
        return render.open_window(scenes(requests[0]), _heading(requests[0]))
    if task == "page":
        from cfdcheck.report.offline import web_page

        return web_page(scenes(requests[0]), _heading(requests[0]))
    plotter = render.new_plotter()
    if plotter.render_window is None or not plotter.render_window.SupportsOpenGL():
        os._exit(1)

    def pictures(request: Request) -> list[Picture]:
        heading = _heading(request) if task == "captioned" else ""
        return [
            Picture(view, scene.title, scene.caption, render.picture(plotter, scene, heading))
            for view, scene in zip(request.views, scenes(request), strict=True)
        ]

    return [pictures(request) for request in requests]


def main() -> None:
    hasten()
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must stay out of the answer.
    try:
        answer = _answer(*pickle.load(sys.stdin.buffer))
    except ImportError as error:
        answer = SetupError(f"The pictures need a library that is missing: {error}. Run `cfdcheck doctor`.")
    except Exception as error:
        answer = SetupError(f"The pictures could not be drawn: {type(error).__name__}: {error}")
    pickle.dump(answer, output)
    output.close()
    os._exit(0)  # Tearing OpenGL down takes time, and can crash.


if __name__ == "__main__":
    main()
