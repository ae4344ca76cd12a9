"""Every way of saving a series gives the series: values, index, frequency and all."""

import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

import tscourse as ts
from tscourse._core.dates import future_index

load = ts.datasets.load
CLEAN = {
    "yearly": load("sunspots")[170:230].round() * 25 + 0.5,
    "quarterly": load("us-macro", "real_gdp")[:40],
    "monthly": load("co2")[:40],
    "weekly": load("soi")[:40].set_axis(
        pd.date_range("2023-11-03", periods=40, freq="W-FRI", unit="us")
    ),
    "daily": load("soi")[:45].set_axis(pd.date_range("2024-02-10", periods=45, unit="us")),
    "trading": load("nyse")[:70],
    "undated": load("dem-gbp")[:40],
}
DATED = [name for name in CLEAN if name != "undated"]
GERMAN = str.maketrans(",.", ".,")


def assert_same(found, expected):
    dated = isinstance(expected.index, pd.DatetimeIndex)
    pd.testing.assert_series_equal(
        found, expected, check_names=False, check_exact=True, check_index_type="equiv"
    )
    assert not dated or found.index.name == "date"


def rows_of(name, date="%Y-%m-%d", number=repr):
    x = CLEAN[name]
    values = [number(float(value)) for value in x]
    if name == "undated":
        return [["débit"]] + [[value] for value in values]
    spell = date if callable(date) else lambda day: day.strftime(date)
    return [["date", "débit"]] + [[spell(d), v] for d, v in zip(x.index, values, strict=True)]


def text_of(rows, separator=",", **dialect):
    out = io.StringIO()
    csv.writer(out, **{"delimiter": separator, "lineterminator": "\n"} | dialect).writerows(rows)
    return out.getvalue()


def book_of(rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.slow
@pytest.mark.parametrize("name", ts.datasets.names())
def test_the_shipped_files_read_as_load_reads_them(name):
    path = Path(ts.datasets.__file__).parent / "data" / f"{name}.csv"
    columns = list(ts.datasets.load_table(name))[:14]
    for column in columns if len(columns) > 1 else [None]:
        found, expected = ts.read_series(path, column), load(name, column)
        pd.testing.assert_series_equal(found.rename(expected.name), expected, rtol=1e-15, atol=0)
        assert future_index(found, 3).equals(future_index(expected, 3))


LAYOUTS = {
    "clean": lambda r: r,
    "title": lambda r: [["Flow at the weir, 1990-2020; all gauges"], [], *r],
    "title touching": lambda r: [["Table 3"], *r],
    "details": lambda r: [["Exported", "2024-01-31"], ["Rows", "40"], [], *r],
    "comments": lambda r: [[f"# note {k}; see also, if need be, {k + 1}"] for k in range(60)] + r,
    "footnotes": lambda r: [*r, [], ["Source: the gauge, 2024"], ["1 Figures are not final."]],
    "total": lambda r: [*r, ["Total", "12345.5"]] if len(r[0]) > 1 else r,
    "units": lambda r: [r[0], ["", "(m³/s)"][-len(r[0]) :], *r[1:]],
    "repeated header": lambda r: [*r[:20], r[0], *r[20:]],
    "reversed columns": lambda r: [row[::-1] for row in r],
    "notes column": lambda r: [[*r[0], "remark"]] + [[*row, "checked, twice"] for row in r[1:]],
    "empty columns": lambda r: [["", *row, ""] for row in r],
    "padded": lambda r: [[f" {cell} " for cell in row] for row in r],
    "double spaced": lambda r: [line for row in r for line in (row, [])],
    "empty rows below": lambda r: [*r, ["", ""], [], ["", ""]],
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(read, name, layout):
    rows = LAYOUTS[layout](rows_of(name))
    for content in [*(text_of(rows, separator) for separator in ",;\t|"), book_of(rows)]:
        found = read(content)
        assert_same(found, CLEAN[name])
        assert found.name == "débit"


@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize("separator", ",;\t ")
def test_no_header(read, name, separator):
    rows = rows_of(name)[1:]
    for content in (rows, [["Flow at the weir"], [], *rows][2 * (name == "undated") :]):
        found = read(text_of(content, separator))
        assert_same(found, CLEAN[name])
        assert found.name is None


@pytest.mark.parametrize("name", DATED)
def test_order_and_empty_rows(read, name):
    header, *rows = rows_of(name)
    shuffled = [rows[k] for k in np.random.default_rng(0).permutation(len(rows))]
    for body in (rows[::-1], shuffled, [*rows[:5], [], ["", ""], *rows[5:]]):
        assert_same(read(text_of([header, *body])), CLEAN[name])


@pytest.mark.parametrize("name", ["monthly", "undated"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encoding_and_line_ending(read, name, ending, encoding):
    found = read(text_of(rows_of(name), lineterminator=ending).encode(encoding))
    assert_same(found, CLEAN[name])
    assert found.name == "débit"


@pytest.mark.parametrize("encoding", ["cp1251", "cp932"])
def test_another_code_page_affects_only_the_name(read, encoding):
    data = text_of([["год", "сток"], *rows_of("yearly", "%Y")[1:]]).encode(encoding)
    assert_same(read(data), CLEAN["yearly"])
    assert read(data, "сток", encoding=encoding).name == "сток"
    with pytest.raises(ValueError, match="encoding="):
        read(data, "сток")


NUMBERS = {
    "thousands commas": lambda v: f"{v:,}",
    "decimal comma": lambda v: f"{v}".translate(GERMAN),
    "thousands points": lambda v: f"{v:,}".translate(GERMAN),
    "thousands spaces": lambda v: f"{v:,}".replace(",", "\u202f").replace(".", ","),
    "apostrophes": lambda v: f"{v:,}".replace(",", "’"),
    "exponent": lambda v: f"{v:.17E}",
    "minus sign": lambda v: f"{v:+}".replace("-", "−"),
    "accounts": lambda v: f"(£{-v:,})" if v < 0 else f"£{v:,}",
    "trailing minus": lambda v: f"{-v}-" if v < 0 else f"{v}",
    "euros": lambda v: f"{v:,}\u00a0€".translate(GERMAN),
    "per cent": lambda v: f"{v}%",
    "full width": lambda v: f"{v}".translate({k: k + 0xFEE0 for k in range(45, 58)}),
}


@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize("style", NUMBERS)
def test_numbers(read, name, style):
    for separator in ",;\t":
        assert_same(read(text_of(rows_of(name, number=NUMBERS[style]), separator)), CLEAN[name])


@pytest.mark.parametrize("name", CLEAN)
def test_missing_marks(read, name):
    marks = [
        "NA",
        "n/a",
        "NaN",
        "null",
        ".",
        "..",
        "-",
        "–",
        "#N/A",
        "#DIV/0!",
        "?",
        ":",
        "***",
        "",
    ]
    rows, expected = rows_of(name), CLEAN[name].copy()
    places = [0, *range(3, 2 + len(marks) - 1), len(expected) - 1]
    for place, mark in zip(places, marks, strict=True):
        rows[place + 1][-1], expected.iloc[place] = mark, np.nan
    with pytest.warns(UserWarning, match="a forecast would start after"):
        assert_same(read(text_of(rows)), expected)


def serial(day):
    return str((day - pd.Timestamp("1899-12-30")).days)


DAYS = [
    "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d %b %Y",
    "%d-%b-%Y", "%d%b%Y", "%B %d, %Y", "%a, %d %b %Y", "%Y-%m-%d 00:00:00", "%m/%d/%Y 4:00 PM",
    "%Y-%m-%dT00:00:00-05:00", lambda d: f"{d.month}/{d.day}/{d.year}", serial,
    lambda d: f"{d.year}年{d.month}月{d.day}日",
]  # fmt: skip
FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
MONTHS = [
    "%Y-%m", "%Y/%m", "%m/%Y", "%m.%Y", "%Y.%m", "%Y%m", "%YM%m", "%b %Y", "%B %Y", "%b-%Y",
    "%Y %b", "%Y-%m-15",
    lambda d: f"{d + pd.offsets.MonthEnd():%d/%m/%Y}", lambda d: f"{d.year}:{d.month}",
    lambda d: f"{d + pd.offsets.BMonthEnd():%Y-%m-%d}", lambda d: f"{d.year + d.month / 100:.6g}",
    lambda d: f"{d.year + (d.month - 1) / 12:.3f}",
    lambda d: f"{d.year + (d.month - 0.5) / 12:.4f}",
    lambda d: f"{FRENCH.split()[d.month - 1]} {d.year}",
]  # fmt: skip
QUARTERS = [
    *(
        lambda d, form=form: form.format(y=d.year, q=d.quarter)
        for form in ("{y}Q{q}", "{y}-Q{q}", "{y} q{q}", "Q{q} {y}", "{q}Q{y}", "{y}:{q}", "{y}.{q}")
    ),
    lambda d: f"{d.year + (d.quarter - 1) / 4}",
    lambda d: f"{d + pd.offsets.QuarterEnd():%Y-%m-%d}",
    lambda d: f"{d + pd.DateOffset(months=2):%b %Y}",
]
YEARS = [
    "%Y",
    "%Y.0",
    "%Y.5",
    "31/12/%Y",
    "01/01/%Y",
    lambda d: f"{d.year}/{(d.year + 1) % 100:02}",
]
SPELLINGS = [
    *((name, date) for name in DATED[1:] for date in DAYS),
    *(("monthly", date) for date in MONTHS),
    *(("quarterly", date) for date in QUARTERS),
    *(("yearly", date) for date in YEARS),
    ("daily", "%d. %B %Y"),
]


@pytest.mark.parametrize(("name", "date"), SPELLINGS)
def test_dates(read, name, date):
    header, *rows = rows_of(name, date)
    assert_same(read(text_of([header, *rows])), CLEAN[name])
    assert_same(read(text_of([header, *rows[::-1]], ";")), CLEAN[name])
    if date is not serial:  # with no name, day numbers are as good as any other count
        assert_same(read(text_of(rows[::-1], "\t")), CLEAN[name])


@pytest.mark.parametrize("date", ["%Y-%m-%d", "%b %Y", "%d %b %Y", "%Y %m", "%Y %b", "%Y.%m"])
@pytest.mark.parametrize("gap", [" ", "    ", "  \t"])
def test_columns_lined_up_with_spaces(read, date, gap):
    for number in (repr, NUMBERS["decimal comma"]):
        lines = [gap.join(row) for row in rows_of("monthly", date, number)[1:]]
        assert_same(read("Carbon dioxide, ppm\n\n" + "\n".join(lines)), CLEAN["monthly"])


@pytest.mark.parametrize(
    ("name", "header", "parts"),
    [
        ("monthly", ["Year", "Month"], "%Y %m"),
        ("monthly", ["Monat", "Jahr"], "%B %Y"),
        ("monthly", ["Year", "Period"], "%Y M%m"),
        ("daily", ["day", "month", "year"], "%d %m %Y"),
        ("trading", None, "%Y %m %d"),
    ],
)
def test_dates_in_several_columns(read, name, header, parts):
    rows = [[*date.split(), value] for date, value in rows_of(name, parts)[1:]]
    assert_same(read(text_of([[*header, "flow"], *rows] if header else rows)), CLEAN[name])


def test_a_year_written_only_where_it_changes(read):
    x = CLEAN["quarterly"]
    rows = [[d.year if d.quarter == 1 else "", d.quarter, v] for d, v in x.items()]
    assert_same(read(text_of([["Year", "Quarter", "GDP"], *rows])), x)


@pytest.mark.parametrize(("name", "label"), [("monthly", "%b"), ("quarterly", None)])
def test_a_row_for_each_year(read, name, label):
    x = CLEAN[name]
    grid = x.set_axis([x.index.year, x.index.month]).unstack().rename_axis("Year")
    grid.columns = [f"{pd.Timestamp(2000, m, 1):%b}" if label else f"Q{m // 3 + 1}" for m in grid]
    assert_same(read(grid.assign(Annual=grid.sum(axis=1)).to_csv()), x)


@pytest.mark.parametrize("name", CLEAN)
def test_what_pandas_writes(read, name, tmp_path):
    x = CLEAN[name]
    for table in (x, x.rename(None).rename_axis(None), x.reset_index()):
        assert_same(read(table.to_csv()), x)
    x.to_excel(tmp_path / "book.xlsx")
    assert_same(ts.read_series(tmp_path / "book.xlsx"), x)


def test_hours_and_the_change_of_clocks(read):
    x = load("soi")[:60].set_axis(pd.date_range("2024-03-09", periods=60, freq="h", unit="us"))
    assert_same(read(x.to_csv()), x)
    columns = [[f"{t:%d %b %Y}", f"{t:%H:%M}", value] for t, value in x.items()]
    assert_same(read(text_of([["Date", "Time", "load"], *columns])), x)
    utc = x.tz_localize("UTC")
    assert_same(read(utc.tz_convert("America/New_York").to_csv()), utc)


@pytest.mark.parametrize("seed", range(150))
def test_forms_in_combination(read, seed):
    rng = np.random.default_rng(seed)

    def any_of(options):
        return list(options)[rng.integers(len(options))]

    name, date = any_of(SPELLINGS)
    header, *rows = rows_of(name, date, any_of(NUMBERS.values()))
    rows = any_of(LAYOUTS.values())([header, *rows[:: any_of([1, -1])]])
    quoting = any_of([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    text = text_of(rows, any_of(",;\t"), quoting=quoting, lineterminator=any_of(["\n", "\r\n"]))
    assert_same(read(text.encode(any_of(["utf-8", "utf-8-sig", "utf-16"]))), CLEAN[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize("slip", ["{}x", "about {}", "{}*", "{}²", "<{}", '"{}', "{} {}"])
def test_a_slip_in_any_cell_is_refused_and_never_passed_over(read, name, slip):
    for line in (2, 3, 20, len(CLEAN[name]) + 1):
        for column in range(1 + (name != "undated")):
            rows = rows_of(name)
            rows[line - 1][column] = slip.format(*[rows[line - 1][column]] * 2)
            with pytest.raises(ValueError, match=f"Line {line} "):
                read("\n".join(",".join(row) for row in rows))
