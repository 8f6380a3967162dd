"""Rho behind and before ParaView's own filters."""

import numpy as np
import pytest
from on_ranks import record, run_cases
from paraview import simple
from pipeline_cases import (
    FILTERS,
    KERNEL,
    PLAIN_CASES,
    SEEDS,
    TIMES,
    at_time,
    ball,
    contour,
    particles,
)
from project import launch, relative_l1
from support import outputs

VALUES = ["Density", "Difference", "Volume", "Power", "Height", "Area"]
TOTALS = ["InputMass", "TotalArea", "NumberOfMembers", "Radius", "RelativeL1"]


def joined(pieces):
    """The ranks' results on one port, in a form that does not depend on how they are split."""
    found = {name: piece[name] for piece in pieces for name in TOTALS if name in piece}
    places, columns = [], {}
    for piece in pieces:
        if "extent" in piece:
            sides = [np.arange(low, high + 1) for low, high in np.reshape(piece["extent"], (3, 2))]
            places.append(np.stack(np.meshgrid(*sides, indexing="ij"), -1).reshape(-1, 3))
        elif "points" in piece:
            places.append(piece["points"].round(5) + 0.0)
        # An image's ghosts have their values too.
        is_own = piece.get("vtkGhostType", 0) == 0 if "points" in piece else True
        if np.size(is_own) > 1 and np.size(is_own) == len(places[-1]):
            places[-1] = places[-1][is_own]
        for name in (name for name in VALUES if name in piece):
            values = np.ravel(piece[name])
            columns.setdefault(name, []).append(values[is_own] if np.size(is_own) > 1 else values)
    rows = slice(None)
    if places:
        found["places"], rows = np.unique(np.concatenate(places), axis=0, return_index=True)
    return found | {name: np.concatenate(parts)[rows] for name, parts in columns.items()}


@pytest.fixture(scope="module")
def plain():
    return {name: record(case, 0, 1) for name, case in PLAIN_CASES.items()}


@pytest.mark.parametrize("ranks", [1, 3])
def test_random_pipelines_give_the_plain_result(plain, ranks, tmp_path):
    for name, parts in run_cases(
        "pipeline_cases", ranks, tmp_path, seconds=25 * len(SEEDS)
    ).items():
        assert any(joined([port]) for port in plain[name]), name
        for port, whole in enumerate(plain[name]):
            found, expected = joined([part[port] for part in parts]), joined([whole])
            assert found.keys() == expected.keys(), (name, port)
            for key in expected:
                assert np.shape(found[key]) == np.shape(expected[key]), (name, port, key)
                assert relative_l1(found[key], expected[key]) < 1e-5, (name, port, key)


def test_the_time_steps_of_every_input_are_offered():
    later = simple.TemporalShiftScale(Input=at_time(ball(1), None), PostShift=1.5)
    proxy = simple.SurfaceDensity(Input=[ball(0), at_time(ball(0), None), later], **KERNEL)
    algorithm = proxy.GetClientSideObject()
    algorithm.UpdateInformation()
    steps = algorithm.GetOutputInformation(1).Get(algorithm.GetExecutive().TIME_STEPS())
    assert steps == (0, 1, 1.5, 2, 2.5, 3.5)


@pytest.mark.parametrize("name", ["SurfaceDensity", "EnsembleClusters"])
def test_a_series_taken_as_one_member_names_time_steps(name):
    def text(inputs, **settings):
        return outputs(getattr(simple, name)(Input=inputs, **KERNEL, **settings))[0].text

    series = at_time(ball(0), None)
    said = text(series)
    assert f"{len(TIMES)} time steps" in said and "Time Steps" in said
    assert not text(series, MembersFrom="Time Steps")
    assert not text([series, ball(1)])


def geometry(proxy):
    made = outputs(proxy)[0]
    return [*made.data.GetOrigin(), *made.data.GetSpacing(), *made.frame.ravel()]


OBLIQUE = {"Projection": "Custom", "ProjectionNormal": [1, 2, 3]}
IMAGES = {
    "volume": lambda: simple.ParticleDensity(Input=particles(0), Dimensions=[9] * 3),
    "oblique": lambda: simple.ParticleDensity(Input=particles(0), Dimensions=[9] * 3, **OBLIQUE),
    "slice": lambda: simple.ParticleDensity(
        Input=particles(0),
        Dimensions=[9] * 3,
        UseInputBounds=0,
        Bounds=[0.1, 0.5, 0.3, 0.3, 0.2, 0.9],
    ),
    "surfaces": lambda: simple.SurfaceDensity(Input=contour(0), **KERNEL),
    "clusters": lambda: simple.EnsembleClusters(Input=[contour(0), ball(0)], **KERNEL),
}


@pytest.mark.parametrize("imaging", ["Median", "GradientMagnitude"])
@pytest.mark.parametrize("kind", IMAGES)
def test_imaging_filters_keep_the_geometry(kind, imaging):
    source = IMAGES[kind]()
    source.UpdatePipeline()
    after = getattr(simple, imaging)(Input=source)
    assert geometry(after) == geometry(source)
    source.Dimensions = [12, 11, 10]
    assert geometry(after) == geometry(source)


def test_imaging_filters_follow_bounds_that_change_in_time():
    source = simple.ParticleDensity(Input=at_time(particles(0), None), Dimensions=[9] * 3)
    source.UpdatePipeline(0)
    after = simple.Median(Input=source)
    for time in TIMES:
        after.UpdatePipeline(time)
        assert after.GetDataInformation().GetBounds()[1] == pytest.approx(1 + time / 8, abs=0.05)


def test_given_bounds_are_known_before_the_data():
    source = simple.ParticleDensity(
        Input=particles(0),
        UseInputBounds=0,
        Dimensions=[9] * 3,
        ProjectionCenter=[1, 0, 0.5],
        **OBLIQUE,
    )
    algorithm = source.GetClientSideObject()
    algorithm.UpdateInformation()
    keys, data = algorithm.GetOutputInformation(0), algorithm.GetOutputDataObject(0)
    announced = [*keys.Get(data.ORIGIN()), *keys.Get(data.SPACING()), *keys.Get(data.DIRECTION())]
    assert announced == geometry(source)


def test_resampling_an_oblique_image_gives_one_along_the_axes():
    source = IMAGES["oblique"]()
    assert (
        outputs(simple.ResampleToImage(Input=source, SamplingDimensions=[4] * 3))[0].frame
        == np.eye(3)
    ).all()


REFUSAL_BEFORE_MEDIAN = """
from paraview.simple import *
density = ParticleDensity(Input=PoissonDiskSource(Dimension=3, Radius=0.2), Estimator="SPH", Dimensions=[9] * 3)
density.UpdatePipeline()
median = Median(Input=density)
for density.Neighbors in (0, 5):
    median.UpdatePipeline()
    print("points:", median.GetDataInformation().GetNumberOfPoints())
"""


CONSUMERS_THAT_GO = """
from paraview.simple import *
image = ParticleDensity(Input=NFWHalo(NumberOfParticles=500), MassArray="Mass", Dimensions=[9] * 3, Projection="Custom")
for turn in range(4):
    image.ProjectionNormal = [1, turn, 1]
    SaveData("frame.vti", image, DataMode="Binary")
    servermanager.Fetch(image)
    median = Median(Input=image)
    median.UpdatePipeline()
    Delete(median)
    del median
print("All frames are saved.")
"""


def test_an_image_outlives_its_consumers(tmp_path):
    (tmp_path / "job.py").write_text(CONSUMERS_THAT_GO)
    assert "All frames are saved." in launch("pvbatch", "job.py", cwd=tmp_path)


def test_a_refusal_does_not_crash_an_imaging_filter(tmp_path):
    (tmp_path / "job.py").write_text(REFUSAL_BEFORE_MEDIAN)
    text = launch("pvpython", tmp_path / "job.py")
    assert 0 <= text.find("points: 0") < text.find("points: 729")


@pytest.mark.parametrize("name", FILTERS)
def test_a_cancelled_output_is_marked_and_the_next_update_computes(name):
    make, sources, count = FILTERS[name]
    algorithm = make([sources[0](variant) for variant in range(count)]).GetClientSideObject()
    watch = algorithm.AddObserver("ProgressEvent", lambda *_: algorithm.SetAbortExecute(1))
    algorithm.Update()
    ports = range(algorithm.GetNumberOfOutputPorts())
    assert all(algorithm.GetOutputInformation(port).Get(algorithm.ABORTED()) for port in ports)
    made = algorithm.GetOutputDataObject(0)
    assert made.GetNumberOfElements(made.POINT) + made.GetNumberOfElements(made.ROW) == 0
    algorithm.RemoveObserver(watch)
    algorithm.Update()
    assert not algorithm.GetOutputInformation(0).Get(algorithm.ABORTED())
    assert made.GetNumberOfElements(made.POINT) + made.GetNumberOfElements(made.ROW) > 0
