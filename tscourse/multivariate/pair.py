"""Two series at the same times, with names to say which one leads."""

import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.frames import Frame, as_frame


def as_pair(x: ArrayLike, y: ArrayLike, min_rows: int = 3) -> Frame:
    """Under the series' own names if they have two different ones, and else as x and y."""
    names = [
        str(given.name) if isinstance(given, pd.Series) and given.name is not None else default
        for given, default in ((x, "x"), (y, "y"))
    ]
    first, second = names if names[0] != names[1] else ("x", "y")
    try:
        return as_frame({first: x, second: y}, "pair", min_rows=min_rows, allow_collinear=True)
    except ValueError as fault:
        text = str(fault)
        if "`pair" in text or "(pair)" in text:
            text += " Here `pair = pd.DataFrame({'x': x, 'y': y})`; pass its two columns."
        raise ValueError(text) from None


def who_leads(names: tuple[str, ...], delay: int) -> str:
    """In words, for a second series that follows the first ``delay`` steps later."""
    if delay == 0:
        return f"{names[0]} and {names[1]} move together, and neither leads"
    leader, follower = names if delay > 0 else names[::-1]
    return f"{leader} leads {follower} by {abs(delay)} step{'s' * (abs(delay) > 1)}"
