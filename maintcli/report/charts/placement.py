"""Places for the nodes of a graph, such that distances on paper follow distances in the graph."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

ROUNDS = 300


def place(count: int, links: Iterable[tuple[int, int]]) -> NDArray[np.float64]:
    """Stress majorization (Gansner, Koren and North, 2004) from several seeded starts.

    One row per node. The first coordinate runs along the longest extent, away from node 0.
    """
    distance = _distances(count, links)
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(1)) - weight)
    points = np.random.default_rng(0).normal(size=(12, count, 2))
    for _ in range(ROUNDS):
        apart = np.linalg.norm(points[:, :, None] - points[:, None], axis=-1)
        pull = weight * distance / np.maximum(apart, 1e-9)
        points = inverse @ (pull.sum(2, keepdims=True) * points - pull @ points)
    best = points[np.argmin((weight * (apart - distance) ** 2).sum((1, 2)).round(6))]
    best = best @ np.linalg.eigh(best.T @ best)[1][:, ::-1]
    return np.asarray(np.where(best[0] > 0, -best, best))


def _distances(count: int, links: Iterable[tuple[int, int]]) -> NDArray[np.float64]:
    distance = np.full((count, count), np.inf)
    for first, second in links:
        distance[first, second] = distance[second, first] = 1
    np.fill_diagonal(distance, 0)
    for middle in range(count):
        distance = np.minimum(distance, distance[:, [middle]] + distance[[middle]])
    connected = np.isfinite(distance)
    return np.where(connected, distance, distance[connected].max() / 2 + 1)
