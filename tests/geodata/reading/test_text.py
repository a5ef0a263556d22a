import gzip
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

from geointerp import LimitError
from geointerp.commands.steps.loading import column_names
from geointerp.geodata.reading import records, table, text

EXPECTED = [[10, 20, 1.5], [30, 25, 2.25], [15, 40, 3]]
BODY = "10,20,1.5\n30,25,2.25\n15,40,3\n"


def triples(survey):
    return np.column_stack([survey.xy, survey.values]).tolist()


@pytest.mark.parametrize(
    "content",
    [
        "X , Y , V \n10, 20, 1.5\n30, 25, 2.25\n15, 40, 3",
        "sep=;\r\nx;y;v\r\n10;20;1,5\r\n30;25;2,25\r\n15;40;3\r\n",
        'x,y,v\r10,20,"1,5"\r30,25,"2,25"\r15,40,3\r',
        "x,y,v\r\r\n" + BODY.replace("\n", "\r\r\n") + "\x1a",
        '"x,y,v"\n"10,20,""1,5"""\n"30,25,""2,25"""\n"15,40,3"\n',
        "/ x y v\nLine 10\n10 20 1.5\n30 25 2.25\nTie 20\n15 40 3\n16 40 *\n",
        "x,y,v\n۱۰,۲۰,۱/۵\n۳۰,۲۵,۲/۲۵\n۱۵,۴۰,۳\n",
        "x|y|v\n" + BODY.replace(",", "|"),
        "x،y،v\n۱۰،۲۰،۱٫۵\n٣٠،٢٥،٢٫٢٥\n15،40،3\n",
        "# x y v\n  10   20\t1.5\n# moved\n  30 25 2.25\n15 40 3\n",
        "x y v\n10 20 1,5\n30 25 2,25\n15 40 3\n",
        "Sample id   x    y    v\nA1   10   20  1.5\nA2   30   25  2.25\nA3   15   40  3\n",
        'site x y v\n"Old mill" 10 20 1.5\n"B" 30 25 2.25\nC 15 40 3\n',
        "site\tx\ty\tv\nPlot 1 of 3\t10\t20\t1.5\n\t30\t25\t2.25\nPlot 3 of 3\t15\t40\t3\n",
        "Survey of 2020, plot 7\n\nx,y,v\nm,m,ppm\n" + BODY + "\nMeasured by XRF\n",
        "Project,North pit\nZone,33,Year,2020\nOrigin,5,7\n\nx,y,v\n" + BODY,
        "Soils\n3 samples\nid,x,y,v\na,10,20,1.5\nb,30,25,2.25\nc,15,40,3\n",
        "Position,,Assay\nx,y,v\n" + BODY,
        "x,y,Assay\n,,v\n" + BODY,
        "x,y,v\n---,---,---\n" + BODY,
        "x,y,v,\n" + BODY.replace("\n", ",\n") + ",,,\n,,,\n",
        "x,y,v\n" + BODY.replace("\n", ",\n"),
        "id,x,y,v\na,10,20,1.5\nb,30,25,2.25\nc,15,40,3\nMean,18.3,28.3,2.25\nStd dev,10.4,10.4,0.75\n",
        '"x","y","v"\n"1",10,20,1.5\n"2",30,25,2.25\n"3",15,40,3\n',
        'x,y,note,v\n10,20,6" core,1.5\n30,25,"two\nlines, ""wet""",2.25\n15,40,"open,3\n',
        'x, y, note, v\n10, 20, "a, b", 1.5\n30, 25, "c", 2.25\n15, 40, , 3\n',
        "x,y,v,2019,2020\n10,20,1.5,1,2\n30,25,2.25,3,4\n15,40,3,5,6\n",
        "x,y,v\n10,20,1.5\nx,y,v\n30,25,2.25\n15,40,3\n",
        "Title\n3\nx\ny\nv\n10 20 1.5\n30\t25 .225D+01\n15 40 3.\n",
        "Title, with a comma\n3 50 50 1\nx\ny\nv\n10 20 1.5\n30 25 2.25\n15 40 3\n\n",
    ],
)
def test_layouts(read, content):
    value = "Assay" if content.startswith("x,y,Assay") else "v"
    assert triples(read(content, value)) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    survey = read(("x,y,Teneur é (µg)\n" + BODY).encode(encoding), "teneur é (µg)")
    assert (triples(survey), survey.name) == (EXPECTED, "Teneur é (µg)")


@pytest.mark.parametrize(
    ("name", "encoding"), [("عيار", "cp1256"), ("Медь", "cp1251"), ("铜含量", "gbk"), ("Miedź", "cp1250")]
)
def test_a_code_page_is_found_from_the_name_asked_for(read, name, encoding):
    assert read(f"x,y,{name}\n{BODY}".encode(encoding), name.replace("ي", "ی")).name == name


def test_an_unknown_code_page_is_warned_of_and_can_be_given(read):
    content = "x,y,v,rock\n1,2,3,гранит\n4,5,6,сланец\n".encode("cp1251")
    read(content)
    assert "--encoding" in read.warnings
    assert read(content, encoding="cp1251", columns=["rock"]).columns.rock.tolist() == ["гранит", "сланец"]
    assert read(content, where="rock = 'сланец'").values.tolist() == [6]
    assert "not valid utf-8 at line 2" in read.refusal(content, encoding="utf8")
    assert "--encoding cannot be" in read.refusal(content, encoding="hex")


def test_rows_are_numbered_as_a_spreadsheet_shows_them(read):
    survey = read('Title\n\nx,y,v,note\n\n1,1,5,"a\nb"\n2,2,,\n\n3,3,7,\n')
    assert survey.rows.tolist() == [5, 8]
    assert survey.summary["skipped"] == [{"reason": "'v' is blank", "count": 1, "rows": [6]}]


def test_no_header(read):
    assert "Its columns are: '1', '2', '3'" in read.refusal(BODY)
    assert triples(read(BODY, "3", x="1", y="2")) == EXPECTED
    assert triples(read(BODY.replace(",", " "), "z", name="points.xyz")) == EXPECTED
    assert triples(read("7,8,9\n" + BODY, "9", x="7", y="8", header_row=1)) == EXPECTED


def test_a_repeated_name_must_be_told_apart(read):
    assert "'v [1]', 'v [2]'" in read.refusal("x,y,v,v\n1,2,3,4\n")
    assert read("x,y,Au,Au\nm,m,ppm,ppb\n1,2,3,3000\n", "Au ppb").values.tolist() == [3000]


def test_unquoted_decimal_commas_between_commas_are_refused(read):
    assert "3 column names but 4 cells in rows 2 and 3" in read.refusal("x,y,v\n10,20,1,5\n30,25,2,25\n15,40,3\n")


@pytest.mark.parametrize("odd", ["9,9,1,5,a", "9,9,1,5,"])
def test_one_shifted_row_is_skipped_and_named(read, odd):
    survey = read("x,y,v,note\n" + BODY.replace("\n", ",a\n") + odd + "\n")
    assert triples(survey) == EXPECTED
    assert "row 5" in read.warnings


def test_an_empty_cell_between_spaces_never_shifts_a_value(read):
    assert read("x y v w\n1 1 5 6\n2 2 7\n3 3 8 9\n4 4 1 1\n").values.tolist() == [5, 8, 1]
    assert "row 3" in read.warnings


def test_fixed_width_columns_may_have_empty_cells(read):
    content = "site          x     y     u     v\nOld mill     10    20         1.5\n"
    assert triples(read(content + "B            30    25     7  2.25\n             15    40           3\n")) == EXPECTED


def test_a_short_row_is_warned_of(read):
    assert read("x,y,v,w\n1,1,5,6\n2,2,7\n3,3,8,9\n").values.tolist() == [5, 7, 8]
    assert "too few cells in row 3" in read.warnings


def test_ditto_marks_do_not_swallow_rows(read):
    assert "quote in row 3" in read.refusal('x,y,rock,v\n1,1,shale,5\n2,2,",6\n3,3,",7\n')


def test_a_second_table_is_not_read_as_more_samples(read):
    assert "Row 6 of samples.csv looks like the header" in read.refusal(f"x,y,v\n{BODY}\ny,x,v\n7,8,9\n")
    assert triples(read(f"x,y,v\nnot surveyed,not surveyed,4\n{BODY}")) == EXPECTED


def test_a_row_that_may_be_commented_out_is_named(read):
    assert len(read("id,x,y,v\na,1,2,3\n#b,2,2,3\nc,3,3,3\n").values) == 3
    assert "row 3" in read.warnings


def test_archives(read, tmp_path):
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(b"x,y,v\n" + BODY.encode()))
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        archive.writestr("survey/b.csv", "x,y,v\n" + BODY)
        archive.writestr("readme.txt", "About")
    assert triples(read(tmp_path / "a.csv.gz")) == triples(read(tmp_path / "b.zip")) == EXPECTED
    assert "damaged" in read.refusal((tmp_path / "b.zip").read_bytes()[:60], name="cut.zip")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "is empty"),
        ("\n \n", {}, "is empty"),
        ("x,y,v\n", {}, "no rows of data"),
        ("x,y,v\n1,2,\n", {}, "no usable rows: 'v' is blank in 1 row"),
        ("x,y,zinc\n1,2,3\n", {"value": "zink"}, "Did you mean 'zinc'?"),
        ("x,y,v,w\n1,2,clay,4\n", {}, "it has 'clay'. The columns of numbers are: 'x', 'y', 'w'"),
        ("a,b,v\n1,2,3\n", {}, "--x and --y"),
        ("x,y,v\n1,2,3\n", {"layer": "a"}, "--layer does not apply"),
        ("x,y,v\n1,2,3\n", {"header_row": 9}, "only 2 rows"),
        ("x,y,v\n1,2,3\n", {"delimiter": "ab"}, "--delimiter cannot be"),
        (bytes(range(256)) * 4, {}, "not a text table"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), {}, "as an Excel workbook"),
    ],
)
def test_refusals(read, content, options, message):
    assert message in read.refusal(content, **options)


def test_a_missing_file_suggests_its_neighbour(read, tmp_path):
    (tmp_path / "samples.csv").touch()
    assert "Did you mean samples.csv?" in read.refusal(tmp_path / "sample.csv")


def test_the_limit_on_rows(read, monkeypatch):
    monkeypatch.setattr(table, "MAX_ROWS", 2)
    with pytest.raises(LimitError, match="3 rows, and the limit is 2"):
        read("x,y,v\n" + BODY)


def test_blocks_and_pieces_do_not_change_the_result(read, monkeypatch):
    monkeypatch.setattr(records, "_BLOCK", 7)
    monkeypatch.setattr(text, "_CELLS_AT_ONCE", 8)
    monkeypatch.setattr(text, "_CELLS_SAMPLED", 1)
    cells = ["<4" if i == 101 else f"{i}.5" for i in range(200)]
    lines = [f'{i},0,"a, ""b""\nc",{cell}\n' + "\n" * 3 * (i == 50) for i, cell in enumerate(cells)]
    assert read("x,y,note,v\n" + "".join(lines)).values.tolist() == [2 if i == 101 else i + 0.5 for i in range(200)]


def test_column_names_and_frames(read):
    assert column_names(read.options("Title\nx;y;v;Rock type\n1;2;3;a\n")) == ["x", "y", "v", "Rock type"]
    frame = pd.DataFrame({"x": [1, 2, 3], "y": [1, 2, 3], "v": ["1,5", None, "<1"]}, index=[7, 8, 9])
    assert read(frame.set_index(["x", "y"])).xy.tolist() == [[1, 1], [3, 3]]
    survey = read(frame)
    assert (survey.values.tolist(), survey.rows.tolist()) == ([1.5, 0.5], [7, 9])


def test_a_plain_csv_needs_no_heavy_module(read):
    path = read.options("x,y,v\n" + BODY).input
    script = (
        "import sys; from geointerp.commands.steps.loading import SampleOptions, load_survey;"
        f"load_survey(SampleOptions(input={path!r}, value='v'));"
        "print({'geopandas', 'pyogrio', 'shapely', 'scipy', 'sklearn', 'pyproj', 'numba'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
