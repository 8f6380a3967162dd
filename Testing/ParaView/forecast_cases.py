"""Jobs of the forecast filters, for any number of ranks."""

from functools import partial

import numpy as np
from forecasts import blobs, storm_tracks
from on_ranks import piece
from paraview import simple
from support import add_arrays, blocks, image
from vtkmodules.vtkCommonDataModel import vtkTable

CIRCLE = {"Periodic": [1, 0, 0]}


def fields(shape):
    """The fourth is an outlier that lies across the periodic face."""
    values = blobs(9, shape, 0)
    values[3] = np.roll(values[3], shape[0] // 2, axis=0)
    return values


def whole_members(shape, rank, ranks):
    members = [image(np.atleast_3d(one)) for one in fields(shape)]
    return piece(blocks(*[one if i % ranks == rank else None for i, one in enumerate(members)]))


def sliced_members(shape, *_):
    """The members are the layers of an image, which ParaView splits as it likes."""
    layers = np.moveaxis(fields(shape), 0, -1)
    source = simple.Wavelet(WholeExtent=[end for side in layers.shape for end in (0, side - 1)])
    source.UpdatePipelineInformation()
    filled = simple.ProgrammableFilter(
        Input=source,
        Script=f"""import numpy
e = output.GetExtent()
values = numpy.array({layers.tolist()})[e[0]:e[1] + 1, e[2]:e[3] + 1, e[4]:e[5] + 1]
output.PointData.append(values.ravel("F"), "Density")""",
    )
    return simple.EnsembleMembers(Input=filled)


def of_fields(proxy, members, shape, settings, rank, ranks):
    return getattr(simple, proxy)(Input=members(shape, rank, ranks), **CIRCLE, **settings)


def track_table(rows=slice(None)):
    """Across the date line, in the order of time."""
    tracks = np.array(storm_tracks(0, (5, 3, 1))[0]).swapaxes(0, 1) + np.array([250, 0])
    step, member = np.indices(tracks.shape[:2]).reshape(2, -1)
    lon, lat = tracks.reshape(-1, 2).T
    table = vtkTable()
    columns = {"LAT": lat, "LON": (lon + 180) % 360 - 180, "Member": 10 * member, "Step": step}
    add_arrays(table.GetRowData(), {name: values[rows] for name, values in columns.items()})
    return table


def of_tracks(proxy, settings, rank, ranks):
    rows = piece(track_table(slice(rank, None, ranks)))
    members = simple.EnsembleMembers(Input=rows, From="Point Array", OrderArray="Step")
    return getattr(simple, proxy)(Input=members, Dimensions=[40] * 3, **settings)


CASES = {
    "proximity": partial(of_tracks, "EnsembleProbability", {"Distance": 2}),
    "trends": partial(of_tracks, "EnsembleClusters", {"BandwidthSelection": "Auto"}),
}
for name, members, shape in [
    ("sliced", sliced_members, (14, 11)),
    ("whole", whole_members, (14, 11, 9)),
]:
    CASES[f"boxplot {name}"] = partial(of_fields, "ContourBoxplot", members, shape, {})
    for measure in ["Exceedance", "Level Crossing"]:
        settings = {"Measure": measure}
        CASES[f"{measure} {name}"] = partial(
            of_fields, "EnsembleProbability", members, shape, settings
        )
