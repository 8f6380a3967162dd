"""Particles that keep what has been computed from them."""

import threading
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from ._calls import Owned
from ._library import c
from ._snapshots import Snapshot


class Prepared:
    """What prepare() gives. It goes wherever particles do."""

    def __init__(
        self, particles: Snapshot | ArrayLike, keywords: Mapping[str, Any], check: bool = True
    ) -> None:
        self.particles = particles
        self.keywords = dict(keywords)
        self.check = check
        self.unit: Any = None
        """Of the lengths, if they came with one."""
        self._set = Owned(c.rho_particle_set_create(), c.rho_particle_set_free)
        self._lock = threading.RLock()  # A set serves one call at a time.

    @property
    def kept_bytes(self) -> int:
        """The memory that it holds beside the particles' own arrays."""
        with self._lock:
            return c.rho_particle_set_kept_bytes(self._set)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the same particles, and has kept nothing yet."""
        return Prepared, (self.particles, self.keywords, self.check), {"unit": self.unit}

    def __repr__(self) -> str:
        return f"<Prepared particles, keeping {self.kept_bytes:,} bytes>"
