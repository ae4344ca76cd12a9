"""An essay

A private assignment with a written answer, for testing the grading of a class.
"""

from tscourse.grading import Integer, Scored, Value, Written


class Double(Value):
    """Doubling

    Double <<a>>.
    """

    marks = 2
    answer = Integer()

    def draw(self, rng):
        self.a = rng.randint(5, 900)

    def solution(self):
        return 2 * self.a


class Guess(Scored):
    """A guess

    Give a small positive number. The scoring has a bug: it fails on zero.
    """

    marks = 3

    def solution(self):
        return 1.0

    def score(self, answer):
        return min(1 / abs(float(answer)), 1.0), "Scored."


class Discussion(Written):
    """Discussion

    Say why.
    """

    marks = 5

    def solution(self):
        return "Because two halves make a whole."
