"""Read a series from a file as people really save one, or say what is ambiguous about it.

The steps, in order: ``source`` opens the file, through ``text`` or ``workbook``; ``table`` and
``shape`` find the observations; ``columns`` picks the time and the values; ``values`` and
``times`` read them; ``spacing`` and ``assembly`` put them on an evenly spaced index.
"""

from tscourse.reading.series import read_series

__all__ = ["read_series"]
