"""Assignments that mark themselves: the names for writing a question, and the student's check."""

from tscourse.grading.checker import Checker
from tscourse.grading.parts import Boolean, Integer, Number, Options, Parts
from tscourse.grading.questions import (
    Cases,
    Choice,
    Function,
    Scored,
    Value,
    Written,
    mistake,
    require,
)

__all__ = [
    "Boolean",
    "Cases",
    "Checker",
    "Choice",
    "Function",
    "Integer",
    "Number",
    "Options",
    "Parts",
    "Scored",
    "Value",
    "Written",
    "mistake",
    "require",
]
