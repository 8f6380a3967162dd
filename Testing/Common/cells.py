"""Skewed periodic cells, their particles' copies, and crystals."""

import itertools

import numpy as np

CELLS = {
    "random": np.array([[1.0, 0.1, -0.15], [0.3, 1.1, 0.05], [-0.2, 0.25, 0.9]]),
    "sheared": np.array([[1.0, 0, 0], [1.7, 0.8, 0], [-1.2, 0.9, 1.1]]),
    "left-handed": np.array([[0, 0.8, 0.8], [0.8, 0.8, 0], [0.8, 0, 0.8]]),
}
FCC = 3.615 / 2 * np.array([[0, 1, 1], [1, 0, 1], [1, 1, 0]])
BCC = 2.866 / 2 * np.array([[-1, 1, 1], [1, -1, 1], [1, 1, -1]])


def in_cell(cell, count=300, seed=0):
    """Positions, some of which lie outside the cell, and masses."""
    random = np.random.default_rng(seed)
    shares = random.random((count, 3))
    shares[: count // 3] = random.normal(0.05, 0.12, (count // 3, 3))
    return shares @ cell, 1 + random.random(count)


def copies_near(positions, cell, center, radius):
    """All images within a cube about `center`, with the index of each one's particle. The particles
    themselves come first."""
    shifts = sorted(itertools.product(range(-7, 8), repeat=3), key=any)
    images = (positions + (np.array(shifts) @ cell)[:, None]).reshape(-1, 3)
    kept = np.abs(images - center).max(axis=1) < radius
    kept[: len(positions)] = True
    return images[kept], np.flatnonzero(kept) % len(positions)


def crystal(edges, side):
    return np.indices((side,) * 3).reshape(3, -1).T @ edges, side * edges


def write_xyz(path, steps):
    """Each step is its positions and its cell."""
    with open(path, "w") as file:
        for positions, cell in steps:
            lattice = " ".join(map(repr, np.ravel(cell).tolist()))
            file.write(f'{len(positions)}\nLattice="{lattice}" Properties=species:S:1:pos:R:3\n')
            file.writelines(f"Cu {x!r} {y!r} {z!r}\n" for x, y, z in positions.tolist())
    return str(path)
