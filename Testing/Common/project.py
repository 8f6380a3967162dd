"""Where the project and its build are, and running programs. Nothing here needs ParaView."""

import os
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RHO_BUILD_DIR", ROOT / "build"))
DATA = Path(os.environ.get("RHO_DATA_DIR", ROOT.parent / "shared" / "data"))
PLUGIN = next(BUILD.glob("lib*/**/Rho/Rho.so"), None)
ENVIRONMENT = {
    **os.environ,
    "RHO_BUILD_DIR": str(BUILD),
    "PV_PLUGIN_PATH": str(PLUGIN.parents[1]) if PLUGIN else "",
    "PYTHONPATH": os.pathsep.join(str(ROOT / "Testing" / name) for name in ("ParaView", "Common")),
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # Open MPI 5's name
}


def data_file(name):
    if not (DATA / name).exists():
        import pytest

        pytest.skip(f"{name} is absent; set RHO_DATA_DIR")
    return str(DATA / name)


def has_feature(name):
    return f"RHO_USE_{name}:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()


def relative_l1(found, expected):
    assert np.shape(found) == np.shape(expected)
    return np.abs(found - expected).sum() / max(np.abs(expected).sum(), 1e-300)


@contextmanager
def started(*command, **options):
    """A process in a group of its own, which is ended on leaving."""
    options = {
        "env": ENVIRONMENT,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
        **options,
    }
    with subprocess.Popen(
        list(map(str, command)), text=True, start_new_session=True, **options
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGTERM)


def launch(*command, seconds=200, status=0, **options):
    """Runs a command under a time limit, and returns what it printed."""
    with started(*command, **options) as process:
        text, _ = process.communicate(timeout=seconds)
    assert process.returncode == status, text
    return text
