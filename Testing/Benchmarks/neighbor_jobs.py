"""The neighbours that cross-validation chooses: their error, and what choosing costs."""

from binding import rho
from halos import halo_and_image
from measuring import row, seconds
from project import relative_l1

FIXED = [16, 23, 32, 45, 64, 91, 128, 181, 256, 362, 512, 724, 1024]


def compare(model, count):
    positions, exact, view = halo_and_image(model, count, 192)

    def sph(neighbors):
        return rho.density(positions, estimator="sph", neighbors=neighbors, **view)

    chosen = sph("auto")
    error, tess = (relative_l1(x.values, exact) for x in (chosen, rho.density(positions, **view)))
    least, best = min((relative_l1(sph(one).values, exact), one) for one in FIXED)
    plain = seconds(lambda: sph(chosen.neighbors), 5)
    cost = seconds(lambda: sph("auto"), 5) / plain - 1
    row(
        f"{model.upper()}, {count:,} on 192^2",
        f"{chosen.neighbors} neighbours, error {error:.3g}; choosing costs {cost:.2g} estimates",
        f"the best fixed number, {best}: {least:.3g}; TESS {tess:.3g}",
        tess / error,
        1.33,
    )


def neighbors(full):
    for model in ["nfw", "cnfw"]:
        for count in [20_000, 100_000][: 1 + full]:
            compare(model, count)
