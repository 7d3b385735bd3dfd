"""Running cfdcheck as a user would, with its cost."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from cfdcheck.files import cache_folder


@dataclass(frozen=True)
class Run:
    cpu_seconds: float
    """Of the whole process and its children."""
    wall_seconds: float
    megabytes: float
    """Of the largest process."""
    output: dict
    """The command's result.json or verdicts.json."""
    status: int = 0

    @property
    def loss(self) -> float:
        return self.output["quantities"]["loss_coefficient"]["value"]


def bend_case(radius: float, angle: float, reynolds: float) -> str:
    geometry = f'kind = "bend"\ndiameter = 0.1\nbend_radius = {radius / 10}\nangle = {angle}'
    return f"[geometry]\n{geometry}\n[flow]\nreynolds = {reynolds}\n"


def cfdcheck(command: str, case: str, *options: str, compiled: bool = True, checkout: Path | None = None) -> Run:
    """Run a command on the text of a case, with no solved flow in the cache."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.toml").write_text(case)
        if compiled:
            (cache_folder() / "forms").mkdir(parents=True, exist_ok=True)
            (folder / "forms").symlink_to(cache_folder().absolute() / "forms")
        arguments = [sys.executable, "-m", "cfdcheck", command, "case.toml", "-o", "out", *options]
        settings = {"CFDCHECK_CACHE": name} | ({"PYTHONPATH": str(checkout.absolute())} if checkout else {})
        start = time.perf_counter()
        with (folder / "log").open("w") as log:
            process = subprocess.Popen(arguments, cwd=folder, env=os.environ | settings, stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        if (status := os.waitstatus_to_exitcode(status)) not in (0, 3):
            raise SystemExit((folder / "log").read_text())
        output = json.loads((folder / "out" / ("result.json" if command == "solve" else "verdicts.json")).read_text())
    return Run(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024, output, status)
