"""Compression, line ends, and the formats that Rho does not read."""

import bz2
import gzip
import io
import lzma

import numpy as np
import pytest
import test_tables
from reading import Snapshot, read_text
from snapshot_files import gadget, lammps, particles
from test_trajectories import STEPS

TEXTS = {**{kind: "".join(steps) for kind, steps in STEPS.items()}, "csv": test_tables.CLEAN}
FORMS = {
    "gzip": gzip.compress,
    "joined gzip": lambda data: gzip.compress(data[:30]) + gzip.compress(data[30:]) + bytes(9),
    "returns": lambda data: data.replace(b"\n", b"\r"),
    "both": lambda data: gzip.compress(data.replace(b"\n", b"\r")),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", TEXTS)
def test_each_form_of_each_text(kind, form, tmp_path):
    expected = read_text(TEXTS[kind], tmp_path, -1)
    found = read_text(FORMS[form](TEXTS[kind].encode()), tmp_path, -1, f"a.{kind}.gz")
    np.testing.assert_equal(dict(found), dict(expected))
    assert found and len(found.times) == len(expected.times) and not found.text


def test_any_step_of_a_long_compressed_run(tmp_path):
    """It has several of the places from which unpacking goes on, and two fills of the buffer."""
    atoms = np.random.default_rng(0).random((30000, 3))
    step = lammps(0, [[0, 1]] * 3, "x y z", atoms)
    text = "".join(step.replace("TIMESTEP\n0", f"TIMESTEP\n{i}") for i in range(11))
    (tmp_path / "run.gz").write_bytes(gzip.compress(text.encode(), 1))
    assert len(text) > 17 << 20
    for number in (0, 4, 10):
        found = Snapshot(tmp_path / "run.gz", number)
        assert (found.joined("Points") == atoms).all() and found.times == list(range(11))


def test_compressed_files_that_are_cut_short_or_corrupt(tmp_path):
    found = read_text(gzip.compress(TEXTS["lammps"].encode(), 0)[:-20], tmp_path)
    assert found.times == [0, 1] and "cut short" in found.text
    packed = gzip.compress(TEXTS["csv"].encode(), 0)
    assert "ERROR" in (text := read_text(packed[:-9], tmp_path).text) and "cut short" in text
    assert "corrupt" in read_text(packed.replace(b"x,y", b"y,x"), tmp_path).text


def test_there_is_a_limit_to_the_expansion(tmp_path):
    assert "200 times" in read_text(gzip.compress(b"1,2,3\n" * 4000000), tmp_path).text


def zipped():
    np.savez(file := io.BytesIO(), x=np.ones((4, 3)))
    return file.getvalue()


FOREIGN = {
    "zip archive": zipped(),
    "bzip2": bz2.compress(b"1 2 3"),
    "xz": lzma.compress(b"1 2 3"),
    "(Gadget) compressed": gzip.compress(gadget(particles())),
    "TRR": b"\0\0\x07\xc9" + bytes(90),
    "FITS": b"SIMPLE  =                    T",
    "VTK": "# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 1 float\n1 2 3\n",
    "PLY": "ply\nformat ascii 1.0\nelement vertex 1\nend_header\n1 2 3\n",
    "VASP": "Si\n1.0\n5 0 0\n0 5 0\n0 0 5\nSi\n1\nDirect\n0 0 0\n",
    "Tinker": "2 water\n1 O 0.0 0.0 0.0 1 2\n2 H 0.9 0.0 0.0 2 1\n",
    "binary": bytes(range(256)) + bytes(256),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_foreign_format_is_named(name, tmp_path):
    said = read_text(FOREIGN[name], tmp_path, name="file").text.split("file: ", 1)
    assert "ERROR" in said[0] and name in said[1] and "olumn" not in said[1]


@pytest.mark.parametrize("title", ["Directions of stars", "Direct run", "M  ENDS"])
def test_a_title_makes_no_table_foreign(title, tmp_path):
    assert read_text(f"A survey\n{title}\n{test_tables.CLEAN}", tmp_path)
