"""The order of candidates."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from objectives.figure import Figure
from reports.candidates import Candidate
from synth.search.pareto import fronts_of

ALIKE = 0.003


def ranked(candidates: Sequence[Candidate], goals: Sequence[Figure]) -> list[Candidate]:
    """Those within limits by Pareto front and then by the first goal; the rest by how far they miss.

    A candidate that lacks a goal's figure counts as worst at it.
    """
    feasible = [candidate for candidate in candidates if candidate.verdict.feasible]
    values = np.array(
        [
            [np.inf if (v := c.value(goal.column)) is None else goal.sign * v for goal in goals]
            for c in feasible
        ]
    )
    best = [
        replace(feasible[index], front=number if len(goals) > 1 else None)
        for number, front in enumerate(fronts_of(values), 1)
        for index in front
    ]
    rest = [candidate for candidate in candidates if not candidate.verdict.feasible]
    return best + sorted(rest, key=lambda candidate: candidate.verdict.violation)


def distinct(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Without those that finishing has brought to the same design as an earlier one."""

    def alike(one: Candidate, other: Candidate) -> bool:
        return one.variables.keys() == other.variables.keys() and all(
            a == b if isinstance(a, str) or isinstance(b, str) else math.isclose(a, b, rel_tol=ALIKE)
            for a, b in zip(one.variables.values(), other.variables.values(), strict=True)
        )

    kept: list[Candidate] = []
    for candidate in candidates:
        if not any(alike(candidate, earlier) for earlier in kept):
            kept.append(candidate)
    return kept
