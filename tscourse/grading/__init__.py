"""Assignments that mark themselves."""
