"""Runs clang-tidy on each of the project's C and C++ files in a build, once."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def main(build: Path) -> int:
    tracked = {
        Path(name).resolve()
        for name in subprocess.check_output(["git", "ls-files"], text=True).splitlines()
    }
    # Vector code is compiled several times; the last is the widest. CUDA's headers are too new
    # for clang, so the device code is read as it is compiled for the tests' stand-in.
    commands = {
        entry["file"]: entry
        for entry in json.loads((build / "compile_commands.json").read_text())
        if (Path(entry["file"]) in tracked or "/Unity/" in entry["file"])
        and "nvcc" not in entry["command"].split()[0]
    }
    (build / "tidy").mkdir(exist_ok=True)
    (build / "tidy" / "compile_commands.json").write_text(json.dumps(list(commands.values())))

    own = json.dumps(
        [{"name": f"/{path.name}"} for path in tracked]
    )  # leaves out what ParaView generates

    def check(name: str) -> int:
        command = [
            "clang-tidy",
            "--quiet",
            f"--line-filter={own}",
            "-p",
            str(build / "tidy"),
            "--extra-arg=-Wno-unknown-warning-option",
            name,
        ]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        print(done.stdout + done.stderr if done.returncode else "", end="")
        return done.returncode

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = sum(map(bool, pool.map(check, commands)))
    print(f"clang-tidy: {failures} of {len(commands)} files have findings")
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
