"""``tscourse build``."""

import argparse
from pathlib import Path


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser("build", help="run every chapter and build the book")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where to put it (default: _build/html)"
    )
    parser.add_argument("--pdf", action="store_true", help="make a PDF instead; needs TeX")
    parser.set_defaults(run=_build)


def _build(args: argparse.Namespace) -> int:
    from tscourse.publishing.build import build_book

    print(f"The book is at {build_book(args.out, pdf=args.pdf)}")
    return 0
