"""Turned profiles: closed outlines in the half plane (z, r), which make a solid when revolved."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self, TypeAlias

import numpy as np

from synth.arrays import Real

COINCIDENT = 1e-9  # metres
ARC_STEP = math.radians(1)


class Round(NamedTuple):
    """A corner at (z, r) between two straight lines, rounded to a radius. Zero leaves it sharp."""

    z: float
    r: float
    radius: float


class Via(NamedTuple):
    """A point on a circular arc that joins the points before and after it."""

    z: float
    r: float


@dataclass(frozen=True, eq=False)
class Curve:
    """One smooth face through samples, shaped (n, 2). Straight lines join its ends to its neighbours."""

    points: Real


Node: TypeAlias = tuple[float, float] | Round | Via | Curve


@dataclass(frozen=True, eq=False)
class Edge:
    """`points` holds a line's ends; an arc's start, a point on it and its end; or a curve's samples."""

    kind: Literal["line", "arc", "curve"]
    points: Real

    @property
    def sweep(self) -> float:
        """The angle that an arc turns through, positive from z toward r."""
        if self.kind != "arc":
            return 0.0
        start, via, end = self.points @ np.array([1, 1j])
        return 2 * float(np.angle((end - via) / (via - start)))

    def flattened(self) -> Real:
        if abs(self.sweep) < 1e-9:
            return self.points
        start, _, end = self.points @ np.array([1, 1j])
        turns = np.linspace(0, self.sweep, max(33, math.ceil(abs(self.sweep) / ARC_STEP) + 1))
        along = start + (end - start) * np.expm1(1j * turns) / np.expm1(1j * self.sweep)
        return np.column_stack([along.real, along.imag])


@dataclass(frozen=True, eq=False)
class Profile:
    edges: tuple[Edge, ...]

    @classmethod
    def of(cls, *nodes: Node) -> Self:
        """Join the nodes in order, and the last to the first."""
        runs = [_run(nodes[i - 1], node, nodes[(i + 1) % len(nodes)]) for i, node in enumerate(nodes)]
        edges = []
        for index, run in enumerate(runs):
            if len(run.points) > 1:
                edges.append(run)
            gap = np.array([run.points[-1], runs[(index + 1) % len(runs)].points[0]])
            if math.dist(*gap) > COINCIDENT:
                chord = _ends(nodes[(index + 1) % len(nodes)])[0] - _ends(nodes[index])[1]
                if (gap[1] - gap[0]) @ chord < 0:
                    raise ValueError("a corner's radius is larger than the faces beside it")
                edges.append(Edge("line", gap))
        profile = cls(tuple(edges))
        points = profile.points()
        if not np.isfinite(points).all() or points[:, 1].min() < -COINCIDENT:
            raise ValueError("a profile must be finite and stay on one side of its axis")
        return profile

    @classmethod
    def tube(cls, start: float, stop: float, inner: float, outer: float) -> Self:
        """A plain tube between two radii, or a bar when the inner one is zero."""
        return cls.of((start, inner), (start, outer), (stop, outer), (stop, inner))

    def moved(self, z: float, reverse: bool = False) -> Self:
        """Shifted along the axis, after being turned end for end about z = 0 if `reverse`."""
        factor, shift = np.array([-1 if reverse else 1, 1]), np.array([z, 0])
        return type(self)(tuple(replace(edge, points=edge.points * factor + shift) for edge in self.edges))

    def points(self) -> Real:
        """The outline as a polygon, without its first point repeated."""
        return np.concatenate([edge.flattened()[:-1] for edge in self.edges])

    @property
    def extent(self) -> tuple[float, float, float]:
        """The least z, the greatest z and the greatest r."""
        z, r = self.points().T
        return float(z.min()), float(z.max()), float(r.max())

    @property
    def volume(self) -> float:
        """Of the revolved solid, as a sum of cone frustums."""
        z, r = self.points().T
        next_z, next_r = np.roll(z, -1), np.roll(r, -1)
        return abs(float(np.pi / 3 * ((next_z - z) * (r**2 + r * next_r + next_r**2)).sum()))


def _ends(node: Node) -> Real:
    return np.array([node.points[0], node.points[-1]] if isinstance(node, Curve) else [node[:2]] * 2, float)


def _run(before: Node, node: Node, after: Node) -> Edge:
    """What a node adds by itself; a plain point is a run of one."""
    if isinstance(node, Curve):
        return Edge("curve" if len(node.points) > 2 else "line", np.asarray(node.points, dtype=float))
    previous, here, following = _ends(before)[1], _ends(node)[0], _ends(after)[0]
    if isinstance(node, Via):
        return Edge("arc", np.array([previous, here, following]))
    if not isinstance(node, Round) or node.radius == 0:
        return Edge("line", here[None])
    back, ahead = ((other - here) / math.dist(other, here) for other in (previous, following))
    half = math.acos(np.clip(back @ ahead, -1, 1)) / 2
    reach, depth = node.radius / math.tan(half), node.radius * (1 / math.sin(half) - 1)
    inward = (back + ahead) / math.hypot(*(back + ahead))
    return Edge("arc", here + np.array([reach * back, depth * inward, reach * ahead]))
