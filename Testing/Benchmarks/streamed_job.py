"""One density of a file, in a process of its own: the job as JSON, and a .npy for its values."""

import json
import re
import resource
import sys
import time
from pathlib import Path

job = json.loads(sys.argv[1])
if cap := job.pop("cap", 0):  # on all that the process allocates, Python's own memory included
    resource.setrlimit(resource.RLIMIT_DATA, (int(cap), int(cap)))

import numpy as np  # noqa: E402
import rho  # noqa: E402

start = time.perf_counter()
source = (rho.open if job.pop("streams") else rho.read)(job.pop("path"))
if job.pop("is_spectrum", False):
    values, route = rho.power_spectrum(source, **job).power, ""
else:
    found = rho.density(source, device="cpu", **job)
    values, route = found.values, found.route
seconds = time.perf_counter() - start
peak = 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
np.save(sys.argv[2], values)
print(json.dumps({"seconds": seconds, "peak": peak, "route": route}))
