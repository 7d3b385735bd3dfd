"""Settings for a process of the project's own. A caller's process is left as it is."""

import atexit
import gc


def hasten() -> None:
    """Imports and forms make many objects that last. Searching them for cycles would take a tenth of a short run."""
    gc.set_threshold(50_000)
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
