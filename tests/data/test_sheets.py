import codecs
import csv
import io

import pytest

from geostat_edu.data._errors import FileError
from geostat_edu.data._output import replacing
from geostat_edu.data.sheets import read_sheet

MOODLE = [
    ["Identifiant", "Nom complet", "Note", "Note maximale", "Dernière modification", "Feedback"],
    ["Participant 1", "oublié la moitié", "", "10,00", "lundi 21 décembre 2026, 10:00", 'un; "deux"\ntrois'],
    ["Participant 2", "signe, faux", "7,50", "10,00", "-", ""],
]
CANVAS = [
    ["Student", "ID", "Section", "Kriging (41)"],
    ["Points Possible", "", "", "10.00"],
    ["half, forgot", "17", "Geo 1", ""],
]
ENCODINGS = [
    (b"", "utf-8"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (b"", "utf-16-le"),
    (b"", "cp1252"),
]


def spelt(rows, **dialect):
    text = io.StringIO(newline="")
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("rows", [MOODLE, CANVAS, MOODLE[:1]])
@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_sheet_is_read_and_written_back_byte_for_byte(tmp_path, rows, separator, line_end):
    for mark, encoding in ENCODINGS:
        quoting = csv.QUOTE_ALL if line_end == "\r" else csv.QUOTE_MINIMAL
        raw = mark + spelt(rows, delimiter=separator, lineterminator=line_end, quoting=quoting).encode(
            encoding
        )
        (tmp_path / "in.csv").write_bytes(raw)
        sheet = read_sheet(tmp_path / "in.csv")
        assert sheet.rows == rows
        sheet.write(tmp_path / "out.csv", sheet.rows)
        assert (tmp_path / "out.csv").read_bytes() == raw


def test_an_edit_changes_only_its_cell(tmp_path):
    (tmp_path / "in.csv").write_bytes(b'"Id",Grade,Max\r\n"a b",,"10,00"\r\n,"x\ny",3')
    sheet = read_sheet(tmp_path / "in.csv")
    assert (sheet.lines, sheet.decimal) == ([1, 2, 3], ",")
    sheet.rows[1][1] = "7,5"
    sheet.rows[2][2] = "4"
    sheet.write(tmp_path / "out.csv", [*sheet.rows, ["new", 'a "b"']])
    expected = b'"Id",Grade,Max\r\n"a b","7,5","10,00"\r\n,"x\ny",4\r\nnew,"a ""b"""\r\n'
    assert (tmp_path / "out.csv").read_bytes() == expected


def test_a_sheet_is_never_written_over_itself(tmp_path):
    (tmp_path / "in.csv").write_bytes(b"a,b\n1,2\n")
    with pytest.raises(FileError, match="being read"):
        read_sheet(tmp_path / "in.csv").write(tmp_path / "sub" / ".." / "in.csv", [])
    assert (tmp_path / "in.csv").read_bytes() == b"a,b\n1,2\n"


def test_another_alphabet_is_detected(tmp_path):
    rows = [["Идентификатор", "Полное имя", "Оценка"], ["Участник 1", "забыл разделить пополам", "5"]]
    (tmp_path / "in.csv").write_bytes(spelt(rows).encode("cp1251"))
    assert read_sheet(tmp_path / "in.csv").rows == rows


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    (tmp_path / "map.csv").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "map.csv") as draft:
        draft.write_bytes(b"half")
        raise KeyboardInterrupt
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
