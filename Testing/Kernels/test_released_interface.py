"""A program that was compiled for release 1.1 runs on today's libraries as it is."""

import re
import runpy
import subprocess
from pathlib import Path

import numpy as np
import pytest
from project import BUILD, ENVIRONMENT, ROOT, launch
from samples import cubic_lattice

RELEASE = "02d31ef"
GENERATOR = "Python/generate_c_api.py"


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    command = ["git", "archive", RELEASE, "Kernels/include", "Readers/include", GENERATOR]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        pytest.skip("the headers of 1.1 come from the repository's history")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    return folder


def declarations(root):
    """A line for each struct with all its members, each constant and each function's signature."""
    lines = runpy.run_path(str(root / GENERATOR))["lines"]()
    return {line for line in lines if not line.startswith("VERSION")}


def functions(root):
    return set(re.findall(r"FUNCTIONS\['(\w+)", "".join(declarations(root))))


def test_every_struct_constant_and_function_is_as_it_was(release):
    released = declarations(release)
    assert len(released) > 150 and not released - declarations(ROOT)
    exported = launch("nm", "-D", "--defined-only", *(BUILD / "lib").glob("librho*.so")).split()
    assert functions(release) <= set(exported)


def test_a_compiled_program_loads_the_new_libraries(release):
    """It is linked to empty functions under 1.1's names, and so sees nothing of today's build."""
    names = ["librho.so.1.1", "librho_readers.so.1.1"]
    (release / "empty.c").write_text("".join(f"void {x}(void) {{}}" for x in functions(release)))
    for name in names:
        launch("cc", "-shared", "empty.c", f"-Wl,-soname,{name}", "-o", name, cwd=release)
    flags = ["-IKernels/include", "-IReaders/include", "-lm", "-Wl,--no-as-needed"]
    launch("cc", Path(__file__).with_name("program_of_1_1.c"), *flags, *names, cwd=release)
    np.savetxt(release / "lattice.txt", cubic_lattice(4))
    environment = {**ENVIRONMENT, "LD_LIBRARY_PATH": str(BUILD / "lib")}
    said = launch("./a.out", "lattice.txt", cwd=release, env=environment)
    assert said == "Release 1.1.0 is served.\n"
