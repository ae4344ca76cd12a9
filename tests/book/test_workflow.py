"""Chapter 14's own cells, run on series whose truth is known."""

import re
from functools import cache
from itertools import takewhile
from types import SimpleNamespace
from typing import NamedTuple

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import t as student

import tscourse as ts
from tscourse._core.course import course_root

CHAPTER = course_root() / "book/chapters/14-your-own-series.ipynb"


class Spacing(NamedTuple):
    frequency: str
    period: int
    length: int
    steps: int


SPACINGS = {
    "yearly": Spacing("YS", 1, 120, 3),
    "monthly": Spacing("MS", 12, 180, 6),
    "weekly": Spacing("W", 52, 312, 4),
    "daily": Spacing("D", 7, 300, 7),
}
# The (d, drift) that describe each kind without a season. A line plus stationary noise is the
# limit of a walk with drift, as an MA root goes to 1.
KINDS = {"level": (0, False), "line": (1, True), "walk": (1, False), "drift": (1, True)}


def cells(tag=None):
    code = [c for c in nbformat.read(CHAPTER, as_version=4).cells if c.cell_type == "code"]
    return [c for c in code if tag is None or tag in c.metadata.get("tags", ())]


@cache
def workflow():
    """The functions that the chapter defines for its reader."""
    names = {}
    with plt.rc_context():
        for cell in cells("workflow"):
            exec(cell.source, names)
    return SimpleNamespace(**names)


def simulate(spacing, kind, season, gaps, seed):
    frequency, period, n, _ = SPACINGS[spacing]
    rng, t = np.random.default_rng(seed), np.arange(n)
    x = lfilter([1], [1, -0.5 if kind in ("level", "line") else -1], rng.standard_normal(n))
    x += 100 + {"line": 0.2, "drift": 0.6}.get(kind, 0) * t
    if season:
        x += 4 * np.sin(2 * np.pi * t / period) + 3 * rng.standard_normal(period)[t % period]
    if gaps:
        x[rng.choice(np.arange(1, n - 1), n // 40, replace=False)] = np.nan
    return pd.Series(x, pd.date_range("1900", periods=n, freq=frequency))


def analyse(y, steps, period=None):
    w, n = workflow(), 2 * len(y) // 3
    period = period or w.calendar_period(y)
    d, seasonal_d, drift = w.rank_differences(y.iloc[:n], period).index[0]
    fit = w.rank_orders(y.iloc[:n], period, d, seasonal_d, drift)[0]
    result = w.evaluate(fit, y, n, period, steps)
    return SimpleNamespace(
        d=d, D=seasonal_d, drift=drift, fit=fit, result=result, table=w.verdicts(result)
    )


def right_differences(found, kind, season):
    if not season:
        return found.D == 0 and (found.d, found.drift) == KINDS[kind]
    if kind in ("level", "line"):
        return (found.d, found.D, found.drift) == (0, 1, kind == "line")
    # The seasonal difference has the factor 1 - B, so a walk may take it alone or with another.
    return found.D == 1 and (found.d == 1 or found.drift or kind == "walk")


def designs():
    return [
        (spacing, kind, season)
        for spacing in SPACINGS
        for kind in KINDS
        for season in (False, True)
        if not (season and spacing == "yearly")
    ]


@pytest.mark.parametrize(
    ("frequency", "period"),
    [("YS", 1), ("QS", 4), ("MS", 12), ("ME", 12), ("W", 52), ("D", 7), ("B", 5), ("h", 24)],
)
def test_the_period_comes_from_the_calendar(frequency, period):
    x = pd.Series(0.0, pd.date_range("2001", periods=40, freq=frequency))
    assert workflow().calendar_period(x) == period
    assert workflow().calendar_period(x.reset_index(drop=True)) == 1


@pytest.mark.parametrize("d", [0, 1])
def test_the_criterion_is_a_conditional_density_whatever_the_differences(d):
    x = simulate("yearly", "walk", season=False, gaps=False, seed=0).to_numpy()
    fit = ts.fit_arima(x, (1 - d, d, 0))
    errors = np.diff(x) if d else (x[1:] - fit.mean) - fit.phi[0] * (x[:-1] - fit.mean)
    deviance = np.sum(np.log(2 * np.pi * fit.sigma2) + errors[2:] ** 2 / fit.sigma2)
    expected = deviance + (3 - 2 * d) * np.log(len(x) - 3)
    assert workflow().bic_after(fit, x[:3]) == pytest.approx(expected)


def test_a_season_that_is_never_seen_is_refused_and_the_advice_works():
    x = simulate("daily", "level", season=False, gaps=False, seed=0)[:70]
    x[x.index.day_of_week == 2] = np.nan
    with pytest.raises(ValueError, match="lower PERIOD"):
        workflow().rank_differences(x, 7)
    assert workflow().rank_differences(x, 1).index[0] == (0, 0, False)


@pytest.mark.parametrize("period", [1, 4])
@pytest.mark.parametrize("rule", ["growth_rule", "recent_changes"])
def test_rules_continue_a_line_and_a_pattern_across_gaps(rule, period):
    t = np.arange(50)
    x = 0.5 * t + (t % period) ** 2
    past = np.where(np.isin(t, [3, 37, 40]), np.nan, x)[:41]
    np.testing.assert_allclose(getattr(workflow(), rule)(past, 9, period), x[41:])


@pytest.mark.slow
def test_each_horizon_meets_its_own_best_rule():
    """Naive wins while the ACF is above 1/2, and the mean after that."""
    x = ts.ARMA([0.8]).simulate(1500, rng=1)
    poor = ts.rolling_origin(x, lambda past, h: ts.ARMA([0.3]).forecast(past[-1:], h), 10)
    table = workflow().verdicts(poor)
    assert table.loc[[1, 10], "rival"].tolist() == ["naive", "mean"]
    assert table["verdict"][1] == "worse" and table["skill"][1] < 0


def test_equal_accuracy_by_hand_and_at_its_limits():
    ours, theirs = np.random.default_rng(0).standard_normal((2, 30))
    loss = theirs**2 - ours**2
    variance = np.mean(np.abs(np.fft.fft(loss)[1:4]) ** 2) / 30
    expected = 2 * student.sf(abs(loss.mean()) * np.sqrt(30 / variance), 6)
    assert workflow().equal_accuracy(ours, theirs, 1) == pytest.approx(expected)
    assert workflow().equal_accuracy(ours, ours + 1e-14, 1) == 1
    assert np.isnan(workflow().equal_accuracy(ours, theirs, 8))


@pytest.mark.slow
@pytest.mark.parametrize(("h", "origins"), [(1, 20), (6, 30), (12, 120)])
def test_equal_accuracy_has_its_size(h, origins):
    errors = ts.ARMA(theta=np.ones(h - 1)).simulate(origins, rng=h, paths=2000)
    pvalues = [workflow().equal_accuracy(a, b, h) for a, b in errors.reshape(1000, 2, -1)]
    assert 0.025 < np.mean(np.less(pvalues, 0.05)) < 0.07


@pytest.mark.slow
def test_sound_answers_on_known_series():
    right, coverage, excess = [], [], []
    for i, (spacing, kind, season) in enumerate(designs()):
        seed = 1000 + 100 * (i // 2 % 2) + i
        y = simulate(spacing, kind, season, gaps=i % 4 in (1, 2), seed=seed)
        found = analyse(y, SPACINGS[spacing].steps)
        assert season == found.D
        if kind == "walk" and not season:  # nothing beats the naive forecast
            assert "better" not in found.table["verdict"].tolist()
        right.append(right_differences(found, kind, season))
        coverage.append(found.table["coverage"].mean())
        excess.append(found.result.rmse["model"][1])  # the true model's is 1
    assert np.mean(right) >= 0.85
    assert 0.92 < np.mean(coverage) < 0.97
    assert np.mean(excess) < 1.15


@pytest.mark.slow
@pytest.mark.parametrize(("spacing", "kind"), [("yearly", "line"), ("daily", "level")])
def test_the_notebook_runs_on_a_readers_file(spacing, kind, tmp_path, capsys, monkeypatch):
    x = simulate(spacing, kind, season=spacing == "daily", gaps=True, seed=1)
    x.dropna().rename("value").to_csv(tmp_path / "mine.csv", index_label="date")
    names = {"mine": tmp_path / "mine.csv"}
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    with plt.rc_context(), pytest.warns(UserWarning, match="no row for"):
        for cell in takewhile(lambda cell: "translated" not in cell.metadata, cells()):
            if "example" not in cell.metadata.get("tags", ()):
                exec(re.sub(r"(?m)^(x = ts.read_series).*", r"\1(mine)", cell.source), names)
    names["folder"].cleanup()
    assert (names["PERIOD"], names["D"]) == (SPACINGS[spacing].period, spacing == "daily")
    assert names["final"].nobs > names["fit"].nobs
    assert capsys.readouterr().out.count("ARCH-LM") == 2  # again after the refit
    assert names["answer"].index[0] == x.index[-1] + x.index.freq
    truth = 100 + 0.2 * len(x) * (kind == "line")
    assert names["answer"]["forecast"][:7].mean() == pytest.approx(truth, abs=3)


@pytest.mark.slow
@pytest.mark.parametrize("gaps", [False, True])
def test_fourier_terms_win_on_daily_data_with_a_yearly_cycle(gaps):
    rng, t = np.random.default_rng(5), np.arange(1200)
    x = 50 + 8 * np.sin(2 * np.pi * t / 365.25) + 3 * (t % 7 > 4) + rng.standard_normal(1200)
    x[[40, 799, 900]] += np.nan if gaps else 0
    y = pd.Series(x, pd.date_range("2020", periods=1200, freq="D"))
    fit = ts.fit_arima(y[:800], (0, 1, 1), (0, 1, 1, 7))
    ratios = workflow().contest(fit, y, 800, 7, 28)["h = 28", "ratio"]
    assert ratios.idxmin() == "Fourier terms" and ratios.min() < 0.7
    # The advice that follows the contest: the forecast is near the true mean, whose noise is 1.
    ahead = workflow().programs(x, 7, workflow().long_cycle(y))["Fourier terms"](x, 28)
    t = 1200 + np.arange(28)
    truth = 50 + 8 * np.sin(2 * np.pi * t / 365.25) + 3 * (t % 7 > 4)
    assert np.sqrt(np.mean((ahead.mean - truth) ** 2)) < 0.7
