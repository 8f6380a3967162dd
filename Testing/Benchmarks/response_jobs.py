"""How long a user waits for a refusal, or after cancelling."""

from functools import partial

from measuring import row, seconds
from support import produce, run
from test_long_use import cancel_early, heavy_proxies
from test_poisson_options import BAD_SIZINGS, CUBE, soup
from test_poisson_surface import REFUSED


def responses(full):
    refusals = {
        f"Sizing: {name}": partial(
            run, "PoissonDiskFill", soup(CUBE), Sizing=produce(data), RadiusArray="r"
        )
        for name, (data, _) in BAD_SIZINGS.items()
    } | {
        f"surface: {name}": partial(run, "PoissonDiskSurface", data, **properties)
        for name, (data, properties, _) in REFUSED.items()
    }
    longest, name = max((seconds(refusal), name) for name, refusal in refusals.items())
    row(f"the slowest refusal ({name})", f"{longest:.2f} s", target="1 s at most")
    for proxy in heavy_proxies(5000):
        row(
            f"cancelling {proxy.GetXMLName()}",
            f"{cancel_early(proxy)[1]:.2f} s",
            target="1 s at most",
        )
