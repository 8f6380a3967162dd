"""Stream surfaces of an uncertain flow past a cylinder of radius 1, whose axis is z."""

import numpy as np
from numpy.typing import NDArray

Mesh = tuple[NDArray[np.float64], NDArray[np.int64]]

# The cross flow of each group, over the main flow, and its scatter within a group.
CROSS_FLOWS, SCATTER = (-0.15, 0.12, 0.35), 0.01


def stream_surface(cross_flow: float, seeds: int = 17, steps: int = 60) -> Mesh:
    """Points and quads. It starts on one line upstream, and follows the potential flow. The cross
    flow varies along the cylinder."""
    z = np.linspace(-2, 2, seeds)
    far = 1 + 1j * cross_flow * (1 + 0.3 * np.sin(z))
    rows, step = [np.full(seeds, -4 + 0j)], 9 / steps

    def direction(place: NDArray[np.complex128]) -> NDArray[np.complex128]:
        velocity = far - np.conj(far / place**2)
        return np.asarray(velocity / abs(velocity))

    for _ in range(steps):
        rows.append(rows[-1] + step * direction(rows[-1] + step / 2 * direction(rows[-1])))
    places = np.concatenate(rows)
    first = (seeds * np.arange(steps)[:, None] + np.arange(seeds - 1)).reshape(-1, 1)
    points = np.column_stack([places.real, places.imag, np.tile(z, steps + 1)])
    return points, first + np.array([0, 1, seeds + 1, seeds])


def cross_flows(each: int, seed: int = 0) -> NDArray[np.float64]:
    """Those of `each` members in every group, and last of one outlier."""
    noise = np.random.default_rng(seed).normal(0, SCATTER, each * len(CROSS_FLOWS))
    return np.append(np.repeat(CROSS_FLOWS, each) + noise, -0.45)
