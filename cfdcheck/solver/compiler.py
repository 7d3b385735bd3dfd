"""The C compiler, and the flags that it is given. Only CC is taken from the environment."""

import os
import platform
import shlex
import shutil
import subprocess
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cfdcheck.errors import SetupError

# Sums may be reordered, so that they vectorise; infinities and NaN keep their meaning.
FLAGS = [
    "-O3",
    "-g0",
    "-march=native" if platform.machine() == "x86_64" else "-mcpu=native",
    "-fassociative-math",
    "-fno-signed-zeros",
    "-fno-trapping-math",
    "-fno-math-errno",
]
_HOST_FLAGS = ("CFLAGS", "CPPFLAGS", "LDFLAGS", "LDSHARED")


def command() -> list[str]:
    return shlex.split(os.environ.get("CC", "").strip() or sysconfig.get_config_var("CC") or "cc")


def build_library(source: Path, library: Path) -> None:
    compiler = command()
    if not shutil.which(compiler[0]):
        raise SetupError(f"The C compiler {compiler[0]} is missing. `cfdcheck doctor` names the package to install.")
    arguments = [*compiler, *FLAGS, "-shared", "-fPIC", str(source), "-o", str(library), "-lm"]
    done = subprocess.run(arguments, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        name = f"CC={shlex.join(compiler)}" if os.environ.get("CC") else compiler[0]
        raise SetupError(f"{name} did not compile {source.name}: {done.stderr.strip()[-1000:]}")


def check() -> None:
    """Raises SetupError, with the compiler's own words, if it cannot build the least of libraries."""
    with tempfile.TemporaryDirectory(prefix="cfdcheck-") as folder:
        source = Path(folder, "trial.c")
        source.write_text("#include <math.h>\ndouble root(double x) { return sqrt(x); }\n")
        build_library(source, source.with_suffix(".so"))


@contextmanager
def without_host_flags() -> Iterator[None]:
    """cffi would obey them. A cluster's modules set them for other compilers, and -ffast-math would hide a NaN."""
    saved = {name: os.environ.pop(name) for name in _HOST_FLAGS if name in os.environ}
    os.environ["CFLAGS"] = ""  # in place of those that Python was built with, perhaps by another compiler
    try:
        yield
    finally:
        del os.environ["CFLAGS"]
        os.environ.update(saved)
