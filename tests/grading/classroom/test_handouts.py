"""A class list gives each student a notebook that the grader knows to be theirs."""

import json

import pytest

from tscourse.cli import main


@pytest.fixture
def assign(course, capsys):
    def run(roster, *options, out=course.inbox):
        path = course.write("class.csv", roster)
        arguments = ["assign", "sums", "--exercises", course.exercises, "--roster", path]
        status = main([str(argument) for argument in (*arguments, "--out", out, *options)])
        return status, "".join(capsys.readouterr())

    return run


def ids(folder):
    notebooks = {path.name: json.loads(path.read_bytes()) for path in folder.iterdir()}
    return {name: book["metadata"]["tscourse"]["student"] for name, book in notebooks.items()}


@pytest.mark.parametrize(
    ("roster", "expected"),
    [
        ("student-001\nstudent-002\n", ["student-001", "student-002"]),
        ("name;email;login\nStudent One;one@example.org;student-001\n", ["student-001"]),
        ("name\nStudent One\nStudent Two\n", ["Student One", "Student Two"]),
        ('Student,ID,SIS Login ID,Section\n"One, Student",101,student-001,A\n', ["student-001"]),
        (
            "Identifier,Full name,Email address,Grade\nParticipant 5,One,one@example.org,\n",
            ["one@example.org"],
        ),
    ],
)
def test_handouts_come_back_as_their_owners(course, assign, roster, expected):
    assert assign(roster, "--solved")[0] == 0
    assert ids(course.inbox) == {f"{student}.ipynb": student for student in expected}
    grades = course.grade("--roster", course.root / "class.csv")
    assert [row["score"] for row in grades.values()] == [r["max_score"] for r in grades.values()]
    assert len(grades) == len(expected)
    assert {kind for kinds in course.flags().values() for kind in kinds} <= {"matched-by-name"}


def test_namesakes_in_an_export_without_logins_are_told_apart_by_number(course, assign):
    handouts = course.root / "handouts"
    assign('Student,ID,Section\n"Name, Same",101,A\n"Name, Same",102,A\n', "--solved", out=handouts)
    course.hand_in({f"{path.stem}_7_{path.name}": path.read_bytes() for path in handouts.iterdir()})
    scores = course.scores("--roster", course.root / "class.csv")
    assert scores == {"namesame_101": "10", "namesame_102": "10"} and course.flags() == {}


def test_any_id_gets_a_safe_file_of_its_own(course, assign):
    students = ["../up", "a/b", "a\\b", "a_b", "a:b", "NUL", ".hidden", "é" * 150, "é" * 151]
    assert assign("\n".join(["id", *students]))[0] == 0
    found = ids(course.inbox)
    assert sorted(found.values()) == sorted(students)
    assert sorted(path.name for path in course.root.iterdir()) == ["class.csv", "in"]
    for name in found:
        assert not set(name) & set("/\\:") and not name.startswith((".", "NUL.")) and len(name) < 70


def test_nothing_is_replaced_and_a_newcomer_is_added(course, assign):
    assign("student-001\nstudent-002\n")
    assert (course.inbox / "student-001.ipynb").read_bytes() == course.notebook(
        "student-001", solved=False
    )
    work = course.write("in/student-002.ipynb", "my work")
    status, said = assign("student-001\nstudent-002\nstudent-003\n")
    assert status == 0 and "Wrote 1 of 3" in said and "up to date: 1" in said
    assert "out of date: student-002.ipynb." in said and work.read_text() == "my work"


def test_a_code_page_is_named_or_doubted(course, assign):
    roster = "id\nstudent-č\n".encode("cp1250")
    assert "--encoding" in assign(roster, out=course.root / "guessed")[1]
    assign(roster, "--encoding", "cp1250")
    assert list(ids(course.inbox).values()) == ["student-č"]


@pytest.mark.parametrize(
    ("roster", "options", "words"),
    [
        ("name\nSame Name\nsame name\n", [], "line 2 too"),
        ("id\nstudent-001\n" + "x" * 201, [], "line 3: a student id"),
        ("id\n", [], "no students"),
        ("student-001\n", ["--force"], "replaces no file"),
        ("student-001\n", ["--out", "one.ipynb"], "must name a folder"),
    ],
)
def test_a_refusal_writes_nothing(course, assign, roster, options, words):
    status, said = assign(roster, *options)
    assert status == 2 and words in said and not course.inbox.exists()
