import io
from datetime import date, datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.files.tables.layout import Layout
from solver.files.tables.reading import read_table
from solver.problems import InputError
from tests.inputs import shared


def points(content, wanted, **layout):
    reading = read_table(
        content.encode() if isinstance(content, str) else content, "", Layout(**layout)
    )
    name = reading.series_named(wanted)
    series = next(each for each in reading.data.series if each.name == name)
    times = [date.fromordinal(int(t)) if reading.data.dated else t for t in series.times]
    return list(zip(times, series.values, strict=True))


@pytest.mark.parametrize(
    ("file", "series", "count", "last"),
    [
        ("boarding_school_1978_sbied.csv", "CONFINED", 14, (date(1978, 2, 4), 4)),
        ("bombay_1905.csv", "mort", 31, (31, 33)),
        ("eyam_1666_raggett.csv", "s", 8, (4, 83)),
        ("eyam_london_1665_monthly.csv", "London__Creighton__inc", 8, (date(1666, 1, 1), None)),
        ("germany_rki_nowcast.csv", "Schätzer_Reproduktionszahl_R", 371, (date(2021, 3, 7), 0.94)),
        ("italy_national.csv", "totale positivi", 160, (date(2020, 8, 1), 12457)),
        ("portugal_dgs_2022-03-25.xlsx", "day_ob_abs_num", 751, (date(2022, 3, 24), 16)),
        ("zika_girardot_2015.csv", "cases", 93, (date(2016, 1, 22), 1)),
    ],
)
def test_real_files(file, series, count, last):
    found = points(shared(f"outside/data/{file}").read_bytes(), series)
    assert (len(found), found[-1]) == (count, last)


@pytest.mark.parametrize(
    "text",
    [
        "t,I\n0,5\n0.5,1234.5\n1,\n2,7",
        "t;I\n0;5\n0,5;1.234,5\n1;NA\n2;7",
        "sep=;\nt;I\n0;5\n0,5;1 234,5\n1;-\n2;7\n;;\nSource: the parish;",
        't,I\n0,5\n"0,5","1234,5"\n1,.\n2,7\nTotal,"1246,5"',
        't,I\n0,5\n0.5,"1,234.5"\n1,-999\n2,7',
        "t\tI\r0\t5\r0,5\t1234,5\r1\t#N/A\r2\t7\r",
        "# t I\n0 5\n0.5 1.2345e3\n1 nan\n2 7",
        "  t      I\n  0      5\n0,5 1234,5\n  1     NA\n  2      7",
        "| t | I |\n|---|---|\n| 0 | 5 |\n| 0.5 | 1'234.5 |\n| 1 | |\n| 2 | 7 |",
        'The "Eyam plague, 1666\nPopulation,261\n\nmonth,I\n(months),(people)\n'
        "0,5\n.5,1234.5\n\n1\n2,7",
        ",Time,I\n0,0,5\n1,0.5,1234.5\n2,1,\n3,2,7",
        '"x" "I"\n"1" 0 5\n"2" 0.5 1234.5\n"3" 1 NA\n"4" 2 7',
        "I,T,day\n7,1,2\n,2,1\n1234.5,3,0.5\n5,4,0",
        "t,I\n0,5\n0.5,1234.5\nt,I\n1,\n2,7",
        "t,name,value\n0,I,5\n0,S,9\n0.5,i,1234.5\n0.5,S,8\n1,I,\n2,I.,7",
        "t,name,value\n0,I,5\n0.5,I,1234.5\n1,I,\n2,I,7",
        "t,I\n０,５\n０．５,１２３４．５\n１,\n２,７",
    ],
)
def test_one_table_saved_in_many_ways(text):
    assert points(text, "I") == [(0, 5), (0.5, 1234.5), (1, None), (2, 7)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert points("Tag;Fälle\n1;3\n2;4".encode(encoding), "FÄLLE") == [(1, 3), (2, 4)]


def test_a_chosen_encoding():
    content = "t;случаи\n1;3\n2;4".encode("cp1251")
    assert points(content, "случаи", encoding="cp1251") == [(1, 3), (2, 4)]


DAYS = [date(2020, 2, 28), date(2020, 2, 29), date(2020, 3, 1)]


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y"),
        *("%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%y-%m-%d", "%d-%b-%y", "%d%b%Y", "%d %B %Y"),
        *("%b %d, %Y", "%A, %B %d, %Y", "%a %d/%m/%Y", "%dth of %B %Y", "%d. %m. %Y", "%G-W%V-%u"),
        *("%Y-%m-%dT18:00:00Z", "%Y-%m-%d 00:00:00+01:00", "%m/%d/%Y 5:30 PM", "%Y年%m月%d日"),
    ],
)
@pytest.mark.parametrize("separator", [",", "\t"])
def test_dates(spelling, separator):
    rows = "".join(f'"{day:{spelling}}"{separator}{day.day}\n' for day in DAYS)
    assert points(f"when{separator}n\n{rows}", "n") == [(day, day.day) for day in DAYS]


def test_dates_in_other_languages_and_as_numbers():
    for cells in (("28 février 2020", "1. März 2020"), ("43889", "43891")):
        assert points("date;n\n{};1\n{};2".format(*cells), "n") == [(DAYS[0], 1), (DAYS[2], 2)]


def test_dates_across_the_top():
    text = "Region,Lat,2/28/20,2/29/20,3/1/20\nNorth,52.1,1,2,3\nSouth,41.9,4,5,6"
    assert points(text, "south") == list(zip(DAYS, (4, 5, 6), strict=True))


def test_year_month_and_day_in_columns_of_their_own():
    text = "year,month,day,n\n2020,2,28,1\n2020,2,29,2\n2020,3,1,3"
    assert points(text, "n") == list(zip(DAYS, (1, 2, 3), strict=True))


def test_numbered_weeks():
    assert points("year_week,n\n2020-12,1\n2020-13,2", "n")[0] == (date(2020, 3, 16), 1)


def test_elapsed_days_beside_dates():
    text = "date,day,n\n2020-02-28,1,5\n2020-02-29,2,6"
    assert points(text, "n") == [(1, 5), (2, 6)]
    assert points(text, "n", prefers_dates=True) == [(DAYS[0], 5), (DAYS[1], 6)]


def test_fractions_rounded_to_three_places_are_no_counts():
    assert points("t\tn\n0\t1\n1\t1.234\n2\t15.678", "n")[-1] == (2, 15.678)


def test_hours_count_where_a_day_has_several_rows():
    data = read_table(b"time,n\n2020-03-01 06:00,1\n2020-03-01 18:00,2").data
    assert [time % 1 for time in data.series[0].times] == [0.25, 0.75]


def test_one_row_for_each_time_region_and_sex():
    rows = [f"{t},{r},{s},{t + len(r)},{9 - t}" for t in (1, 2) for r in ("A", "BB") for s in "fm"]
    text = "\n".join(["week,region,sex,cases,deaths", *rows])
    assert points(text, "BB f: cases") == [(1, 3), (2, 4)]
    with pytest.raises(InputError, match="may be"):
        points(text, "cases")


@pytest.mark.parametrize(
    ("text", "message", "correction", "last"),
    [
        (
            "d,I\n01/02/2020,1\n01/03/2020,2",
            "line 2: .*2020-02-01 or 2020-01-02",
            {"date_order": "mdy"},
            (date(2020, 1, 3), 2),
        ),
        ("t,I\n1,304\n2,1.234", "line 3: .*1.234 or 1234", {"decimal": "."}, (2, 1.234)),
        ("t;I\n1;304\n2;1.234", "line 3: .*1.234 or 1234", {"decimal": ","}, (2, 1234)),
        ('t,I\n1,304\n2,"1,234"', "line 3: .*ambiguous", {"decimal": "."}, (2, 1234)),
        (
            "t,I\n1,7\n2,8\n3,<5",
            "line 4: .*“<5” is not a number",
            {"text_is_missing": True},
            (3, None),
        ),
        ("a,b,I\n5,1,7\n3,2,8\n9,3,9", "No column looks like times", {"time_column": "B"}, (3, 9)),
    ],
)
def test_a_doubt_is_named_and_can_be_settled(text, message, correction, last):
    with pytest.raises(InputError, match=message):
        points(text, "I")
    assert points(text, "I", **correction)[-1] == last


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,I\n1,2,5\n2,3,5", "line 2: This row has 3 cells"),
        ("t,I\n1,2\n2;3\n3,4", "line 3: .*not separated like"),
        ("t;I\n1;2,5\n2;3.5", "one decimal mark"),
        ("d,I\n13/01/2020,1\n01/14/2020,2", "line 3: .*day first"),
        ("d,I\n2020-02-28,1\n2020-02-30,2\n2020-03-01,3", "line 3: “2020-02-30” is not a date"),
        ("t,I\n#DIV/0!,1\n2,2\n3,3", "line 2: “#DIV/0!” is not a time"),
        ("t,I\n1,1\n,2\n3,3", "line 3: .*no time"),
        ("date,I\n22-Jan,1\n23-Jan,2", "lacks its year"),
        ("date,I,R\n22/01,1,0\n23/01,2,1", "lacks its year"),
        ("date;I\n22.01.;1\n23.01.;2", "lacks its year"),
        ("t,cases\n1,2\n2,3", "no column or series “I”. Choose “cases”"),
        ("t,I\n", "No table"),
        (b"\xd0\xcf\x11\xe0", "old XLS"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_faults(text, message):
    with pytest.raises(InputError, match=message):
        points(text, "I")


def test_a_fault_in_one_column_leaves_the_others():
    assert points("t,I,R\n1,2,3\n2,3,4*", "I") == [(1, 2), (2, 3)]


def test_a_workbook_with_a_cover_sheet_and_a_title():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the method"])
    rows = [["Cases in 2020"], [], [None, "Date", "I"], [None, datetime(2020, 2, 28), 304]]
    sheet = book.create_sheet("Counts")
    for row in [*rows, [None, "29.02.2020", 1.234]]:
        sheet.append(row)
    book.save(content)
    assert points(content.getvalue(), "i") == [(DAYS[0], 304), (DAYS[1], 1.234)]


PIECES = [
    *',;\t |"#\n\n\n',
    "1",
    "2,5",
    "1.234",
    "2020-03-01",
    "01/02/20",
    "NA",
    "t",
    "date",
    "1e999",
    "²",
]


@given(st.lists(st.sampled_from(PIECES), max_size=12), st.integers(0, 60), st.integers(0, 60))
def test_a_mutated_table_gives_data_or_a_problem(pieces, start, length):
    text = "Title\ndate,n,kind\n2020-03-01,1,a\n2020-03-02,2,a\n2020-03-01,3,b\n"
    reading = read_table((text[:start] + "".join(pieces) + text[start + length :]).encode())
    assert bool(reading.problem) != bool(reading.data.series)
    for series in reading.data.series:
        assert list(series.times) == sorted(series.times)
        assert len(series.times) == len(series.values)
