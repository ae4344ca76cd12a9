"""A sample

One question of each kind. This folder is frozen: every release must go on reading it.
"""

import numpy as np
from helpers import HALF, average

from tscourse.grading import (
    Boolean,
    Choice,
    Function,
    Integer,
    Number,
    Options,
    Parts,
    Scored,
    Value,
    Written,
    mistake,
    require,
)

FORMAT = 1


class TriangleArea(Value):
    r"""A triangle

    Find $\frac{1}{2} \cdot <<base>> \cdot <<height:.3f>>$.
    """

    marks = 2

    def draw(self, rng):
        self.base, self.height = rng.randint(3, 20), round(rng.uniform(3, 9), 3)

    def solution(self):
        """Half of the rectangle."""
        return HALF * self.base * self.height

    def second(self):
        return np.linalg.det([[self.base, 0], [1, self.height]]) / 2

    @mistake("That is the whole rectangle, <<base>> wide.", credit=0.25)
    def whole_rectangle(self):
        return 2 * self.solution()


class DataSummary(Value):
    """Some data

    Summarise `x`.
    """

    marks = 4
    answer = Parts(mean=Number(), ends=Number(weight=2, unordered=True), top=Integer())

    def draw(self, rng):
        self.x = (10 + rng.standard_normal(60)).round(2)
        require((self.x == self.x.max()).sum() == 1)

    def solution(self):
        x = self.x
        return {"mean": average(x), "ends": [x.min(), x.max()], "top": x.argmax()}

    def second(self):
        order = np.argsort(self.x)
        return {"mean": self.x.mean(), "ends": self.x[order[[-1, 0]]], "top": order[-1]}

    @mistake("Divide by n.")
    def gave_the_sum(self):
        return {"mean": self.x.sum()}

    @mistake("Python counts from 0.")
    def counted_from_one(self):
        return {"top": self.x.argmax() + 1}


class OddOrEven(Choice):
    """Parity

    Is <<n>> even, and why?
    """

    answer = Parts(
        even=Boolean(),
        reason=Options(zero="Halving leaves nothing.", one="Halving leaves 1.", big="It is <<n>>."),
    )

    def draw(self, rng):
        self.n = rng.randint(10, 99)

    def solution(self):
        if self.n % 2:
            return {"even": False, "reason": "one"}
        return {"even": True, "reason": "zero"}

    def second(self):
        return {"even": str(self.n)[-1] in "02468", "reason": ["zero", "one"][self.n & 1]}

    @mistake("Size has nothing to do with it.")
    def judged_by_size(self):
        return {"reason": "big"}


class RunningTotal(Function):
    """A running total

    Write `running_total(x)`.
    """

    marks = 3
    forbidden = ("numpy.cumsum", "scipy.signal")
    allowed = ("tscourse.LinearFilter",)

    def cases(self, rng):
        for n in (2, 3, 5, 8, 40):
            yield (rng.uniform(1, 2, n),)

    def solution(self, x):
        return np.tril(np.ones((len(x), len(x)))) @ x

    def second(self, x):
        return [len(x[:k]) * average(x[:k]) for k in range(1, len(x) + 1)]

    def shortcut(self, x):
        return np.cumsum(x)

    @mistake("Include the current value.")
    def one_behind(self, x):
        return self.solution(x) - x


class NextValue(Scored):
    """A forecast

    Forecast what follows `y`.
    """

    marks = 2

    def draw(self, rng):
        level = rng.randint(20, 400)
        self.y = (level + rng.uniform(-0.2, 0.2, 4)).round(2)
        self._next = level + 0.123456

    def score(self, answer):
        error = abs(answer - self._next)
        return (1.0, "Close.") if error < 1 else (0.5, "Near.") if error < 3 else (0.0, "Far.")

    def solution(self):
        return self.y.mean()

    def second(self):
        return self.y[-1]

    @mistake("Forecast the level, not the change.")
    def gave_the_change(self):
        return self.y[-1] - self.y[0]


class OwnWords(Written):
    """In words

    Explain.
    """

    marks = 5

    def solution(self):
        return "Because."
