"""Several series from one file: side by side, one below another, or a row each."""

import numpy as np
import pandas as pd
import pytest

import tscourse as ts
from tscourse.reading import options

STACKED = "country,year,gdp,pop\n" + "".join(
    f"{name},{year},{base + year % 7},{year % 5}\n"
    for name, base, start in (("Chile", 10, 2000), ("Peru", 20, 2002), ("Cuba", 30, 2000))
    for year in range(start, 2006)
)


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, *columns, **options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return ts.read_frame(tmp_path / "table.csv", *columns, **options)

    return save_and_read


@pytest.mark.parametrize("name", ["us-macro", "sales", "nelson-plosser", "seatbelts"])
def test_shipped_tables_come_back_and_match_read_series(read, tmp_path, name):
    table = ts.datasets.load_table(name)
    frame = read(table[::-1].to_csv(sep=";", decimal=","), missing=[])
    pd.testing.assert_frame_equal(frame, table, check_freq=False, check_index_type=False)
    for column in table.columns[:2]:
        one = ts.read_series(tmp_path / "table.csv", column, missing=[])
        pd.testing.assert_series_equal(frame[column].dropna(), one, check_freq=False)


def test_the_file_is_parsed_once_and_a_gap_is_reported_once(read, monkeypatch):
    calls, parse = [], options.read_block
    monkeypatch.setattr(options, "read_block", lambda *a, **k: calls.append(1) or parse(*a, **k))
    text = "year,a,note,b\n" + "".join(
        f"{y},{y % 7},ok,{y % 3}\n" for y in range(1990, 2005) if y != 1995
    )
    with pytest.warns(UserWarning, match="no row for 1") as caught:
        frame = read(text)
    assert (len(calls), len(caught), list(frame)) == (1, 1, ["a", "b"])
    assert frame.loc["1995"].isna().all(axis=None)


def test_columns_are_chosen_and_renamed(read):
    text = "date,v,v,w\n2020-01,1,5,8\n2020-02,4,2,9\n2020-03,2,7,3\n"
    with pytest.raises(ValueError, match=r"called 'v'.*columns=\{'a': 1, 'b': 2\}"):
        read(text)
    assert read(text, {"a": 1, "b": 2}).to_numpy().tolist() == [[1, 5], [4, 2], [2, 7]]
    assert list(read(text, ["w", 1])) == ["w", "v"]
    assert list(read("1.5,7\n0.2,3\n4.1,9\n")) == ["x1", "x2"]


def test_what_is_wrong_with_a_value_names_its_column(read):
    text = "year,a,b\n" + "".join(
        f"{2000 + k},{k % 4},{v}\n" for k, v in enumerate([5, 6, -999, 7, 5])
    )
    with pytest.raises(ValueError, match="In column 'b': Line 4 has -999"):
        read(text)
    assert read(text, missing=-999).isna().sum().tolist() == [0, 1]
    with pytest.raises(ValueError, match="In column 'b': Line 4 has 'lost'"):
        read(text.replace("-999", "lost"))
    with pytest.warns(UserWarning, match="Left out 'c'"):
        read(text.replace("a,b", "a,b,c").replace("-999", "4"))
    with pytest.raises(ValueError, match="no across="):
        read(text, across=True)


def test_stacked_series_by_following_the_advice(read):
    with pytest.raises(ValueError, match="pass by='country'"):
        read(STACKED)
    with pytest.raises(ValueError, match=r"columns=\['gdp'\]"):
        read(STACKED, by="country")
    frame = read(STACKED, ["gdp"], by="country")
    assert list(frame) == ["Chile", "Peru", "Cuba"]
    assert frame.index.freqstr == "YS-JAN"
    np.testing.assert_array_equal(frame.Peru, [np.nan, np.nan, 20, 21, 22, 23])
    both = read(STACKED, ["gdp", "pop"], by="country", where={"country": ["Peru", "Cuba"]})
    assert list(both) == ["Peru gdp", "Peru pop", "Cuba gdp", "Cuba pop"]


def test_stacked_series_of_different_spacings_are_refused(read):
    months = pd.date_range("2020-01", periods=12, freq="MS").strftime("%Y-%m-%d")
    rows = [f"{day},7,{k % 5}" for k, day in enumerate(months)]
    text = "\n".join(["date,site,value", *rows, *(f"{day},9,1.5" for day in months[::3])])
    with pytest.raises(ValueError, match="'9' do not line up"):
        read(text, by="site")
    assert read(text, by="site", spacing="quarterly", duplicates="mean").shape == (4, 2)


def test_a_row_for_each_series(read):
    text = "Name,Code,2001,2002,2003,2004,2005\n"
    text += "Chile,CL,1,4,2,8,5\nPeru,PE,,3,9,2,6\nUtopia,UT,,,,,\n"
    with pytest.raises(ValueError, match="pass by='Name'"):
        read(text)
    with pytest.raises(ValueError, match=r"For 'Utopia'.*where=\{'Name': \['Chile', 'Peru'\]\}"):
        read(text, by="Name")
    frame = read(text, by="Name", where={"Name": ["Chile", "Peru"]})
    np.testing.assert_array_equal(frame.T, [[1, 4, 2, 8, 5], [np.nan, 3, 9, 2, 6]])
