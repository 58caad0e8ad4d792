"""Conflict graphs of drawn points: those within a distance of each other conflict."""

from __future__ import annotations

import numpy as np

import maxclique as mc
from maxclique._common.types import Array

_POINTS_A_CLUSTER = 500
_SAMPLE = 500


def draw_points(rng: np.random.Generator, n: int, dimensions: int, is_clustered: bool) -> Array:
    """In the unit cube. Clusters differ tenfold in width, and as much in their share of points."""
    if not is_clustered:
        return rng.random((n, dimensions))
    count = n // _POINTS_A_CLUSTER + 1
    shares = 10 ** rng.random(count)
    cluster = rng.choice(count, n, p=shares / shares.sum())
    widths = 0.5 * count ** (-1 / dimensions) * 10 ** -rng.random((count, 1))
    centres = rng.random((count, dimensions))
    return np.asarray(centres[cluster] + widths[cluster] * rng.normal(size=(n, dimensions)))


def conflicts_among(points: Array, neighbours: int) -> mc.Graph:
    """At the distance that gives a point about this many neighbours on average."""
    from scipy.spatial import cKDTree

    tree, sample = cKDTree(points), cKDTree(points[:_SAMPLE])
    radii = np.geomspace(1e-4, 1, 400)
    mean_degrees = tree.count_neighbors(sample, radii) / sample.n - 1
    radius = radii[np.searchsorted(mean_degrees, neighbours)]
    return mc.Graph.from_edges(tree.query_pairs(radius, output_type="ndarray"), len(points))
