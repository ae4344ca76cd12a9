"""Files laid out as data providers lay theirs out, filled with one of our own series."""

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import tscourse as ts
from tscourse.reading import cells

MONTHLY = ts.datasets.load("co2")["1990":"1992"]
YEARLY = ts.datasets.load("nile")[-20:]
TRADING = ts.datasets.load("nyse")[:40]
HOURLY = MONTHLY.set_axis(pd.date_range("2024-01-01", periods=36, freq="h", unit="us"))
CONTINENTAL = str.maketrans(",.", ".,")
MONATE = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
ONS_NOTES = '"Title","Index"\n"CDID","A1"\n"Unit","ppm"\n"Next release","14 August 2024"\n"Notes",'


def file_of(top, x, row, bottom=""):
    """``row`` is a format, or a function, of the date d and the value v."""
    rows = [row(d, v) if callable(row) else row.format(d=d, v=v) for d, v in x.items()]
    return "\n".join([top, *rows, bottom])


def german(d, v):
    return f"{d.year};{MONATE.split()[d.month - 1]};{f'{v:,}'.translate(CONTINENTAL)};+1,4"


# The series, the arguments, and then the file: its top, its rows and its foot.
SOURCES = {
    "FRED": (MONTHLY, {}, "observation_date,CO2", "{d:%Y-%m-%d},{v}"),
    "FRED text": (
        MONTHLY,
        {},
        "Title:        Carbon dioxide\nDate Range:   1990-01-01 to 1992-12-01\n\nDATE       VALUE",
        "{d:%Y-%m-%d}  {v:7}",
    ),
    "Yahoo": (
        TRADING,
        {"column": "Adj Close"},
        "Date,Open,Adj Close,Volume",
        "{d:%Y-%m-%d},1.5,{v},1200300",
    ),
    "Yahoo, pasted": (
        TRADING[::-1],
        {"column": "Close"},
        "Date\tClose\tVolume",
        "{d:%b %d, %Y}\t{v:,}\t1,200,300",
    ),
    "ONS": (YEARLY, {}, ONS_NOTES, '"{d:%Y}","{v}"'),
    "Eurostat": (
        YEARLY,
        {},
        "DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        "ESTAT:X(1.0),02/07/24 11:00:00,A,DE,{d:%Y},{v},",
    ),
    "NOAA": (
        MONTHLY,
        {"column": "average"},
        "# Monthly means\nyear,month,average,ndays,sdev",
        "{d.year},{d.month},{v},-1,-9.99",
    ),
    "NOAA, with notes": (
        MONTHLY,
        {},
        "Carbon dioxide\nBase Period: 1901-2000\nMissing: -999\nDate,Value",
        "{d:%Y%m},{v}",
    ),
    "Met Office": (
        MONTHLY,
        {"column": "tmax"},
        "Station\n   yyyy  mm   tmax    af\n              degC  days",
        "   {d.year} {d.month:3} {v:6}     0",
    ),
    "DWD": (HOURLY, {"column": "TT"}, "ID;MESS_DATUM;TT;eor", "433;{d:%Y%m%d%H};{v};eor"),
    "Destatis": (
        MONTHLY,
        {"column": "Index"},
        "Tabelle: 61111-0002;;;\n;;Index;Veränderung\n;;2020=100;in (%)",
        german,
        "__________\nStand: 01.08.2024 / 10:11:12",
    ),
    "German Excel": (
        TRADING,
        {},
        "Umsätze;;\n;;\nDatum;Umsatz;",
        lambda d, v: f"{d:%d.%m.%Y};{f'{v:,}'.translate(CONTINENTAL)} €;",
        "Summe;1.234,00 €;",
    ),
    "milliseconds": (HOURLY[::-1], {}, "open_time,x", lambda d, v: f"{d.value // 10**6},{v}"),
}


@pytest.mark.parametrize("source", SOURCES)
def test_source(read, source):
    x, options, top, *rest = SOURCES[source]
    found = read(file_of(top, x, *rest).encode("cp1252"), **options)
    assert found.index.equals(x.index.sort_values())
    np.testing.assert_array_equal(found, x.sort_index())
    assert found.name != "14 August 2024"


def test_years_above_months_in_one_column(read):
    text = file_of(ONS_NOTES + '\n"1990","354.4"\n"1991","355.7"', MONTHLY, '"{d:%Y %b}","{v}"')
    with pytest.raises(ValueError, match=r"Line 8 .* lines="):
        read(text)
    assert read(text, lines=(8, 43)).equals(MONTHLY)


@pytest.mark.parametrize(("latest", "step"), [(45_300, 7), (1_704_067_200, 86_400)])
def test_times_under_an_unknown_name_are_not_passed_over(read, latest, step):
    text = "when,x\n" + "\n".join(f"{latest - k * step},{v}" for k, v in enumerate(YEARLY[::-1]))
    with pytest.raises(ValueError, match="dates='when'"):
        read(text, "x")
    np.testing.assert_array_equal(read(text, "x", dates="when"), YEARLY)


def test_days_without_a_year_are_not_taken_for_years(read):
    text = "date,x\n" + "\n".join(f"{day:02}-Jan,{v}" for day, v in enumerate(YEARLY, 1))
    with pytest.raises(ValueError, match="a day or a year"):
        read(text, century=2000)
    assert read(text, century=2000, date_order="ymd").index[-1].year == 2020


def test_a_value_far_below_its_neighbours_is_not_taken_for_thousands(read):
    text = "x\n1.125\n12\n45\n120\n250\n300"
    with pytest.raises(ValueError, match=r"1\.125 or 1125"):
        read(text)
    assert read(text, decimal=".").iloc[0] == 1.125


def test_an_annotated_first_row_is_not_dropped(read):
    text = file_of("month,x\nJanuary 1993 (prov. estimate),357", MONTHLY[::-1], "{d:%B %Y},{v}")
    with pytest.raises(ValueError, match="Line 2 has 'January 1993"):
        read(text)


def test_a_last_row_in_mid_month_is_named(read):
    text = file_of("Date,x", MONTHLY, "{d:%Y-%m-%d},{v}", "1992-12-17,355")
    with pytest.raises(ValueError, match="Lines 37 and 38"):
        read(text)
    assert read(text, duplicates="first").equals(MONTHLY)


@pytest.mark.parametrize("code", [-9999, -888, -32768, 9999.9, 1e20, 9.96921e36])
def test_codes_for_missing_values(read, code):
    gap = MONTHLY.index == "1991-03-01"
    text = MONTHLY.mask(gap, code).to_csv()
    with pytest.raises(ValueError, match=r"Line 16 .* missing="):
        read(text)
    assert read(text, missing=code).equals(MONTHLY.mask(gap))


@pytest.mark.parametrize("x", [MONTHLY, TRADING, HOURLY], ids=["monthly", "trading", "hourly"])
@pytest.mark.parametrize("mac", [False, True])
def test_a_workbook_with_real_dates_and_formats(read, x, mac):
    book = Workbook()
    book.epoch = CALENDAR_MAC_1904 if mac else book.epoch
    sheet = book.active
    sheet["B1"], sheet["B2"] = "A title over two columns", "Exported on 31 January 2024"
    sheet.merge_cells("B1:C1")
    sheet["B4"], sheet["C4"] = "Datum", "Wert"
    for line, (day, value) in enumerate(x[::-1].items(), 5):
        sheet.cell(line, 2, day.to_pydatetime()).number_format = "mmm-yy"
        sheet.cell(line, 3, value).number_format = "#,##0"  # what is shown is not what is stored
    sheet["C7"] = "#N/A"
    sheet.cell(len(x) + 6, 2, "Source: our own records")
    found = read(book)
    assert found.index.equals(x.index) and found.name == "Wert"
    np.testing.assert_array_equal(found, x.mask(x.index == x.index[-3]))


def test_a_file_of_exactly_the_most_rows_is_read(read, monkeypatch):
    monkeypatch.setattr(cells, "MAX_ROWS", 10)
    values = "\n".join("3141592653")
    assert len(read(values)) == len(read(values + "\n")) == 10
    with pytest.raises(ValueError, match="more than 10 rows"):
        read(values + "\n5")
