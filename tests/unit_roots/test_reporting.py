"""What a test shows, and what it refuses."""

import numpy as np
import pytest

import tscourse as ts

WALK = np.random.default_rng(1).standard_normal(100).cumsum()
T = np.arange(100.0)
each_test = pytest.mark.parametrize(
    "test", [ts.adf, ts.dickey_fuller_joint, ts.phillips_perron, ts.kpss]
)


@each_test
def test_a_result_shows_everything_needed_to_read_it(test):
    result = test(WALK, "ct", 2)
    assert isinstance(result, ts.HypothesisTest)
    for shown in (repr(result), result._repr_html_()):
        for part in (result.null, result.alternative, result.conclusion, "lags", "(5%)"):
            assert part in shown
        assert f"{result.statistic:.5g}" in shown
    side = "below" if test in (ts.adf, ts.phillips_perron) else "above"
    assert f"reject {side}" in repr(result)


def test_the_two_kinds_of_test_have_opposite_nulls():
    noise = np.diff(WALK)
    assert [ts.adf(noise).rejects, ts.kpss(noise).rejects] == [True, False]
    assert [ts.adf(WALK).rejects, ts.kpss(WALK).rejects] == [False, True]


def test_a_pvalue_beyond_its_table_is_shown_as_a_bound():
    noise = np.random.default_rng(2).standard_normal(1000)
    explosive = 1.1**T + WALK
    for result, bound in [
        (ts.kpss(noise.cumsum()), "< 0.001"),
        (ts.kpss(np.diff(noise)), "> 0.999"),
        (ts.dickey_fuller_joint(noise), "< 0.001"),
        (ts.adf(noise), "< 0.0001"),
        (ts.adf(explosive, "ct", 0), "> 0.997"),
        (ts.adf(explosive, "n", 0), "> 0.999"),
    ]:
        assert result.pvalue_bound == bound[0]
        assert f"{bound}\n" in repr(result)


def test_a_case_between_the_small_and_large_sample_laws_is_called_borderline():
    results = [ts.adf(x, "ct", 0) for x in ts.random_walk(20, rng=4, paths=300)]
    split = [r for r in results if r.pvalue < 0.05 and not r.rejects]
    assert split
    assert [r for r in results if r.conclusion.startswith("Borderline")] == split
    assert "do not reject" in split[0].conclusion


@each_test
@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ([], "empty"),
        (WALK[:10], "too short"),
        (np.full(50, 3.0), "constant"),
        (0.1 * T, "perfect fit"),
        (1e9 + 0.1 * T, "perfect fit"),
        (np.where(T == 7, np.nan, WALK), "missing"),
        (np.where(T == 7, np.inf, WALK), "infinite"),
    ],
)
def test_unusable_series_are_refused(test, x, cause):
    with pytest.raises(ValueError, match=cause):
        test(x, "ct")


@pytest.mark.parametrize("x", [T**2, 0.9**T, 1.05**T, np.sin(0.3 * T), T % 4, (-1) ** T])
def test_exact_recursions_are_perfect_fits(x):
    with pytest.raises(ValueError, match="perfect fit"):
        ts.adf(x, "c")


def test_a_series_that_moves_only_at_its_end_is_refused():
    with pytest.raises(ValueError, match="collinear"):
        ts.adf([0.0] * 40 + [1.0], lags=0)


@each_test
def test_gaps_in_dates_are_named(test):
    x = ts.datasets.load("airline")
    with pytest.raises(ValueError, match="between 1949-03-01 and 1949-05-01"):
        test(x.drop(x.index[3]))


@each_test
@pytest.mark.parametrize("lags", [-1, 1.5, True, "aic", 60, 10**9])
def test_impossible_lags_are_refused(test, lags):
    with pytest.raises(ValueError, match="lags"):
        test(WALK, lags=lags)


@pytest.mark.parametrize(
    ("test", "options", "cause"),
    [
        (ts.adf, {"trend": "ctt"}, "'n', 'c', 'ct'"),
        (ts.kpss, {"trend": "n"}, "'c', 'ct'"),
        (ts.dickey_fuller_joint, {"trend": "n"}, "'c', 'ct'"),
        (ts.dickey_fuller_joint, {"form": "t"}, "'F', 'LR'"),
        (ts.adf, {"criterion": "hq"}, "'bic', 'aic'"),
        (ts.adf, {"lags": 1, "max_lags": 4}, "not both"),
        (ts.adf, {"max_lags": 70}, "at most 46"),
    ],
)
def test_bad_options_are_refused(test, options, cause):
    with pytest.raises(ValueError, match=cause):
        test(WALK, **options)


@each_test
def test_every_allowed_length_gives_a_finite_answer(test):
    for n in range(11, 45):
        result = test(WALK[:n], "ct")
        assert np.isfinite(result.statistic) and 0 < result.pvalue < 1
        assert result.nobs >= 10
