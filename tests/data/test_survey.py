import numpy as np
import openpyxl
import pytest
from pyproj import Geod

import geostat_edu as ge
from geostat_edu.data import FileError, read_survey
from geostat_edu.data.datasets import _SETS

ROWS = [(181072.5, 333611, 1022.5), (181025, 333558.25, 1141), (181165, 333537, 640), (181298, 333484, 0.25)]


def table(header="x,y,zinc", row="{},{},{}", number=str, end="\n", before=(), under=(), after=()):
    rows = [row.format(*map(number, numbers)) for numbers in ROWS]
    return end.join([*before, *([header] if header else []), *under, *rows, *after]) + end


def spelt(decimal, thousands=""):
    return lambda number: f"{number:,}".translate({44: thousands, 46: decimal})


@pytest.fixture
def read(tmp_path):
    def read(content, value="zinc", **options):
        (tmp_path / "survey.txt").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_survey(tmp_path / "survey.txt", value, **options)

    return read


def assert_clean(survey):
    np.testing.assert_array_equal(np.column_stack([survey.sites, survey.values]), ROWS)


SAME = {
    "clean": table(),
    "semicolons and decimal commas": table("x;y;zinc", "{};{};{}", spelt(",")),
    "tabs and decimal commas": table("x\ty\tzinc", "{}\t{}\t{}", spelt(",")),
    "spaces and decimal commas": table("x y zinc", "{} {} {}", spelt(","), before=["Meuse, 1993, topsoil"]),
    "aligned spaces": table("  x        y     Zinc (ppm)", "  {:10} {:10}\t{}"),
    "pipes": table("x|y|zinc", "{}|{}|{}"),
    "padded commas": table("x, y, zinc", "{} , {} , {}"),
    "quoted decimal commas": table(row='"{}","{}","{}"', number=spelt(",")),
    "quoted thousands": table(row='"{}","{}","{}"', number=spelt(".", ",")),
    "thousands in a file of spaces": table("x y zinc", "{} {} {}", spelt(".", ",")),
    "German thousands": table("x;y;zinc", "{};{};{}", spelt(",", ".")),
    "French thousands": table("x;y;zinc", "{};{};{}", spelt(",", "\u202f")),
    "spaced thousands": table(number=spelt(".", " ")),
    "spaced thousands and tabs": table("x\ty\tzinc", "{}\t{}\t{}", spelt(",", " ")),
    "Swiss thousands": table("x;y;zinc", "{};{};{}", spelt(".", "’")),
    "exponents": table(number=lambda number: f"{number:.9E}".replace("E", "D")),
    "full-width digits": table().replace("1", "１").replace(".", "．"),
    "stray bytes": table("x,y,zinc,note", "{},{},{},a\x00b").encode() + b"# \xe9\n",
    "CR": table(end="\r"),
    "CRLF twice": table(end="\r\r\n") + "\x1a",
    "UTF-8 mark": table().encode("utf-8-sig"),
    "UTF-16": table("x\ty\tzinc", "{}\t{}\t{}").encode("utf-16"),
    "UTF-16 unmarked": table().encode("utf-16-be"),
    "Windows-1252": table("X (m);Y (m);Zínc (µg/g)", "{};{};{}").encode("cp1252"),
    "declared separator": table("x;y;zinc", "{};{};{}", before=["sep=;"]),
    "title and units": table(before=["Zinc, by x and y", "", "Origin,181000,333000"], under=["m,m,ppm"]),
    "title that names the columns": table("x y zinc", "{} {} {}", before=["Zinc at x y in 1993"]),
    "comments": table(
        before=["# x, y, zinc in ppm", "// 1,2,3"], under=["#1,2,3", "% note"], after=["# end"]
    ),
    "commented header": table("# x y zinc", "{} {} {}"),
    "remarks after rows": table("x y zinc", "{} {} {} # checked twice"),
    "blank rows and columns": table("x,y,zinc,,", "{},{},{},,", under=[",,,,", ""], after=[",,,,", " "]),
    "leading empty column": table(",x,y,zinc", ",{},{},{}"),
    "text columns": table("site,x,note,y,zinc", 'A 1,{},"wet; 5"" deep,\nsandy",{},{}'),
    "numbered samples": table("id,x,y,zinc", "#7,{},{},{}"),
    "last column of words": table("x y zinc note", "{} {} {} by the old mill"),
    "footer": table("id,x,y,zinc", "a,{},{},{}", after=["Mean,181140,333547,701", "Source: R package sp"]),
    "repeated header": table(after=["x,y,zinc"]),
    "no header": table(""),
    "no header, a title": table("", "{}\t{}\t{}", before=["Meuse survey"]),
    "no header, spaces and decimal commas": table("", "{} {} {}", spelt(",")),
    "northing first": table("ZINC,Northing,Easting", "{2},{1},{0}"),
    "qualified names": table("X_coord,Y_coord,zinc"),
    "R's row names": '"x" "y" "zinc"\n'
    + "".join(f'"{i}" {x} {y} {z}\n' for i, (x, y, z) in enumerate(ROWS, 1)),
    "Geo-EAS": table("", "{} {} {}", before=["Meuse, 1993", "3", "Xlocation", "Ylocation", "Zinc      ppm"]),
}


@pytest.mark.parametrize("name", SAME)
def test_a_variant_reads_as_the_clean_file(read, name):
    assert_clean(read(SAME[name]))


@pytest.mark.parametrize("gap", ["", "NA", "#N/A", "NaN", "n/a", " "])
def test_rows_with_gaps_are_left_out_and_counted(read, gap):
    survey = read(table(under=[f"1,2,{gap}", f"{gap},2,3"]))
    assert_clean(survey)
    assert survey.left_out == 2 and "Left out 2 rows with a missing number, from line 2" in repr(survey)


@pytest.mark.parametrize(
    ("cell", "remedy", "options", "expected"),
    [
        ("-9999", "missing='-9999'", {"missing": -9999}, None),
        ("-9999.0", "genuine='-9999'", {"genuine": -9999}, -9999),
        ("-99", "missing='-99'", {"missing": ["-99"]}, None),
        ("99999", "missing='99999'", {"missing": 99999}, None),
        ("1e31", r"missing='1e\+31'", {"missing": "1e+31"}, None),
        ("<0.2", "censored='half'", {"censored": "half"}, 0.1),
        ("< 0.2", "censored='limit'", {"censored": "limit"}, 0.2),
        (">5000", "censored='limit'", {"censored": "limit"}, 5000),
        ("n.d.", "censored='drop'", {"censored": "drop"}, None),
        ("lost", "missing='lost'", {"missing": "lost"}, None),
        ("1_000", "missing='1_000'", {"missing": "1_000"}, None),
        ("inf", "missing='inf'", {"missing": "inf"}, None),
        ("#DIV/0!", "missing='#DIV/0!'", {"missing": "#DIV/0!"}, None),
    ],
)
def test_what_may_not_be_a_measurement_stops_the_reading_until_settled(read, cell, remedy, options, expected):
    content = table(after=[f"181000,333000,{cell}"])
    with pytest.raises(FileError, match=f"line 6: .*{remedy}"):
        read(content)
    assert read(content, **options).values[4:].tolist() == ([] if expected is None else [expected])


def test_one_declared_code_does_not_excuse_another(read):
    with pytest.raises(FileError, match="line 7: '-999'"):
        read(table(after=["1,2,-9999", "3,4,-999"]), missing=-9999)


def test_a_doubtful_code_among_its_like_is_a_measurement(read):
    assert read(table(after=["181000,333000,999"])).values[-1] == 999


@pytest.mark.parametrize("mark", ".,")
def test_three_decimals_or_thousands_is_asked(read, mark):
    content = f"x;y;zinc\n500;600;640\n700;800;1{mark}022\n"
    with pytest.raises(FileError, match=r"line 3: .*could be .*decimal="):
        read(content)
    assert read(content, decimal=mark).values[1] == 1.022
    assert read(content, decimal=".,".replace(mark, "")).values[1] == 1022


def test_another_column_settles_the_decimal_mark_aloud(read):
    survey = read("x;y;zinc;ph\n500;600;640;6,5\n700;800;1.022;7\n")
    assert survey.values[1] == 1022 and "1.022 in zinc is read as 1022" in repr(survey)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table(after=["181000,333000,1,022"]), "line 6: this row has 4 cells"),
        (table("x,y,zinc,,", "{},{},{},,", after=["1,2,1,022,,"]), "line 6: this row has 6 cells"),
        (table(number=spelt(",")), "line 2: this row has 5 cells"),
        (table("x y zinc lead", "{} {} {} 5", after=["1 2 5"]), "line 6: this row has 3 cells"),
        (table("Site name x y zinc lead", "A {} {} {} 5"), "line 2: this row has 5 cells"),
        ('x,y,zinc,layers\n500,600,1.022,"1,2"\n', "line 2: '1.022' in zinc could be"),
        (table("x,y,zinc,note", '{},{},{},"'), "line 2: a quote opens"),
        (table(under=['1,2,"3']), "line 2: a quote is never closed"),
        (table(after=["y,x,zinc", "1,2,3"]), "line 6: a second table"),
        (table(after=["18l000,333000,5"]), "line 6: '18l000' in x is not a number"),
        (table(after=["-9999,-9999,5"]), "line 6: '-9999' in x looks like a code"),
        (table("x,y,zinc,zinc", "{},{},{},1"), "line 1: columns 3 and 4 both match.*value=3"),
        (table("a,b,zinc"), "line 1: .*coordinates.*a, b, zinc.*x="),
        (table("x,y,lead"), "line 1: there is no column 'zinc'.*x, y, lead"),
        (table("a,b,c"), "line 1: .*a, b, c"),
        (table("", "{},{},{},1"), "4 columns and no header"),
        (table("lon,lat,zinc"), "line 2: .*cannot be a longitude.*degrees=False"),
        ("x,y,zinc\n5.71,50.96,1\n5.74,50.99,2\n", "line 2: .*may be in degrees.*degrees=True"),
        ("x,y,zinc\n1,2,NA\n", "no row has a number"),
        ("x,y,zinc\n", "no rows of numbers"),
        ("\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "neither text nor a workbook"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xef\xbb\xbfx,y,zinc\n1,2,\xe9\n", "line 2: this is not utf-8"),
        ('<gpx>\n<trkpt lat="1" lon="2">', "line 2: broken XML"),
        ("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3\n", "line 7: .*after 3 values"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_line(read, content, message):
    with pytest.raises(FileError, match=message) as caught:
        read(content, None if content[:4] == "<gpx" else "zinc")
    assert "\n" not in str(caught.value)


def test_columns_can_be_named_or_numbered(read):
    assert_clean(read(table("a,b,c"), "C", x="a", y="b"))
    assert_clean(read(table("", "9,{2},{1},{0}"), 2, x="4", y=3))
    assert_clean(read(table("x,y,Teneur élevée"), "teneur_elevee"))
    assert_clean(read(table("x,y,Höhe").encode() + b"# \xe9\n", "höhe"))
    assert_clean(read(table(), None))
    assert read(table("x,y,zinc,d", "{},{},{},7"), covariates="d").covariates.tolist() == [[7]] * 4


def test_repeated_sites_are_averaged_and_counted(read):
    survey = read(table(after=["181165,333537,600", "181165.0,333537,680"]))
    assert_clean(survey)
    assert survey.repeats == 2 and "from line 6" in repr(survey)


def test_a_stray_site_is_pointed_out(read):
    content = (_SETS / "meuse.csv").read_text(encoding="utf-8").replace("181025,", "18102,")
    assert "line 3 lies very far" in repr(read(content))


GPX = """<?xml version="1.0" encoding="UTF-8"?>
<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>
<trkpt lat="-16.5" lon="179.975"><ele>1.125</ele></trkpt><trkpt lat="-16.6" lon="179.9"/>
<trkpt lat="-16.525" lon="-179.950"><ele> 2 </ele><time>2026-01-01T00:00:00Z</time></trkpt>
</trkseg></trk></gpx>"""


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("lon,lat,z\n179.975,-16.5,1.125\n-179.95,-16.525,2\n", {}),
        ("Latitude (°N);Longitude (°E);z\n-16,5;179,975;1,125\n−16,525;−179,95;2\n", {}),
        ("decimalLatitude,decimalLongitude,z\n-16.5,179.975,1.125\n-16.525,180.05,2\n", {"x": 1, "y": 2}),
        ("X,Y,z\ndeg,deg,m\n179.975,-16.5,1.125\n-179.95,-16.525,2\n", {}),
        ("179.975 -16.5 1.125\n-179.95 -16.525 2\n", {"degrees": True}),
        ("lat,long,z\n16°30'S,179°58'30\"E,1.125\n16.525 S,179.95° W,2\n", {}),
        (GPX, {}),
    ],
)
def test_degrees_are_projected_across_the_date_line(read, content, options):
    survey = read(content, None, **options)
    geodesic = Geod(ellps="WGS84").inv(179.975, -16.5, -179.95, -16.525)[2]
    assert np.hypot(*np.diff(survey.sites, axis=0)[0]) == pytest.approx(geodesic, rel=1e-7)
    assert survey.values.tolist() == [1.125, 2] and survey.coordinates[0] == pytest.approx([179.975, -16.5])


def test_small_plane_coordinates_are_not_taken_for_degrees():
    survey = read_survey(_SETS / "jura_train.csv", "cd")
    np.testing.assert_array_equal(survey.sites, ge.data.jura_train().sites)
    assert "Taken as plane coordinates" in repr(survey)


def test_an_ascii_grid_gives_its_cell_centres(read):
    survey = read(
        "NCOLS 2\nNROWS 2\nXLLCORNER 1000\nYLLCORNER 2000\nCELLSIZE 10\nNODATA_value -1\n1 -1\n3\n4.125"
    )
    assert np.column_stack([survey.sites, survey.values]).tolist() == [
        [1005, 2015, 1],
        [1005, 2005, 3],
        [1015, 2005, 4.125],
    ]
    assert survey.left_out == 1


def test_a_workbook(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes on the survey"])
    sheet = workbook.create_sheet("Soil")
    for row in [["Meuse"], [], ["X", "Y", "Zinc"], ["m", "m", "ppm"], *ROWS, [1, 2, "#N/A"], [1, 3, None]]:
        sheet.append(row)
    sheet["C5"] = "1 022,5"
    workbook.save(path := tmp_path / "soil.xlsx")
    assert_clean(survey := read_survey(path, "zinc"))
    assert survey.left_out == 2

    workbook.copy_worksheet(sheet)["C6"] = 1.141
    workbook.save(path)
    with pytest.raises(FileError, match="sheet='Soil' or sheet='Soil Copy'"):
        read_survey(path, "zinc")
    assert read_survey(path, "zinc", sheet="soil copy").values[:2].tolist() == [1022.5, 1.141]


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(FileError, match="limit of 200 MB"):
        read_survey(tmp_path / "huge.csv")


def test_a_fault_far_down_a_long_file_is_found(read):
    rows = "".join(f"{1000 + i},{i % 50},{i}.5\n" for i in range(5000))
    assert read("x,y,zinc\n" + rows).values.sum() == 5000**2 / 2
    with pytest.raises(FileError, match="line 5002: '<2'"):
        read("x,y,zinc\n" + rows + "1,1,<2\n")
