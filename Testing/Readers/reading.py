"""Reads a file through the Python package, and keeps its messages."""

import warnings

import numpy as np
from binding import rho


class Snapshot(dict):
    """{type: {array: values}}, which is empty after a refusal. `text` has the messages."""

    def __init__(self, path, step=0, **keywords):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                self.read = rho.read(path, time_step=step, **keywords)
            except rho.InputError as error:
                self.text = f"ERROR: {error}"
                return
        self.text = "\n".join(str(one.message) for one in caught)
        self.times = list(self.read.times) if len(self.read.times) > 1 else []
        for name, one in self.read.types.items():
            self[name] = {**one.arrays, "Points": one.positions}

    def joined(self, name):
        assert "ERROR" not in self.text, self.text
        return self.read.positions if name == "Points" else self.read.arrays[name]

    @property
    def periodic_box(self):
        """The bounds of each axis that repeats, or None for it."""
        sides = np.reshape(self.read.box or [0] * 6, (3, 2)).tolist()
        return [
            x if repeats else None for x, repeats in zip(sides, self.read.periodic, strict=True)
        ]


def read_text(text, folder, step=0, name="trajectory"):
    """Takes bytes too."""
    (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
    return Snapshot(folder / name, step)
