"""The Python package of release 1.1, built from the repository's history."""

import subprocess

from project import BUILD, ROOT

COMMIT = "02d31ef"


def package_of_1_1():
    source = BUILD / "release-1.1"
    if not (source / "site" / "rho").exists():
        source.mkdir(exist_ok=True)
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
        pip = [BUILD / "peers" / "bin" / "pip", "install", "-q", "--no-deps"]
        subprocess.run([*pip, "--target", source / "site", source], check=True)
    return source / "site"
