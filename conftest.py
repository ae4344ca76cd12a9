"""Settings shared by the tests, the doctests and the chapters run under nbval."""

import os

# Tests run side by side, and BLAS threads would only compete.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import matplotlib
import matplotlib.pyplot as plt
import pytest

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def pytest_collectstart(collector):
    """A chapter stores only the text of each output, so nbval compares only that."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


def pytest_collection_modifyitems(items):
    """The grader's tests need the isolation that it insists on."""
    from tscourse.grading.sandbox import missing_protections

    graders = ("tests/grading/", "tests/test_end_to_end.py", "test_the_wheel_is_a_whole_course")
    if missing_protections():
        for item in items:
            if any(name in item.nodeid for name in graders):
                item.add_marker(pytest.mark.skip(reason="isolation needs Linux 5.13 or later"))


def pytest_sessionfinish(session):
    """In CI, a skipped test is a failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nCI allows no skipped test.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
