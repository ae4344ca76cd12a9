"""The algorithms behind :class:`tscourse.ARMA`, on plain arrays (chapter 2)."""
