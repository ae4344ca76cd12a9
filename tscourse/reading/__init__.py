"""Read a series from a file as people really save one, or say what is ambiguous about it.

The steps, in order: ``source`` opens the file, through ``packed``, ``text`` or ``stored``;
``block`` finds the observations and ``shape`` checks them against the header; ``across`` turns
rows of values into a column; ``columns`` picks the time and the values; ``values`` and ``times``
read them; ``grid`` and ``assembly`` put them on an evenly spaced index. ``table`` runs
the steps from ``across`` on, for both ``series`` and ``frame``.
"""

from tscourse.reading.frame import read_frame
from tscourse.reading.series import read_series

__all__ = ["read_frame", "read_series"]
