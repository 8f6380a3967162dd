"""The docs' Python snippets run, their shell commands run or are run elsewhere, and links lead somewhere."""

import re
import sys

import numpy as np
import pytest
from binding import FOLDER
from forecasts import storm_tracks
from galaxies import write_galaxy
from molecules import gro, tumbling, xtc
from PIL import Image
from project import ENVIRONMENT, ROOT, has_feature, launch
from samples import clumpy
from snapshot_files import hdf5, particles
from support import ON_A_DISPLAY

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
# What would repeat this suite or take minutes, and where it is run instead.
RUN_ELSEWHERE = {
    r"\./rho (test|lint)": ".ci/run",
    r"\./rho demo": "test_command_line.py",
    r"\./rho gui": "test_gui.py",
    r"\./rho run Examples": "test_examples.py",
    r"rho plugin": "test_interchange.py",
    r".*Examples/catalyst": "test_catalyst.py",
    r"cmake |cc |export PV_PLUGIN_PATH": "test_installing.py",
    r"\./rho (bench|gpu|package|conda)|sudo apt|pip install": "Testing/check_release.sh",
    r"\./rho (clang|aarch64)|Testing/check_": "before a release",
    r"mpirun .*pvserver": "test_parallel_rendering.py",
    r"#SBATCH|srun ": "nowhere: it needs a cluster",
}


def snippets(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)


def write_run(folder):
    (folder / "run.gro").write_text(gro(tumbling()))
    (folder / "run.xtc").write_bytes(xtc(tumbling()))


def write_tables(folder):
    tracks = storm_tracks(0)[0]
    rows = np.concatenate([np.c_[np.full(len(one), i), one] for i, one in enumerate(tracks)])
    np.savetxt(folder / "tracks.csv", rows, delimiter=",", header="member,lon,lat", comments="")
    np.savetxt(folder / "scan.csv", clumpy(10_000), delimiter=",", header="x,y,z", comments="")


def test_python_snippets(tmp_path):
    hdf5(tmp_path / "snap_042.hdf5", particles())
    code = "".join(snippet for page in PAGES for snippet in snippets(page, "python"))
    (tmp_path / "snippets.py").write_text(
        code + "for source in GetSources().values():\n source.UpdatePipeline()"
    )
    assert "ERR|" not in launch(*ON_A_DISPLAY, "pvbatch", "snippets.py", cwd=tmp_path)


def test_numpy_snippets(tmp_path):
    hdf5(tmp_path / "snap_042.hdf5", particles())
    write_galaxy(tmp_path / "galaxy.hdf5")
    write_run(tmp_path)
    write_tables(tmp_path)
    found = [snippet for page in PAGES for snippet in snippets(page, "py")]
    code = "".join(one for one in found if has_feature("MPI") or "mpi4py" not in one)
    environment = {**ENVIRONMENT, "PYTHONPATH": str(FOLDER), "MPLBACKEND": "agg"}
    launch(sys.executable, "-W", "error::UserWarning", "-c", code, cwd=tmp_path, env=environment)
    for name in ["gas", "water", "strike", "thinned"]:  # of the worked examples
        pixels = np.asarray(Image.open(tmp_path / f"{name}.png").convert("RGB"), int)
        assert (np.ptp(pixels, axis=2) > 40).mean() > 0.01, name


def test_shell_commands(tmp_path):
    (tmp_path / "rho").symlink_to(ROOT / "rho")
    write_run(tmp_path)
    np.savetxt(tmp_path / "particles.csv", clumpy(200), delimiter=",")
    (tmp_path / "job.py").write_text(
        "from paraview.simple import *\nPoissonDiskSource().UpdatePipeline()"
    )
    for line in (
        line for page in PAGES for snippet in snippets(page, "sh") for line in snippet.splitlines()
    ):
        needs_ranks = re.search("mpirun|--ranks", line) and not has_feature("MPI")
        if not needs_ranks and not any(re.match(pattern, line) for pattern in RUN_ELSEWHERE):
            launch("bash", "-c", line, cwd=tmp_path, env=ENVIRONMENT)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", x).replace(" ", "-") for x in headings], anchor
