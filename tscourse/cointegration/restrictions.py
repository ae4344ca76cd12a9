"""Likelihood-ratio tests of restrictions on the vectors and on the adjustment coefficients."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from tscourse._core.frames import position
from tscourse._core.input import as_floats
from tscourse._core.regressors import listed
from tscourse.cointegration.reduced_rank import Partialled
from tscourse.results.hypothesis import HypothesisTest


def on_vectors(partialled: Partialled, k: int, rank: int, basis: ArrayLike) -> HypothesisTest:
    """Test that the series' weights in every relation are a combination of the given columns."""
    _require_reduced(k, rank)
    h = as_floats(basis, "basis")
    h = h[:, None] if h.ndim == 1 else h
    if h.ndim != 2 or len(h) != k or not rank <= h.shape[1] < k or not np.isfinite(h).all():
        raise ValueError(
            f"basis must hold finite numbers, with a row for each of the {k} series (and none for "
            f"a constant or trend), and from {rank} to {k - 1} columns; its shape is {h.shape}."
        )
    extra = partialled.levels - k
    scaled = h * np.linalg.norm(partialled.r[:, -k:], axis=0)[:, None]
    lengths = np.linalg.norm(scaled, axis=0)
    if lengths.min() == 0 or np.linalg.matrix_rank(scaled / lengths) < h.shape[1]:
        raise ValueError("A column of basis is zero or a combination of the others; leave it out.")
    whole = np.eye(extra + k, extra + h.shape[1])
    whole[extra:, extra:] = h
    statistic = partialled.loss(rank, partialled.within(whole))
    null = "every relation is a combination of the given vectors"
    return _chi_squared("the vectors", null, statistic, rank * (k - h.shape[1]), partialled.rows)


def on_adjustment(
    partialled: Partialled, columns: pd.Index, rank: int, names: tuple[Hashable, ...]
) -> HypothesisTest:
    """Test that the named series respond to no relation."""
    k = len(columns)
    _require_reduced(k, rank)
    series = sorted({position(columns, name, "Each name") for name in names})
    if not 1 <= len(series) <= k - rank:
        raise ValueError(
            f"Name from 1 to {k - rank} series: with rank {rank}, at least {rank} must adjust."
        )
    statistic = partialled.loss(rank, partialled.given(series))
    who = listed([str(columns[j]) for j in series])
    null = f"{who} {'does' if len(series) == 1 else 'do'} not adjust (weak exogeneity)"
    return _chi_squared("adjustment", null, statistic, rank * len(series), partialled.rows)


def _require_reduced(k: int, rank: int) -> None:
    if not 0 < rank < k:
        raise ValueError(f"This test needs cointegration; fit with a rank from 1 to {k - 1}.")


def _chi_squared(of: str, null: str, statistic: float, df: int, rows: int) -> HypothesisTest:
    short = f"With {rows} rows this large-sample test rejects too often; simulate a close verdict."
    return HypothesisTest(
        f"Likelihood-ratio test of {of}", null, "the model with no restriction",
        statistic, float(chdtrc(df, statistic)), df, notes=(short,) * (rows < 200),
    )  # fmt: skip
