"""The `rbnlib` command. Heavy imports wait until a command runs, so that --help is instant."""

import argparse
import io
import signal
import sys
import warnings
from collections.abc import Sequence

from .. import __version__, _files
from .._study.quick_import import import_nbformat


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    warnings.formatwarning = lambda message, *_, **__: f"rbnlib: {message}\n"
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack a letter of some name
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        import_nbformat()
        if options.command == "notebooks":
            from .notebook_copies import copy_notebooks

            copy_notebooks(_files.expanded(options.folder), options.exercises)
            return 0
        if options.command == "forget":
            from .report import remove_run

            remove_run(_files.expanded(options.out), options.run)
            return 0
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # as a batch system stops a job
        from .reproduce import reproduce

        given = {name: getattr(options, name) for name in ("scale", "out", "jobs", "scheduler")}
        return reproduce(options.notebooks, given, options.set, options.strict)
    except (ValueError, OSError) as error:
        print(f"rbnlib: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nrbnlib: interrupted. The same command goes on from here.", file=sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rbnlib",
        description="A companion to Peixoto and Drossel, 'Noise in random Boolean networks'.",
    )
    parser.add_argument("--version", action="version", version=f"rbnlib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    run = commands.add_parser("reproduce", help="run the notebooks, and write figures and a report")
    run.add_argument(
        "notebooks",
        nargs="*",
        metavar="NOTEBOOK",
        help="a name such as 02_hamming, its number, or an .ipynb or .py file (default: all)",
    )
    run.add_argument(
        "--scale", choices=["quick", "paper"], help="default: the notebook's, else quick"
    )
    run.add_argument("--out", metavar="DIR", help="default: the notebook's, else results")
    run.add_argument("--jobs", metavar="N", help="number of workers (default: all cores)")
    run.add_argument("--scheduler", metavar="ADDRESS", help="send the work to a Dask scheduler")
    run.add_argument(
        "--strict",
        action="store_true",
        help="exit with 1 if a verdict is the opposite of the expected one",
    )
    run.add_argument(
        "--set",
        nargs="+",
        action="extend",
        default=[],
        type=_assignment,
        metavar="NAME=VALUE",
        help="set a parameter in every notebook that has it, such as n=1e5 or p=0.1,0.2",
    )

    copy = commands.add_parser("notebooks", help="copy the notebooks out for editing")
    copy.add_argument("folder", metavar="DIR", help="existing files are left alone")
    copy.add_argument(
        "--exercises",
        action="store_true",
        help="single .ipynb files, without the solutions and the checks of the paper",
    )

    forget = commands.add_parser("forget", help="take a run out of the report, and free its names")
    forget.add_argument("run", metavar="RUN", help="its name in the report, such as my_notebook")
    forget.add_argument("--out", default="results", metavar="DIR", help="default: results")
    return parser


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}; notebooks go first")
    return name.strip(), value
