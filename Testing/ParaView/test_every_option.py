"""Each property of each proxy can change the result, or else a message names it, in each of the
proxy's main settings. The inputs have all that a property might act on."""

import numpy as np
import pytest
from paraview import servermanager, simple
from project import ROOT
from snapshot_files import gadget, particles
from support import Output, add_arrays, cloud, image, outputs, produce
from vtkmodules.numpy_interface import dataset_adapter
from vtkmodules.vtkFiltersSources import vtkSphereSource

# Inputs, and those that by their definition leave the result alone or only steer others.
NO_OPTIONS = {"Input", "Reference", "PresetPoints", "Sizing", "FileName", "TimestepValues"}
NO_OPTIONS |= {"NumberOfThreads", "Device", "Tessellator", "WarnOfUnusedOptions", "StateVersion"}
NO_OPTIONS |= {"ExplicitSettings", "FindMassArray", "ParticleTypesInfo", "PointArraysInfo"}
NO_OPTIONS |= {"DefaultRadius", "Tree", "MemberNames", "WarnOfPreview", "HoveredNode"}

# Choices take each of their values, and switches the other one.
OTHER_VALUES = {
    "AlignOn": "all",
    "Array": "Other",
    "AverageWeightArray": "Size",
    "AveragedArrays": ["Velocity"],
    "Bandwidth": 0.77,
    "BandwidthMatrix": [0.2, 0, 0, 0, 0.3, 0, 0, 0, 0.4],
    "BandwidthScale": [1.5] * 3,
    "Bounds": [-0.9, 4.1, -0.8, 4.2, -0.7, 4.3],
    "Columns": ["z", "y", "x"],
    "Components": [0.1, 0, 0, 0.5, 1, 1, 1, 1],
    "Constraints": [1, 1, 1],
    "CriticalDensity": 2,
    "Dimension": 3,
    "Distance": 0.4,
    "Dimensions": [9, 10, 11],
    "ExtraBounds": [0, 1.5] * 3,
    "FeatureAngle": 20,
    "Fraction": 0.3,
    "HubbleParameter": 0.5,
    "Isovalue": 0.3,
    "LensRedshift": 0.5,
    "MassArray": "Id",
    "MemberArray": "Half",
    "MemoryLimit": 10,
    "MinimumFaceArea": 0.5,
    "Neighbors": 12,
    "NumberOfLeaves": 2,
    "NumberOfMembers": 3,
    "NumberOfParticles": 50,
    "NumberOfPoints": 77,
    "NumberOfShells": 3,
    "NumberOfWaves": 3,
    "OmegaMatter": 0.5,
    "ParticleMass": 3,
    "ParticleTypes": ["PartType0"],
    "Periodic": [0, 1, 0],
    "PeriodicBox": [0, 9] * 3,
    "PeriodicCell": [9, 0, 0, 1, 9, 0, 0, 0, 9],
    "PointArrays": ["Mass"],
    "PreviewLimit": 1,
    "ProjectionCenter": [0.3, 0.2, 0.1],
    "ProjectionNormal": [3, 1, 2],
    "ProjectionUp": [1, 1, 0],
    "Radius": 0.45,
    "RadiusArray": "Size",
    "Region": [2, 5] * 3,
    "RequiredColumns": ["X"],
    "Resolution": 9,
    "Seed": 5,
    "SelectedNode": 1,
    "Selection": "all",
    "SmoothingLengthArray": "Size",
    "SmoothingLengthFactor": 1.5,
    "SourceRedshift": 3,
    "SpeciesArray": "Half",
    "Tolerance": 0.05,
    "TopologyFileName": "run.gro",
    "TypeMasses": [1, 2],
    **dict.fromkeys(["OrderArray", "XColumn", "YColumn", "ZColumn"], "Other"),
}


def snapshot(folder):
    (folder / "snapshot").write_bytes(gadget(particles((90, 80, 0, 0, 70, 0))))
    data = simple.SnapshotReader(FileName=str(folder / "snapshot"))
    for name, formula in [("Half", "floor(Id / 120)"), ("Size", "1.5 + Id / 240")]:
        data = simple.Calculator(Input=data, ResultArrayName=name, Function=formula)
    return data


def sphere(radius=1.0):
    source = vtkSphereSource()
    source.SetRadius(radius)
    source.Update()
    data = source.GetOutput()
    add_arrays(data.GetCellData(), {"Half": np.arange(data.GetNumberOfCells()) // 50})
    add_arrays(data.GetPointData(), {"Size": np.linspace(0.3, 0.6, data.GetNumberOfPoints())})
    return produce(data)


def field(_):
    values = np.random.default_rng(0).random((2, 8, 8, 8))
    data = image(values[0])
    add_arrays(data.GetPointData(), {"Other": values[1].ravel(), "Id": values[1].ravel()})
    return produce(data)


def fields(_):
    members = [image(values) for values in np.random.default_rng(0).normal(size=(3, 8, 8, 8))]
    for member in members:
        add_arrays(member.GetPointData(), {"Other": np.sin(np.arange(512))})
    return [produce(member) for member in members]


def rows(_):
    columns = {"member": [0, 0, 1, 1], "Half": [0, 1, 0, 1], "Other": [4, 3, 2, 1]}
    return produce(cloud([[179, 0, 0], [-179, 1, 0], [170, 2, 0], [171, 5, 0]], **columns))


def spheres(_):
    return [sphere(radius) for radius in (1, 1.1, 1.5, 1.7)]


def table(folder):
    (folder / "table.csv").write_text("x;y;z;Mass;u\n1.5;2;3;1;1\n4;5;7;2;2\n")
    return str(folder / "table.csv")


def snapshot_file(folder):
    for part in range(2):
        (folder / f"set.{part}").write_bytes(gadget(particles(seed=part), files=2, totals=[0] * 6))
    return str(folder / "set.0")


SMALL = {"Dimensions": [12] * 3}
WINDOW = {**SMALL, "UseInputBounds": 0, "Bounds": [0.3, 7.1] * 3}
SETTINGS = [
    *(
        ("ParticleDensity", snapshot, {"Estimator": name, **WINDOW})
        for name in ("TESS", "SPH", "ACIC", "CIC", "KDE")
    ),
    ("ParticleDensity", snapshot, {"Estimator": "SPH", "Projection": "Z", **WINDOW}),
    ("ParticleDensity", snapshot, {"Estimator": "SPH", "UseInputSettings": 0, **SMALL}),
    ("ParticleDensity", snapshot, {"Projection": "Custom", "MassArray": "Size", **WINDOW}),
    *(("LocalDensity", snapshot, {"Estimator": name}) for name in ("SPH", "KDE")),
    ("VoronoiCells", snapshot, {"OutputType": "Particles"}),
    (
        "VoronoiCells",
        snapshot,
        {"OutputType": "Particles", "Periodic": [1, 0, 0], "OuterCells": "Clip To Box"},
    ),
    (
        "LensingMaps",
        lambda folder: simple.ExtractSubset(Input=field(folder), VOI=[0, 7, 0, 7, 0, 0]),
        {},
    ),
    ("PowerSpectrum", snapshot, {}),
    ("PowerSpectrum", field, {}),
    ("Periodogram", snapshot, {}),
    ("SurfaceDensity", spheres, SMALL),
    ("SurfaceDensity", spheres, {"BandwidthSelection": "Manual", "Bandwidth": 0.5, **SMALL}),
    ("SurfaceDensity", spheres, {"Method": "Intersection Count", **WINDOW, "Bounds": [-2, 2] * 3}),
    ("EnsembleClusters", spheres, SMALL),
    ("EnsembleProbability", spheres, SMALL),
    ("EnsembleProbability", fields, {"Measure": "Level Crossing", "Array": "Density"}),
    ("ContourBoxplot", fields, {"Array": "Density"}),
    ("EnsembleMembers", field, {}),
    ("EnsembleMembers", rows, {"From": "Point Array"}),
    *(
        ("PoissonDiskSource", None, {"Bounds": [0, 2, 0, 3, 0, 2], **size})
        for size in ({"Radius": 0.3}, {"SizeBy": "Count"})
    ),
    *(
        (name, make, size)
        for name, make in [
            ("PoissonDiskFill", lambda _: sphere()),
            ("PoissonDiskSurface", lambda _: sphere()),
        ]
        for size in ({"Radius": 0.3}, {"SizeBy": "Count"})
    ),
    ("PoissonDiskSurface", lambda _: sphere(), {"RadiusArray": "Size"}),
    ("PoissonDiskThin", lambda _: sphere(), {"Radius": 0.6}),
    ("PoissonDiskThin", snapshot, {"SizeBy": "Count", "NumberOfPoints": 150}),
    ("NFWHalo", None, {"NumberOfParticles": 99, "Dimensions": [4] * 3}),
    (
        "NFWHalo",
        None,
        {
            "NumberOfParticles": 99,
            "Dimensions": [8, 8, 2],
            "Bounds": [-0.5, 0.5] * 3,
            "Projection": "Custom",
        },
    ),
    *(
        ("SyntheticEnsemble", None, {"NumberOfMembers": 2, "Resolution": 8, **shape})
        for shape in ({}, {"Shape": "Spheres", **SMALL})
    ),
    ("SnapshotReader", snapshot_file, {}),
    ("SnapshotReader", table, {}),
]


def contents(data):
    """All numbers of a data object but its field data, which only describe them."""
    if data.IsA("vtkCompositeDataSet"):
        return [contents(part.VTKObject) for part in dataset_adapter.WrapDataObject(data)]
    found = Output(data)
    fields = data.GetFieldData()
    return [
        *([found.points] if data.IsA("vtkPointSet") else []),
        *([np.array(data.GetBounds())] if data.IsA("vtkImageData") else []),
        *(
            x
            for name, x in found.items()
            if isinstance(x, np.ndarray) and not fields.HasArray(name)
        ),
    ]


def other_values(name, base, proxy):
    own = proxy.GetProperty(name).SMProperty
    if choices := own.FindDomain("vtkSMEnumerationDomain"):
        texts = map(choices.GetEntryText, range(choices.GetNumberOfEntries()))
        return [text for text in texts if text != getattr(proxy, name)]
    if own.FindDomain("vtkSMBooleanDomain") and own.GetNumberOfElements() == 1:
        return [1 - own.GetElement(0)]
    return [] if OTHER_VALUES[name] == base.get(name) else [OTHER_VALUES[name]]


def execute(name, properties):
    proxy = getattr(simple, name)(**properties)
    found = outputs(proxy)
    numbers = [contents(one.data) for one in found]
    simple.Delete(proxy)
    return numbers, found[0].text


def is_same(first, second):
    if isinstance(first, list):
        return len(first) == len(second) and all(map(is_same, first, second))
    return (first.shape, first.dtype) == (second.shape, second.dtype) and np.allclose(
        first, second, 1e-10, 0, equal_nan=True
    )


@pytest.mark.parametrize(("name", "make", "base"), SETTINGS)
def test_each_option_has_an_effect_or_a_warning(name, make, base, tmp_path):
    if make:
        base = {"FileName" if name == "SnapshotReader" else "Input": make(tmp_path), **base}
    proxy = getattr(simple, name)(**base)
    usual, said = execute(name, base)
    assert "ERROR" not in said and "no effect" not in said
    silent = []
    for option in set(proxy.ListProperties()) - NO_OPTIONS:
        values = other_values(option, base, proxy)
        for value in values:
            found, text = execute(name, {**base, option: value})
            if (
                not is_same(found, usual)
                or text.count(option) > said.count(option)
                or "ERROR" in text
            ):
                break
        else:
            silent += [option] * bool(values)
    assert not " ".join(silent)


def test_every_proxy_with_options_is_covered():
    proxies = {path.stem for path in (ROOT / "xml").glob("*.xml")} - {"Views", "FieldWriter"}
    assert proxies - {name for name, *_ in SETTINGS} == {
        "CompareDensities",
        "FindCenter",
    }  # whose result is field data
    compare = servermanager.filters.CompareDensities()
    assert set(compare.ListProperties()) <= NO_OPTIONS
