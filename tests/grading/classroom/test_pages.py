"""What the feedback pages and the report say, and what they must not."""

from html.parser import HTMLParser
from urllib.parse import unquote

from tscourse.grading.assignment import load_assignment
from tscourse.grading.classroom.pages import page_name
from tscourse.grading.classroom.statistics import histogram
from tscourse.grading.notebook import wrong_answers

MARKUP = "<img src=x onerror=alert(1)>"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self._pieces = set(), [], []
        self.feed(html)
        self.text = " ".join("".join(self._pieces).split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self._pieces.append(data)


def test_the_report_counts_scores_difficulty_and_mistakes(course):
    assignment = load_assignment("sums", course.exercises)
    for student in ("a", "b"):
        area = wrong_answers(assignment, student)["area"]["perimeter"]
        course.hand_in({f"{student}.ipynb": course.notebook(student, area=area)})
    course.hand_in({"c.ipynb": course.notebook("c"), "e.pdf": b"%PDF"})
    course.hand_in({"d.ipynb": course.notebook("d", area="area = 1", total="")})
    course.grade()
    html = course.read("report.html")
    text = Page(html).text
    assert "4 scores, with mean 5.5, median 6, lowest 0 and highest 10" in text
    assert "from the lowest: 1, 0, 0, 0, 0, 0, 2, 0, 0, 1" in html
    assert "A rectangle25%" in text
    assert "A total75%" in text
    assert "2 students: perimeter." in text
    assert "1 student lost marks in a way that has no hint" in text
    assert "3 with full marks, 1 blank" in text
    assert "That is the perimeter" in course.read("feedback/a.html")


def test_a_score_on_a_boundary_is_in_the_upper_bin():
    assert histogram([0.7 * 3, 3, 0], 3) == [1, 0, 0, 0, 0, 0, 0, 1, 0, 1]


def test_feedback_shows_no_hidden_case_and_no_other_student(course):
    noisy = "def total(x):\n    print(x)\n    raise ValueError(x)"
    course.hand_in({"student-001.ipynb": course.notebook("student-001", total=noisy)})
    course.hand_in({"student-002.ipynb": course.notebook("student-001", total="total = repr")})
    course.grade("--seed", "271828182")
    first, second = (course.read(f"feedback/student-00{k}.html") for k in (1, 2))
    assert "ValueError" in first
    assert "student-002" not in first
    assert "student-001" not in second
    assert not any(secret in first + second for secret in ("314159", "271828182"))


def test_names_and_messages_stay_text(course):
    names = [MARKUP, "=HYPERLINK(1)", "{{ 7 * 7 }}", "a#b?c%20", "CON", "x\x1b[2Jy", "é" * 200]
    work = course.notebook(MARKUP, area=f"raise ValueError({MARKUP!r} + '\\ud800')")
    source = course.write("all.zip", course.zipped({f"{name}.ipynb": work for name in names}))
    course.override(f"{MARKUP},area,1,{MARKUP}", "'=HYPERLINK(1),score,2")
    roster = course.write("r.csv", f"id,name\nCON,{MARKUP}\n@absent,{MARKUP}2\n")
    grades = course.grade("--roster", roster, sources=[source])
    assert grades["'=HYPERLINK(1)"]["score"] == "2"
    assert "'@absent" in grades
    assert "\x1b" not in course.read("grades.csv") + course.printed

    pages = [Page(path.read_text(encoding="utf-8")) for path in course.out.rglob("*.html")]
    assert len(pages) == len(names) + 1
    for page in pages:
        assert MARKUP in page.text
        assert not page.tags & {"img", "script"}
        for link in page.links:
            assert link == "data:," or link[0] == "#" or (course.out / unquote(link)).is_file()
    assert "{{ 7 * 7 }}" in course.read("report.html")


def test_page_names_are_legal_and_distinct():
    labels = ["a/b", "a_b", "a\\b", "a:b", "..", "a.", "a", "nul", "nul.x", "学" * 99, "学" * 98]
    names = [page_name(label) for label in labels]
    assert len(set(names)) == len(labels)
    for name in names:
        assert not set(name) & set('/\\:*?"<>|')
        assert name.partition(".")[0] not in ("", "nul")
        assert len(name.encode()) < 240


def test_marks_that_another_computer_might_have_given_are_flagged(course):
    answers = {
        "first": {"area": "area = len(np.ones(10**11))"},
        "second": {"area": "import absent_package\narea = absent_package.area"},
        "third": {"total": "import absent_package\ntotal = sum"},
    }
    course.hand_in({f"{s}.ipynb": course.notebook(s, **own) for s, own in answers.items()})
    assert course.scores() == {"first": "6", "second": "6", "third": "10"}
    assert course.flags() == {"first": ["over-a-limit"], "second": ["missing-package"]}
    assert "It imports absent_package" in course.read("report.html")
    course.override("first,area,4,", "second,score,6,")
    course.grade()
    assert course.flags() == {}


def test_a_notebook_with_nothing_answered_is_flagged(course):
    course.hand_in({"first.ipynb": course.notebook("first", solved=False)})
    assert (course.scores(), course.flags()) == ({"first": "0"}, {"first": ["blank"]})
