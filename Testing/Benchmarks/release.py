"""Earlier releases, built from the repository's history. As a script, it times one job of 1.0."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[1] / name) for name in ("ParaView", "Common")]

COMMITS = {"1.0": "2193790", "1.1": "02d31ef"}


def source_of(version):
    from project import BUILD, ROOT

    source = BUILD / f"release-{version}"
    if not (source / "rho").exists():
        source.mkdir(exist_ok=True)
        archive = subprocess.check_output(["git", "archive", COMMITS[version]], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
    return source


def package_of_1_1():
    source = source_of("1.1")
    if not (source / "site" / "rho").exists():
        pip = [source.parent / "peers" / "bin" / "pip", "install", "-q", "--no-deps"]
        subprocess.run([*pip, "--target", source / "site", source], check=True)
    return source / "site"


def build_folder():
    source = source_of("1.0")
    if not any(source.glob("build/lib*/paraview*/plugins/Rho/Rho.so")):
        subprocess.run(
            [source / "rho", "build"],
            env=os.environ | {"RHO_BUILD_DIR": str(source / "build")},
            check=True,
        )
    return (source / "build").resolve()


def release(name, positions, arrays=None, **properties):
    """Returns the seconds of one update, and the output's arrays."""
    build = build_folder()
    environment = {
        **os.environ,
        "RHO_BUILD_DIR": str(build),
        "PV_PLUGIN_PATH": "",
        "LD_LIBRARY_PATH": str(build / "lib"),
    }
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(pickle.dumps((name, positions, arrays or {}, properties)))
        subprocess.run([sys.executable, __file__, file.name], env=environment, check=True)
        return pickle.loads(Path(file.name).read_bytes())


def main(path):
    from measuring import rho
    from support import cloud

    name, positions, arrays, properties = pickle.loads(path.read_bytes())
    source = cloud(positions, **arrays)
    found = rho(name, source, 1, **properties)
    found = found if found.seconds > 3 else rho(name, source, 3, **properties)
    path.write_bytes(pickle.dumps((found.seconds, dict(found.outputs[0]))))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
