"""Pareto fronts. Rows are designs, columns are goals, and lower is better."""

import numpy as np

from synth.arrays import Real


def front_of(goals: Real) -> list[int]:
    """The rows that no other row beats, in order of the first goal."""
    left, front = np.lexsort(goals.T[::-1]), []
    while len(left):
        best, left = left[0], left[1:]
        front.append(int(best))
        left = left[(goals[left] < goals[best]).any(axis=1) | (goals[left] == goals[best]).all(axis=1)]
    return front


def fronts_of(goals: Real) -> list[list[int]]:
    """The front, the front of what is left, and so on."""
    left, fronts = np.arange(len(goals)), []
    while len(left):
        front = front_of(goals[left])
        fronts.append(left[front].tolist())
        left = np.delete(left, front)
    return fronts


def spread_over(goals: Real, count: int) -> list[int]:
    """Up to `count` rows that cover the front evenly: the first goal's best, then each time the farthest."""
    front = np.array(front_of(goals))
    scaled = goals[front] / np.maximum(np.ptp(goals[front], axis=0), 1e-300)
    distance = np.full(len(front), np.inf)
    chosen: list[int] = []
    while len(chosen) < count and distance.max() > 0:
        farthest = int(distance.argmax())
        chosen.append(int(front[farthest]))
        distance = np.minimum(distance, np.linalg.norm(scaled - scaled[farthest], axis=1))
    return chosen
