import os
import shutil
import zipfile
from datetime import UTC, datetime

import pytest

from autograder.platforms import Person
from autograder.receipts import Receipt, load_receipts, save_receipt
from autograder.sheets import as_time
from examples import submissions as make
from tests.autograder.support import NAME, NOTEBOOK, blank, command, hand_in, solved

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("grader")]

FIRST, SECOND = make.as_bytes(solved("First try.")), make.as_bytes(solved("Second try."))


@pytest.fixture
def take(course, tmp_path):
    return lambda files, *words: command(course, "import", make.write_zip(tmp_path / "in.zip", files), *words)


def submitted(course, student, file=NOTEBOOK):
    return (course.submitted(NAME, student) / file).read_bytes()


@pytest.mark.parametrize(
    ("entry", "student"),
    [
        (f"Élève Zéro_12_assignsubmission_file/{NOTEBOOK}", "Élève_Zéro_12"),
        (f"E\u0301le\u0300ve_12_assignsubmission_file_/{NOTEBOOK}", "Élève_12"),
        ("学生_12_assignsubmission_file_my_own_1.ipynb", "学生_12"),
        (f"download/=1+1 <b>_12_assignsubmission_file/work/{NOTEBOOK}", "1_1_b_12"),
        (f"lastfirst_12_900_{NOTEBOOK}", "lastfirst_12"),
        (f"submissions/lastfirst_LATE_12_900_{NAME}-1.ipynb", "lastfirst_12"),
        (f"élève/{NOTEBOOK}", "élève"),
        (f"élève/{NAME}/{NOTEBOOK}", "élève"),
        (f"submitted/élève/{NAME}/{NOTEBOOK}", "élève"),
        ("élève.ipynb", "élève"),
    ],
)
def test_every_layout_is_read(course, take, entry, student):
    assert take({entry: FIRST, "__MACOSX/._litter": b""}) == 0
    assert course.students(NAME) == [student]
    assert submitted(course, student) == FIRST


def test_a_zipped_folder_of_students_is_unwrapped(course, take):
    take({f"class/one/{NOTEBOOK}": FIRST, f"class/two/{NOTEBOOK}": SECOND, "class/notes.txt": b""})
    assert course.students(NAME) == ["one", "two"]


@pytest.mark.parametrize(
    ("entries", "students"),
    [
        (["class/one.ipynb", "class/two.ipynb"], ["one", "two"]),
        ([f"one/{NOTEBOOK}", "one/scratch.ipynb"], ["one"]),
        (["a_2027_07_lab.ipynb", "b_2027_07_lab.ipynb"], ["a_2027_07_lab", "b_2027_07_lab"]),
        (["a_7_2_final.ipynb", "b.ipynb", "c.ipynb"], ["a_7_2_final", "b", "c"]),
    ],
)
def test_a_class_is_not_taken_for_one_student(course, take, entries, students):
    take(dict.fromkeys(entries, FIRST))
    assert course.students(NAME) == students


def test_another_assignments_download_is_refused(course, take, capsys):
    other = make.as_bytes(make.released("01-random-walk"))
    assert take({"a_1_10_x.ipynb": FIRST, "b_2_11_x.ipynb": other}) == 0
    assert take({"a_1_20_x.ipynb": other, "b_2_21_x.ipynb": other}) == 1
    assert "another assignment" in capsys.readouterr().err and submitted(course, "a_1") == FIRST


def test_emailed_work_joins_its_student_who_keeps_their_row(course, take):
    download = {"A B_12_assignsubmission_file/a.pdf": b"%PDF"}
    for files in (download, {"A_B_12.ipynb": FIRST}, download):
        take(files)
    assert course.students(NAME) == ["A_B_12"] and submitted(course, "A_B_12") == FIRST
    assert load_receipts(course, NAME)["A_B_12"].person == Person("moodle", "12", "A B")


def test_a_damaged_download_does_not_displace_sound_work(course, take, tmp_path, capsys):
    take({f"one/{NOTEBOOK}": FIRST})
    damaged = bytearray((tmp_path / "in.zip").read_bytes())
    damaged[500:510] = bytes(10)
    (tmp_path / "in.zip").write_bytes(damaged)
    command(course, "import", tmp_path / "in.zip")
    assert "damaged" in capsys.readouterr().out and submitted(course, "one") == FIRST


def test_a_folder_is_read_without_following_links(course, tmp_path):
    folder = tmp_path / "class" / "one"
    folder.mkdir(parents=True)
    (folder / NOTEBOOK).write_bytes(FIRST)
    (folder / "timestamp.txt").write_text("2027-01-15 17:00:00 +0100", encoding="utf-8")
    (folder / "data.txt").symlink_to(course.root / "secret.txt")
    assert command(course, "import", folder.parent) == 0
    assert sorted(os.listdir(course.submitted(NAME, "one"))) == [NOTEBOOK, "timestamp.txt"]
    assert submitted(course, "one", "timestamp.txt") == b"2027-01-15 16:00:00 UTC"


def test_a_student_cannot_stamp_their_own_upload(course, take):
    take({f"a_1_assignsubmission_file/{file}": FIRST for file in (NOTEBOOK, "timestamp.txt")})
    assert os.listdir(course.submitted(NAME, "a_1")) == [NOTEBOOK]


def test_a_name_in_unflagged_utf8_keeps_its_accents(course, tmp_path):
    path = make.write_zip(tmp_path / "in.zip", {"ZXXro_1_assignsubmission_file/a.ipynb": FIRST})
    path.write_bytes(path.read_bytes().replace(b"ZXXro", "Zéro".encode()))
    command(course, "import", path)
    assert course.students(NAME) == ["Zéro_1"]


def test_namesakes_stay_apart(course, take):
    take({"Same_1_assignsubmission_file/a.ipynb": FIRST, "Same_2_assignsubmission_file/a.ipynb": SECOND})
    assert (submitted(course, "Same_1"), submitted(course, "Same_2")) == (FIRST, SECOND)


def test_every_version_is_kept_and_an_old_zip_does_not_undo_a_new_one(course, take, capsys):
    for content in (FIRST, SECOND, SECOND, FIRST):
        assert take({"a_1_assignsubmission_file/mine.ipynb": content}) == 0
    assert submitted(course, "a_1") == SECOND
    kept = sorted(course.imports(NAME).glob("a_1/*/mine.ipynb"))
    assert [path.read_bytes() for path in kept] == [FIRST, SECOND]
    said = capsys.readouterr().out
    assert "1 resubmitted" in said and "1 unchanged" in said and "a later version" in said


def test_the_sheets_time_decides_between_versions(course, take, tmp_path):
    sheet = tmp_path / "times.csv"
    for content, day, latest in [
        (FIRST, 1, FIRST),
        (SECOND, 2, SECOND),
        (FIRST, 2, SECOND),
        (FIRST, 3, FIRST),
    ]:
        sheet.write_text(f"student_id,time\none,2027-01-0{day}T12:00Z\n", encoding="utf-8")
        assert take({f"one/{NOTEBOOK}": content}, "--sheet", sheet) == 0
        assert submitted(course, "one") == latest


def test_a_csv_gives_canvas_uploads_their_times(course, take, tmp_path):
    sheet = tmp_path / "times.csv"
    sheet.write_text("student_id,time\na_1,2027-01-01T12:00Z\n2,2027-01-02T12:00Z\n", encoding="utf-8")
    assert take({f"a_1_10_{NOTEBOOK}": FIRST, f"b_2_11_{NOTEBOOK}": FIRST}, "--sheet", sheet) == 0
    stamps = [submitted(course, student, "timestamp.txt") for student in ("a_1", "b_2")]
    assert stamps == [b"2027-01-01 12:00:00 UTC", b"2027-01-02 12:00:00 UTC"]


def test_a_moodle_student_keeps_one_id_across_assignments(course, take):
    shutil.copytree(course.source(NAME), course.source("earlier"))
    for student, name in [("One_7", "One"), ("Twin_8", "Twin")]:
        save_receipt(course, "earlier", student, Receipt(Person("moodle", student[-1], name)))
    take({f"{who}_assignsubmission_file/a.ipynb": FIRST for who in ("One_21", "Twin_22", "Twin_23")})
    assert course.students(NAME) == ["One_7", "Twin_22", "Twin_23"]


def test_work_placed_by_hand_is_kept_when_an_import_replaces_it(course, take):
    hand_in(course, "one", FIRST)
    take({f"one/{NOTEBOOK}": SECOND})
    assert (course.imports(NAME) / "one" / "1" / NOTEBOOK).read_bytes() == FIRST
    assert submitted(course, "one") == SECOND


def test_an_instructors_mending_stays_until_new_work_comes_and_is_then_kept(course, take):
    take({f"one/{NOTEBOOK}": FIRST[:100]})
    hand_in(course, "one", FIRST)
    take({f"one/{NOTEBOOK}": FIRST[:100]})
    assert submitted(course, "one") == FIRST
    take({f"one/{NOTEBOOK}": SECOND})
    kept = sorted(course.imports(NAME).glob(f"one/*/{NOTEBOOK}"))
    assert [path.read_bytes() for path in kept] == [FIRST[:100], FIRST, SECOND]


def test_an_interrupted_import_is_finished_by_the_next(course, take, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    take({f"one/{NOTEBOOK}": FIRST})
    with monkeypatch.context() as patch:
        patch.setattr("autograder.intake._submit", interrupt)
        assert take({f"one/{NOTEBOOK}": SECOND}) == 130
    take({f"one/{NOTEBOOK}": SECOND})
    assert submitted(course, "one") == SECOND


def test_canvas_grades_the_highest_upload(course, take, capsys):
    files = {f"a_LATE_1_1000_{NAME}-1.ipynb": SECOND, f"a_1_999_{NOTEBOOK}": FIRST}
    for _ in range(2):
        take(files)
        assert submitted(course, "a_1") == SECOND
    receipt = load_receipts(course, NAME)["a_1"]
    assert len(receipt.versions) == 2 and receipt.latest.late
    assert "later version" not in capsys.readouterr().out


def test_the_worked_notebook_is_found_inside_a_students_own_zip(course, take, tmp_path):
    inner = {
        f"lab/{NOTEBOOK}": blank(),
        "lab/mine.ipynb": FIRST,
        "lab/data.csv": b"1",
        "lab/.ipynb_checkpoints/x": b"",
    }
    take({"a_1_assignsubmission_file/lab.zip": make.write_zip(tmp_path / "lab.zip", inner).read_bytes()})
    assert (submitted(course, "a_1"), submitted(course, "a_1", "data.csv")) == (FIRST, b"1")


def test_what_has_no_owner_is_listed(take, capsys):
    assert take({"a_1_assignsubmission_file/a.ipynb": FIRST, "stray.ipynb": FIRST}) == 0
    assert "stray.ipynb" in capsys.readouterr().out.partition("Could not be placed")[2]


@pytest.mark.parametrize("entry", ["../out.txt", "a/../../out.txt", "a\\..\\..\\out.txt", "{}/out.txt"])
def test_an_entry_that_climbs_out_refuses_the_whole_zip(course, take, tmp_path, entry, capsys):
    assert take({f"one/{NOTEBOOK}": FIRST, entry.format(tmp_path): b"x"}) == 1
    assert "leads outside" in capsys.readouterr().err
    assert not course.students(NAME) and not list(tmp_path.rglob("out.txt"))


def test_a_zip_that_unpacks_too_large_is_refused_unread(course, take, capsys, monkeypatch):
    monkeypatch.delattr(zipfile.ZipExtFile, "read")
    assert take({f"one/{NOTEBOOK}": bytes(3 * 10**6)}, "--max-size", 2) == 1
    assert "more than 2 MB" in capsys.readouterr().err


@pytest.mark.parametrize(
    "text",
    [
        "Friday, 15 January 2027, 5:05 PM",
        "Friday, January 15, 2027, 5:05\u202fPM",
        "vendredi 15 janvier 2027, 17:05",
        "Freitag, 15. Januar 2027, 17:05",
        "viernes, 15 de enero de 2027, 17:05",
        "2027-01-15 17:05",
    ],
)
def test_moodles_dates_are_read(text):
    assert as_time(text) == datetime(2027, 1, 15, 17, 5).astimezone(UTC)
