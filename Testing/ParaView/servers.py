"""A pvserver of the test's own, to be reached on the loopback interface."""

import re
import threading
from contextlib import contextmanager

from project import has_feature, started
from support import ON_A_DISPLAY


@contextmanager
def server(ranks):
    """Yields the port. The server leaves after three minutes at the latest."""
    launcher = ["mpirun", "-n", ranks] if has_feature("MPI") else []
    with started(
        "timeout",
        180,
        *ON_A_DISPLAY,
        *launcher,
        "pvserver",
        "--server-port=0",
        "--hostname=localhost",
    ) as process:
        ports = (
            found[1]
            for line in process.stdout
            if (found := re.search(r"Accepting connection.*:(\d+)", line))
        )
        port = next(ports)
        threading.Thread(target=process.stdout.read, daemon=True).start()
        yield port
