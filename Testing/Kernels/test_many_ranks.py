"""What 32 real ranks spend, on the jobs of ./rho simulate."""

import json

import pytest
from project import BUILD, has_feature, launch

pytestmark = pytest.mark.skipif(not has_feature("MPI"), reason="built without MPI")


def spent(ranks, job, side):
    text = launch("mpirun", "-n", ranks, BUILD / "bin" / "weak_scaling", job, 32, side, 1)
    return json.loads(text.splitlines()[-1])


@pytest.mark.parametrize(("job", "side", "factor"), [("4D", 8, 5), ("spectrum", 32, 6)])
def test_memory_falls_from_2_to_32_ranks(job, side, factor):
    few, many = spent(2, job, side), spent(32, job, side)
    assert few["memory"] >= factor * many["memory"]
    assert abs(few["digest"] - many["digest"]) < 1e-6 * few["norm"]
