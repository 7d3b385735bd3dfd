"""The command line. Each command is the function `command` of the module of its name."""

import io
import os
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from cfdcheck.errors import ArgumentError, InputError, SetupError
from cfdcheck.process import hasten
from cfdcheck.version import __version__

COMMANDS = (
    "verify",
    "solve",
    "calc",
    "compare",
    "validate",
    "evidence",
    "refit",
    "atlas",
    "explore",
    "mesh",
    "view",
    "list",
    "new",
    "schema",
    "cache",
    "doctor",
)

FAULT, BAD_INPUT, NOT_CONVERGED = 1, 2, 3


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit. With CFDCHECK_DEBUG set, a fault of the program shows its traceback."""
    # Work is spread over processes, and idle BLAS threads only burn CPU time. This must precede numpy's import.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    if arguments is None:
        hasten()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:] if arguments is None else [*arguments]  # here, `list` is the command's module
    try:
        # Only the command that is asked for is imported.
        application([name for name in arguments[:1] if name in COMMANDS] or COMMANDS)(arguments, prog_name="cfdcheck")
    except ArgumentError as error:
        _fail(error.as_option(), BAD_INPUT)
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except SetupError as error:
        _fail(str(error), FAULT)
    except Exception as error:
        if os.environ.get("CFDCHECK_DEBUG"):
            raise
        advice = "`cfdcheck doctor` checks this machine; set CFDCHECK_DEBUG=1 to see where the fault arose."
        _fail(f"{type(error).__name__}: {error}\n{advice}", FAULT)


def application(commands: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_overview)
    for name in commands:
        if find_spec(f"{__name__}.{name}"):
            app.command(name)(import_module(f"{__name__}.{name}").command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"cfdcheck {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Check empirical pipe-loss formulas against CFD, with error bars.

    Exit status: 0 done, 1 a fault of the machine or the program, 2 bad input, 3 not converged.
    """


def _fail(message: str, status: int) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(status)
