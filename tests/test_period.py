import pandas as pd
import pytest

import tscourse as ts
from tscourse._core.period import seasonal_period

PERIODS = {
    "YS": 1, "2YS": 1, "6MS": 2, "QE": 4, "5MS": 1, "2MS": 6, "ME": 12, "SMS": 24, "4W": 13,
    "2W": 26, "W": 52, "3D": 1, "D": 7, "B": 5, "6h": 4, "h": 24, "bh": 1, "30min": 48, "7min": 1,
    "5min": 288, "min": 60, "s": 60, "ms": 1,
}  # fmt: skip


@pytest.mark.parametrize(("freq", "period"), PERIODS.items())
@pytest.mark.parametrize("n", [14, 100])
def test_dates_imply_a_period(freq, period, n):
    dates = pd.date_range("2021-03-01", periods=n, freq=freq)
    assert seasonal_period(pd.Series(0.0, dates)) == period


def test_every_form_of_date_counts():
    x = ts.datasets.load("airline")
    for index in (x.index.to_period(), x.index.strftime("%Y-%m-%d"), x.index.date):
        assert seasonal_period(x.set_axis(index)) == 12
    assert seasonal_period(ts.datasets.load("nyse")) == 5


def test_a_given_period_wins_and_no_dates_mean_none():
    x = ts.datasets.load("airline")
    assert [seasonal_period(x, 1), seasonal_period(x, 6), seasonal_period(list(x))] == [1, 6, 1]
    with pytest.raises(ValueError, match="period must be a whole number"):
        seasonal_period(x, 52.18)
