"""Time a verdict on a bend, a coil and a hole, here and in another checkout of cfdcheck. Run this on an idle machine.

Both use this Python and one core, SA and SST on three meshes, and an empty cache, so that both compile their forms.
"""

import argparse
from pathlib import Path

from timing import bend_case, cfdcheck

CASES = {
    "bend": bend_case(2, 90, 6e4),
    "coil": '[geometry]\nkind = "coil"\ndiameter = 0.1\ncoil_radius = 1.2\n[flow]\nreynolds = 1e5\n',
    "hole": 'geometry = "single-hole"\n[flow]\nreynolds = 20000\nthrough_fraction = 0.8\n',
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the other checkout's folder")
    parser.add_argument("--only", nargs="+", choices=CASES, default=CASES)
    arguments = parser.parse_args()
    if not (arguments.other / "cfdcheck/__main__.py").is_file():
        parser.error(f"{arguments.other} is no checkout of cfdcheck")
    for name in arguments.only:
        here, there = (
            cfdcheck("verify", CASES[name], "--jobs", "1", compiled=False, checkout=each)
            for each in (None, arguments.other)
        )
        ratio = here.cpu_seconds / there.cpu_seconds
        print(f"{name}: {here.cpu_seconds:.0f} s here, {there.cpu_seconds:.0f} s there, ratio {ratio:.2f}", end="; ")
        print(
            f"{here.megabytes:.0f} and {there.megabytes:.0f} MB; exit status {here.status} and {there.status}",
            flush=True,
        )


if __name__ == "__main__":
    main()
