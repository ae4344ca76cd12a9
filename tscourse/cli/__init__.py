"""The ``tscourse`` command. Each module adds its own subcommands, which only parse and call."""

import argparse
import io
import sys
from collections.abc import Sequence

import tscourse
from tscourse.cli import assignments, book, grade


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, 1 if it found faults, 2 if it could not run."""
    parser = argparse.ArgumentParser(
        prog="tscourse", description="Build the book, hand out assignments and mark them."
    )
    parser.add_argument("--version", action="version", version=f"tscourse {tscourse.__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (book, assignments, grade):
        module.register(subparsers)
    arguments = parser.parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name the console cannot show is no error
        sys.stdout.reconfigure(errors="replace")
    try:
        return arguments.run(arguments)
    except (ValueError, OSError) as error:
        cause = str(error)
        if isinstance(error, OSError) and error.filename:
            cause = f"{error.filename}: {error.strerror}"
        print(f"tscourse: error: {' '.join(cause.splitlines())}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("tscourse: interrupted", file=sys.stderr)
        return 130
