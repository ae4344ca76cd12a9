"""The picture of a state, and the chapter's slider."""

import numpy as np
import pytest

import tscourse as ts


def test_the_band_is_the_interval():
    components = ts.fit_structural(ts.datasets.load("nile")).components
    ax = ts.plots.state(components, "level", level=0.8)
    heights, (lower, upper) = (
        ax.collections[0].get_paths()[0].vertices[:, 1],
        components.interval(0.8),
    )
    np.testing.assert_allclose(ax.lines[0].get_ydata(), components.mean["level"])
    assert set(heights) == {*lower["level"], *upper["level"]}
    with pytest.raises(ValueError, match="one of"):
        ts.plots.state(components, "slope")
    with pytest.raises(ValueError, match="components"):
        ts.plots.state(components.mean, "level")


def test_the_slider_starts_near_the_maximum_likelihood():
    assert "−632.5" in ts.plots.local_level_slider().frame(0.1).note
