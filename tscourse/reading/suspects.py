"""Values that can be read as numbers and may still not be observations: codes and totals."""

import re

import numpy as np

from tscourse._core.input import FloatArray
from tscourse.reading.block import Block
from tscourse.reading.cells import warn

_CODE = re.compile(r"-?9{2,}(?:\.9+)?|-9\.9+|-(?:7{3,}|8{3,})(?:\.[78]+)?|-3276[78]")


def object_to_codes(block: Block, values: FloatArray, marked: bool, which: str = "") -> None:
    """Object to a value far from all the others, if it is repeated or looks like -999.

    It is only a warning for 0, which is as often real, and where the caller's marks have
    already been found in the column, since ``missing=[]`` would then undo them.
    """
    seen = values[~np.isnan(values)]
    huge = max(1e19, 1e6 * np.abs(seen).min())  # such as 1e20, in climate data
    distinct, counts = np.unique(seen, return_counts=True)
    ends = {0, len(distinct) - 1}
    known = [k for k in ends if _CODE.fullmatch(f"{distinct[k]:.12g}") or abs(distinct[k]) > huge]
    for k in sorted(ends):
        code, rest = distinct[k], np.delete(distinct, [k, *known])
        if k in known and seen.size - counts[known].sum() > 2:
            gap = max(rest[0] - code, code - rest[-1])
            sure = suspect = gap > max(np.ptp(rest), abs(code) / 4) or code < 0 <= rest[0]
        elif counts[k] > 1 and rest.size > 3:
            other = len(distinct) - 1 - k  # the other end may hold a second code, or an outlier
            rest = np.delete(distinct, [k, other]) if rest.size > 5 else rest
            gap, spread = max(rest[0] - code, code - rest[-1]), np.ptp(rest)
            negative = code < 0 <= rest[0] and code == round(code)  # and the only one that is
            sure = gap > 2 * spread or (negative and gap > max(spread / 20, 5))
            suspect = sure or gap > spread or (negative and spread > 100 and counts[k] > 4)
        else:
            continue
        if not suspect:
            continue
        rest = np.delete(distinct, [k, *known])
        line = block.rows[int(np.argmax(values == code))].line
        again = f", one of {counts[k]}" if k not in known else ""
        found = (
            f"Line {line} has {code:.12g}{again}, far from the other values ({rest[0]:g} to "
            f"{rest[-1]:g}). If it stands for a missing value, "
        )
        exact = repr(float(code)).removesuffix(".0")
        if marked:
            warn(f"{which}{found}add {exact} to the list in missing=.")
            continue
        message = f"{found}pass missing={exact}; if it is a real one, pass missing=[]."
        if sure and code != 0:
            raise ValueError(message)
        warn(which + message)


def refuse_bare_total(block: Block, values: FloatArray) -> None:
    """With no dates, only its size gives away a total at the foot of a column."""
    rest = values[:-1][~np.isnan(values[:-1])]
    if (rest > 0).sum() > 4 and rest.min() >= 0 and np.isclose(values[-1], rest.sum(), 1e-9, 0):
        first, last = (block.header or block.rows[0]).line, block.rows[-1].line
        raise ValueError(
            f"Line {last} is the sum of the values above it. If it is a total, pass "
            f"lines=({first}, {last - 1}); if it is an observation, pass lines=({first}, {last})."
        )
