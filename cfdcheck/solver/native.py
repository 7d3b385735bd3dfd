"""Compiling forms and kernels for this processor, and calling them."""

import ctypes
import re
import sysconfig
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import ffcx.naming
import numpy as np
import ufl
from cffi import VerificationError

from cfdcheck.errors import SetupError
from cfdcheck.solver import compiler
from cfdcheck.solver.builds import built
from cfdcheck.solver.stack import MPI, fem

_INCLUDE = re.compile(r'#include "(\w+\.h)"')  # the text is compiled elsewhere, and known by all that is in it


def _compiled(subject: Any, create: Callable[[dict[str, Any]], Any]) -> Any:
    """`create` takes dolfinx's options for compiling."""

    def load(folder: Path) -> Any:
        options = {"cache_dir": folder, "cffi_extra_compile_args": compiler.FLAGS, "cffi_debug": False}
        if any(folder.iterdir()):
            return create(options)
        compiler.check()
        try:
            with compiler.without_host_flags():
                created = create(options)
        except VerificationError as error:
            raise SetupError(f"A form did not compile: {error}. `cfdcheck doctor` checks the compiler.") from error
        for leftover in folder.glob("*.o"):
            leftover.unlink()
        for source in folder.glob("*.c"):
            source.write_text("")  # FFCx looks only for its name
        return created

    # All that FFCx names its module by, so that it never compiles into a folder that others are reading.
    settings = [sorted(ffcx.get_options().items()), sysconfig.get_config_vars("CFLAGS", "SOABI")]
    return built(ffcx.naming.compute_signature([subject], repr(settings)), load)


def compile_form(form: ufl.Form) -> Any:
    return _compiled(form, lambda options: fem.form(form, jit_options=options, jit_comm=MPI.COMM_SELF))


@cache
def own_source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def compile_text(name: str, identity: str, text: Callable[[], str]) -> ctypes.CDLL:
    """C text, after lanes.h. It is asked for only if nothing of this identity is compiled yet."""

    def load(folder: Path) -> ctypes.CDLL:
        source, library = folder / f"{name}.c", folder / f"{name}.so"
        if not library.exists():
            source.write_text(own_source("lanes.h") + text(), encoding="utf-8")
            compiler.build_library(source, library)
            source.unlink()
        return ctypes.CDLL(str(library))

    return built(own_source("lanes.h") + identity, load)


@cache
def _library(name: str) -> ctypes.CDLL:
    source = _INCLUDE.sub(lambda found: own_source(found[1]), own_source(f"{name}.c"))
    return compile_text(name, source, lambda: source)


def call(source: str, name: str, *arguments: Any) -> int:
    """Call a function of a C file. Arrays go as pointers, and must be contiguous and of the type it declares."""
    passed = [ctypes.c_void_p(a.ctypes.data) if isinstance(a, np.ndarray) else a for a in arguments]
    return int(getattr(_library(source), name)(*passed))
