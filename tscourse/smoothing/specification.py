"""Check a request for an ETS model: the fixed coefficients, and which models the data allow."""

from collections.abc import Mapping

import numpy as np

from tscourse._core.input import FloatArray, as_number
from tscourse.smoothing.model import Model
from tscourse.smoothing.series import check_positive

MAX_PERIOD = 60
MAX_WORK = 1_000_000  # values times parameters


def as_fixed(fixed: object, models: list[Model]) -> dict[str, float]:
    """The fixed coefficients, if they are those of one model and within their limits."""
    if fixed is None:
        return {}
    if not isinstance(fixed, Mapping):
        raise ValueError(f'fixed must be a dict such as {{"alpha": 0.2}}, not {fixed!r}.')
    if fixed and len(models) > 1:
        raise ValueError('fixed needs a single model; name one in full, such as model="ANN".')
    model = models[0]
    for name in fixed:
        if name not in model.places:
            raise ValueError(
                f"The model {model.name} has no coefficient {name!r}; fix any of "
                f"{', '.join(model.places)}."
            )
    known = {name: as_number(value, f"fixed[{name!r}]") for name, value in fixed.items()}
    beta, gamma = known.get("beta", 0), known.get("gamma", 0)
    if not (0 <= beta <= known.get("alpha", beta) <= 1 - gamma + 1e-12 and gamma >= 0):
        raise ValueError(
            "The fixed weights must allow 0 <= beta <= alpha <= 1 and 0 <= gamma <= 1 - alpha. To "
            "convert Holt and Winters' weights, multiply beta by alpha, and gamma by 1 - alpha."
        )
    if not 0 < known.get("phi", 1) <= 1:
        raise ValueError(f"A fixed phi must be above 0 and at most 1, not {known['phi']:g}.")
    if 0 < sum(name.startswith("season") for name in known) < model.period:
        raise ValueError(f"Fix all the seasonal effects, season1 to season{model.period}, or none.")
    return known


def by_place(known: dict[str, float], model: Model, unit: float) -> dict[int, float]:
    """The fixed coefficients by their places, for the data divided by ``unit``."""
    places, units = model.places, model.units(unit)
    return {places[name]: value / units[places[name]] for name, value in known.items()}


def usable(
    models: list[Model], values: FloatArray, span: FloatArray, known: dict[str, float]
) -> tuple[list[Model], list[str]]:
    """The models that these data allow, and a note if that rules out every seasonal one.

    ``span`` runs from the first observed value to the last. If no model is left, this raises the
    objection to the simplest.
    """
    period = models[-1].period
    if period > MAX_PERIOD:
        raise ValueError(
            f"A period of {period} needs too many initial states; the most is {MAX_PERIOD}. Take "
            f"the season out with `ts.stl(x, {period}).adjusted` and fit that with period=1."
        )
    if len(span) > (most := MAX_WORK // (period + 6)):
        raise ValueError(
            f"x has {len(span):,} values, and the most for this period is {most:,}; old values "
            f"have little weight, so fit the latest, `x[-{most}:]`."
        )
    kept, objections = [], {}
    for model in models:
        try:
            check_positive(model, values)
            _check_length(model, span, known, choosing=len(models) > 1)
            kept.append(model)
        except ValueError as objection:
            objections[model] = objection
    if not kept:
        raise objections[models[0]]
    if period and not kept[-1].period:
        simplest = next(model for model in models if model.period)
        return kept, [f"No seasonal model was tried. {objections[simplest]}"]
    return kept, []


def _check_length(model: Model, span: FloatArray, known: dict[str, float], choosing: bool) -> None:
    seen = np.flatnonzero(~np.isnan(span))
    estimated = len(model.places) - len(known)
    if model.period and "season1" not in known:
        estimated -= 1
        if np.bincount(seen % model.period, minlength=model.period).min() < 2:
            raise ValueError(
                f"x is too short for a period of {model.period}: each season must be observed "
                "twice. Pass more values, or fit a model with no season."
            )
    # One more value leaves a variance to estimate, and AICc needs another two.
    if len(seen) < (least := estimated + (3 if choosing else 1)):
        task = f"to compare {model.name} with other models" if choosing else f"for {model.name}"
        raise ValueError(
            f"x is too short {task}: it has {len(seen)} observed values, and this needs {least}. "
            "Pass more values, or name a simple model and fix some of its coefficients."
        )
