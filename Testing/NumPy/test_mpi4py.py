"""comm=, on three ranks."""

import sys
from pathlib import Path

import pytest
from binding import FOLDER, rho
from project import ENVIRONMENT, has_feature, launch
from streaming_cases import write_universe


@pytest.mark.skipif(not has_feature("MPI"), reason="built without MPI")
@pytest.mark.parametrize("job", ["streams", "own_particles", "failures"])
def test_on_three_ranks(job, tmp_path):
    pytest.importorskip("mpi4py")
    program = Path(__file__).with_name("on_mpi4py.py")
    environment = {**ENVIRONMENT, "PYTHONPATH": f"{FOLDER}:{ENVIRONMENT['PYTHONPATH']}"}
    python = [sys.executable, "-m", "mpi4py"]  # which ends all ranks when an assertion fails
    launch("mpirun", "-n", 3, *python, program, job, write_universe(tmp_path), env=environment)


def test_comm_must_be_a_communicator():
    with pytest.raises(rho.InputError, match="mpi4py"):
        rho.density([[0, 0, 0]], comm=3)
