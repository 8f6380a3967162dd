"""RHO_ISA falls back to a narrower set in silence, so a test asks librho what it really got."""

import ctypes

import pytest
from project import BUILD

INSTRUCTION_SETS = ["portable", "avx2", "avx512"]


def use_instruction_set(name, monkeypatch):
    """Skips the test on a processor that lacks it."""
    monkeypatch.setenv("RHO_ISA", name)
    library = ctypes.CDLL(str(BUILD / "lib" / "librho.so"))
    library.rho_context_create.restype = ctypes.c_void_p
    context = ctypes.c_void_p(library.rho_context_create())
    used = library.rho_context_isa(context)
    library.rho_context_free(context)
    assert used <= INSTRUCTION_SETS.index(name)
    if INSTRUCTION_SETS[used] != name:
        pytest.skip(f"this processor has no {name}")
