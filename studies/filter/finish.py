"""From an optimum of the fast model to dimensions that a shop can cut and the full wave accepts."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from constraints.filter import Limits, scale_of
from constraints.filter_verdict import Assessment
from constraints.filter_yield import JUDGING_BUILDS, JUDGING_SEED, random_draws
from objectives import filter as figures
from objectives.figure import Figure
from objectives.filter_peaks import joined
from studies.filter.descent import LINER, ROD, Descent
from synth.filter.geometry import Geometry
from synth.filter.scattering import Correction
from synth.filter.service import in_service
from synth.search.space import Aim

ROUNDS = 7
TRAINING_BUILDS = 10_000
GUARD = 0.002  # of a limit's scale, kept in hand against rounding
REFLECTION_GUARD = 4e-4  # about twice the full wave's own error
# What a shop can cut, for a bore of 50 mm or more; a tenth of it for a smaller one.
LENGTH_STEP, LINER_STEP, ROD_STEP = 1e-5, 5e-5, 1e-4


def aimed_yield(least: float) -> float:
    """The yield to centre for, so that builds it has never seen will also reach `least`."""
    error = np.sqrt(least * (1 - least) * (1 / JUDGING_BUILDS + 1 / TRAINING_BUILDS))
    return float(min(least + 3 * error, 1 - (1 - least) / 4))


def finished(descent: Descent) -> Geometry:
    descent = descent.settled()
    if not descent.feasible:
        descent = _all_but_one_limit(descent)
    fine = 1.0 if descent.model.layout.bore_radius >= 0.025 else 0.1
    for place, step in ((LINER, fine * LINER_STEP), (ROD, fine * ROD_STEP)):
        descent = _rounded(descent, place, step)

    spec, grid = descent.model.spec, descent.model.grid
    least_yield = spec.limits.bounds.get(figures.YIELD)
    best: tuple[tuple[float, float], Geometry] | None = None
    for turn in range(ROUNDS if descent.feasible else 2):
        shape = descent.geometry
        cut = shape.with_lengths(np.round(shape.lengths / (fine * LENGTH_STEP)) * fine * LENGTH_STEP)
        found = Assessment(spec, cut)
        values, sigmas, spare = dict(found.nominal_figures), descent.model.sigmas, 0.0
        if least_yield is not None and spec.tolerances is not None:
            draws = random_draws(len(cut.lengths), TRAINING_BUILDS, JUDGING_SEED + 1)
            share, aimed = found.built(spec.tolerances, draws).share, aimed_yield(least_yield / 100)
            values[figures.YIELD] = least_yield + 100 * (share - aimed)
            spare = (share - aimed) / (1 - aimed)
            if turn:  # the first design was not yet corrected, so its yield says nothing of the allowance
                sigmas = _recalibrated(sigmas, share, aimed)
        miss = max([0.0, *(-margin.scaled for margin in spec.limits.margins(values))])
        merit = (miss, descent.at.goals[descent.aim.primary])
        if turn and (best is None or merit < best[0]):
            best = merit, cut
        if turn and miss == 0 and (spare < 0.25 or turn > 2):
            break
        grid = joined(grid, found.cold.peaks)
        if spec.limits.hold_when_hot:
            grid = joined(grid, found.hot.peaks)
        descent = _corrected(descent.using(grid=grid, sigmas=sigmas), found, 1 + max(turn - 2, 0)).refined()
    assert best is not None
    return best[1]


def _corrected(descent: Descent, found: Assessment, caution: float) -> Descent:
    """The descent with its model made to agree with the exact one at the assessed filter."""
    model, limits = descent.model, found.spec.limits
    batch = found.geometry.with_lengths(found.geometry.lengths[None])
    steps = model.steps(batch)
    cold = Correction.between(model.response(batch, steps), found.cold.on(model.grid))
    guard = _guards(limits, caution)
    hot = None
    if model.needs_stress:
        stress = model.stress(batch, steps)
        for figure, values in model.stress_values(stress).items():
            error = figure.sign * found.nominal_figures[figure] - float((figure.sign * values).max())
            guard[figure] = guard.get(figure, 0.0) + error
        if limits.hold_when_hot:
            warm, film = in_service(batch, found.spec.expansion, stress.temperatures)
            hot = Correction.between(model.response(warm, steps), found.hot.on(model.grid))
            guard[figures.HOT_FILM] = 1e3 * (float(film[0]) - found.hot_film) + 1e-3 * caution
    return descent.using(cold=cold, hot=hot, guard=guard)


def _guards(limits: Limits, caution: float) -> dict[Figure, float]:
    bounds = {**limits.bounds, **limits.smooth}
    guard = {figure: caution * GUARD * scale_of(figure, bound) for figure, bound in bounds.items()}
    if figures.REFLECTION in guard:
        guard[figures.REFLECTION] = caution * min(REFLECTION_GUARD, bounds[figures.REFLECTION] / 20)
    return guard


def _recalibrated(sigmas: float, share: float, aimed: float) -> float:
    """Move the allowance as a normal spread would need, aiming a little over."""
    reached, wanted = ndtri((1 + np.clip([share, aimed + (1 - aimed) / 12], 0.05, 1 - 5e-5)) / 2)
    return float(np.clip(sigmas * (wanted / reached) ** 0.7, 0.7 * sigmas, 1.4 * sigmas))


def _rounded(descent: Descent, place: int, step: float) -> Descent:
    """Pin a size to the better of the two round ones beside it."""
    low, size, high = np.exp([descent.low[place], descent.at.x[place], descent.high[place]])
    if low == high:
        return descent
    beside = {float(np.clip(step * whole(round(size / step, 3)), low, high)) for whole in (np.floor, np.ceil)}
    tried = [descent.pinned(place, near).refined(25) for near in sorted(beside)]
    return min(tried, key=lambda found: (found.at.violation, found.at.goals[found.aim.primary]))


def _all_but_one_limit(descent: Descent) -> Descent:
    """A design that misses one limit says more than one that misses them all a little, so look for that."""
    model, limits = descent.model, descent.model.spec.limits
    nearest, least = descent, np.inf
    for figure in limits.bounds:
        if figure == figures.YIELD and not limits.electrical:
            continue
        rest = replace(limits, bounds={f: bound for f, bound in limits.bounds.items() if f != figure})
        sigmas = 0.0 if figure == figures.YIELD else model.sigmas
        eased = descent.using(spec=replace(model.spec, limits=rest), goals=(figure,), sigmas=sigmas)
        found = replace(eased, aim=Aim()).settled()
        miss = float(-model(found.at.x[None]).margins.min(initial=0.0))
        if found.feasible and miss < least:
            nearest, least = found, miss
    return nearest
