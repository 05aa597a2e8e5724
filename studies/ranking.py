"""The order of candidates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from objectives.figure import Figure
from reports.candidates import Candidate
from synth.search.pareto import fronts_of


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
