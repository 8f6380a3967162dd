"""./rho gpu's report, with the stand-in in the place of a GPU."""

import shutil
import sys

import pytest
from project import BUILD, ENVIRONMENT, ROOT, launch

SCRIPT = ROOT / "Testing" / "Benchmarks" / "gpu_report.py"


@pytest.fixture
def report(tmp_path):
    """Runs it with kernel tests that end with `tests_status`, and a device that may be wrong."""
    (tmp_path / "bin").mkdir()
    package = shutil.copytree(BUILD / "python" / "rho", tmp_path / "python" / "rho", symlinks=True)
    (package / "librho.so").unlink()
    (package / "librho.so").symlink_to(BUILD / "lib" / "librho_on_stand_in.so")

    def run(tests_status, status, **more):
        tests = tmp_path / "bin" / "kernel_tests"
        tests.write_text(f"#!/bin/sh\necho '[ FAILED ] some_test'; exit {tests_status}")
        tests.chmod(0o755)
        environment = {**ENVIRONMENT, "RHO_BUILD_DIR": str(tmp_path), **more}
        command = [sys.executable, SCRIPT, "--scale", "0.0005", "--runs", "1"]
        launch(*command, env=environment, cwd=tmp_path, status=status)
        return (tmp_path / "gpu-report.md").read_text()

    return run


def test_a_sound_device_is_right_in_every_job(report):
    text = report(0, status=0)
    assert "kernel tests: passed" in text and "FAILED" not in text
    assert text.count("| right |") == 15


def test_wrong_values_and_failed_tests_are_reported(report):
    text = report(1, status=1, STAND_IN_SPOILS_RESULTS="1")
    assert "kernel tests: FAILED" in text and "some_test" in text
    for job in ("TESS", "CIC", "surfaces", "sampling in 3D"):
        assert "FAILED" in next(line for line in text.splitlines() if f"| {job} |" in line)
