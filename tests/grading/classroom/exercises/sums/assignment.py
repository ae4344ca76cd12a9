"""Sums and areas

A private assignment with ten marks, for testing the grading of a class.
"""

from tscourse.grading import Function, Integer, Value, mistake


class Area(Value):
    """A rectangle

    Find the area of a rectangle with sides <<a>> and <<b>>.
    """

    marks = 4
    answer = Integer()

    def draw(self, rng):
        self.a, self.b = rng.randint(5, 900, size=2).tolist()

    def solution(self):
        return self.a * self.b

    @mistake("That is the perimeter; multiply the sides.")
    def perimeter(self):
        return 2 * (self.a + self.b)


class Total(Function):
    """A total

    Write a function that adds up a list of numbers.
    """

    marks = 6

    def cases(self, rng):
        for n in (2, 5, 20):
            yield ([314159.0, *rng.normal(size=n).tolist()],)

    def solution(self, x):
        return sum(x)

    @mistake("You left out the last number.")
    def stops_early(self, x):
        return sum(x[:-1])
