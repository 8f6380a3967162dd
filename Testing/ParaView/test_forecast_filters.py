"""Ensemble Members, Ensemble Probability and Contour Boxplot, alone and on ranks."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from binding import rho
from forecast_cases import CIRCLE, fields, track_table
from forecast_files import glosea_temperatures, write_glosea
from forecasts import crossing_shares, inclusion_depths, same_partition, storm_tracks
from meshes import polylines
from on_ranks import assemble, run_cases
from paraview import simple
from project import ROOT, launch
from support import Output, add_arrays, assert_refused, blocks, cloud, image, outputs, produce, run
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkRectilinearGrid

FLAT = fields((30, 26))


def images(values):
    return blocks(*[image(np.atleast_3d(one)) for one in values])


def members_of(data, **settings):
    made = run("EnsembleMembers", data, **settings)
    assert not made.text
    count = made.data.GetNumberOfBlocks()
    names = [made.data.GetMetaData(i).Get(made.data.NAME()) for i in range(count)]
    return names, [Output(made.data.GetBlock(i)) for i in range(count)]


@pytest.mark.parametrize("axis", range(3))
def test_the_layers_of_an_image_become_members(axis):
    data = image(np.moveaxis(FLAT, 0, axis), (2, 2, 2))
    data.SetOrigin(1, 1, 1)
    names, members = members_of(data, Axis="XYZ"[axis])
    assert names == [f"Member {1 + 2 * i}" for i in range(9)]
    assert np.array_equal([one["Density"].squeeze() for one in members], FLAT)
    assert {one.data.GetBounds()[2 * axis : 2 * axis + 2] for one in members} == {(0, 0)}


def test_a_single_layer_has_no_spacing():
    data = image(FLAT[0, ..., None], (1, 1, np.nan))
    found = outputs(
        simple.EnsembleProbability(Input=simple.EnsembleMembers(Input=produce(data)), Measure=1)
    )[0]
    assert np.array_equal(found["Probability"][..., 0], FLAT[0] > 0) and "one member" in found.text


def test_a_csv_with_blanks_names_and_rows_out_of_order(tmp_path):
    (tmp_path / "tracks.csv").write_text(
        "member,step,lon,lat\nEP1,6,179,11\nEP1,0,177,10\nEP1,12,,\nCTRL,0,177,10\nCTRL,6,-179,NA\nCTRL,12,-178,12\n"
    )
    reader = simple.CSVReader(FileName=str(tmp_path / "tracks.csv"))
    made = outputs(simple.EnsembleMembers(Input=reader, From="Point Array"))[0]
    tracks = [Output(made.data.GetBlock(i)).points[:, :2].tolist() for i in range(2)]
    assert tracks == [[[177, 10], [182, 12]], [[177, 10], [179, 11]]]
    assert sum(map(int, re.findall(r"Left out (\d+)", made.text))) == 2


def rectilinear(latitudes):
    grid = vtkRectilinearGrid()
    grid.SetDimensions(30, 26, 9)
    for axis, values in zip("XYZ", [np.arange(30.0), latitudes, np.arange(9.0) ** 2], strict=True):
        getattr(grid, f"Set{axis}Coordinates")(numpy_to_vtk(values, True))
    add_arrays(grid.GetPointData(), {"T": np.moveaxis(FLAT, 0, 2).ravel("F")})
    return simple.EnsembleMembers(Input=produce(grid))


def test_latitudes_may_fall_but_must_be_even():
    found = outputs(
        simple.EnsembleProbability(Input=rectilinear(50 - 2.0 * np.arange(26)), Measure=1)
    )[0]
    assert (found["Probability"][..., 0] == (FLAT > 0).mean(axis=0)).all()
    assert found.data.GetPoint(31) == (1, 48, 0)
    uneven = outputs(simple.ContourBoxplot(Input=rectilinear(np.arange(26.0) ** 1.2)))[0]
    assert_refused(uneven, "uneven spacing")


def test_tracks_from_a_table_and_from_points():
    table = Output(track_table())
    points = cloud(
        np.c_[table["LON"], table["LAT"], 0 * table["LAT"]], Run=table["Member"], Step=table["Step"]
    )
    expected = np.array(storm_tracks(0, (5, 3, 1))[0]) + np.array([250, 0])
    for data, settings in [(table.data, {}), (points, {"MemberArray": "Run"})]:
        names, tracks = members_of(data, From="Point Array", **settings)
        assert names == [f"Member {10 * i}" for i in range(9)]
        assert np.array([one.points[:, :2] for one in tracks]) == pytest.approx(expected)
        assert list(tracks[4]["Step"]) == list(range(21)) and tracks[4].data.GetNumberOfLines() == 1


def test_the_forecast_in_one_netcdf_file(tmp_path):
    reader = simple.NetCDFReader(FileName=write_glosea(tmp_path / "glosea.nc"))
    members = simple.EnsembleMembers(Input=reader)
    assert_refused(outputs(members)[0], "Spherical Coordinates")
    reader.SphericalCoordinates = 0
    found = simple.EnsembleProbability(Input=members, Measure="Exceedance", Isovalue=300)
    found.UpdatePipeline(60)
    values = Output(found.GetClientSideObject().GetOutputDataObject(0))["Probability"]
    assert ((glosea_temperatures()[2] > 300).mean(axis=0) == values[..., 0].T).all()


def test_one_filter_goes_through_all_measures():
    members = produce(images(FLAT))
    made = simple.EnsembleProbability(Input=members, Measure="Level Crossing", **CIRCLE)
    below = simple.CellDatatoPointData(Input=made)
    assert outputs(below)[0]["Probability"].shape == (31, 26, 1)
    assert np.array_equal(outputs(made)[0]["Probability"], crossing_shares(FLAT, 0, [0]).ravel("F"))
    made.Measure = "Exceedance"
    assert (outputs(below)[0]["Probability"][..., 0] == (FLAT > 0).mean(axis=0)).all()
    made.Measure = "Proximity"
    assert_refused(outputs(made)[0], "apply Contour first")
    made.Input = simple.Contour(Input=members, ContourBy=["POINTS", "Density"], Isosurfaces=[0])
    made.Periodic = [0, 0, 0]
    assert outputs(below)[0]["Probability"].shape == (128, 128, 1)


@pytest.mark.parametrize("axes", [2, 3])
def test_the_drawing_of_nested_balls(axes):
    radii = [10, 8, 9, 11, 19, 9.5, 12, 10.5, 10.2]
    distance = np.linalg.norm(np.indices([44] * axes) - 21.5, axis=0)
    drawing, bands, table = run("ContourBoxplot", images([r - distance for r in radii]), port=None)
    assert table["Depth"] == pytest.approx(
        inclusion_depths(np.array([distance < r for r in radii]))
    )
    deep = np.array(radii)[table["IsInDeeperHalf"] == 1]
    assert (bands["Band"].squeeze() == ((distance > deep.min()) & (distance < deep.max()))).all()
    assert list(np.flatnonzero(table["IsOutlier"])) == [4]
    sized = outputs(simple.CellSize(Input=produce(drawing.data)))[0]
    sizes = np.bincount(sized["Part"], sized["Area"] + sized["Length"]) / np.pi
    median, inner, outer = radii[drawing["Median"]], deep.min() ** 2, deep.max() ** 2
    expected = [12**2 - 8**2 - outer + inner, outer - inner, 2 * median, 2 * 19]
    if axes == 3:
        expected = 4 * np.array([12**2 + 8**2, outer + inner, median**2, 19**2])
    assert sizes == pytest.approx(expected, rel=0.01)


def test_the_drawing_ends_at_missing_values_and_goes_round_a_level_floor():
    rain = np.maximum(FLAT, 0)
    rain[:, :15] = np.nan
    drawing = run("ContourBoxplot", images(rain))
    assert 2 in drawing["Part"] and drawing.points[:, 0].min() >= 15 and not drawing.text


def test_members_that_do_not_fit():
    for proxy, settings in [("ContourBoxplot", {}), ("EnsembleProbability", {"Measure": "Fuzzy"})]:
        for members, cause in [
            (images([FLAT[0], FLAT[1, 1:]]), "different grids"),
            (blocks(image(FLAT[0, ..., None]), None), "Member 1 has no values"),
            (blocks(polylines(np.eye(3)), polylines(np.eye(3))), "no image"),
        ]:
            assert_refused(run(proxy, members, **settings), cause)
        assert "apply Ensemble Members first" in run(proxy, image(FLAT), **settings).text
    assert "apply Contour first" in run("EnsembleClusters", images(FLAT), Dimensions=[9] * 3).text


def storm_lines():
    tracks, groups = storm_tracks(0)
    return blocks(*[polylines(np.pad(one, [(0, 0), (0, 1)])) for one in tracks]), tracks, groups


def test_the_table_of_members_and_the_surfaces_tell_the_trends():
    data, tracks, groups = storm_lines()
    density, lines, _, _, table = run("EnsembleClusters", data, port=None, NumberOfLeaves=3)
    with pytest.warns(rho.RhoWarning, match="LSCV"):
        expected = rho.ensemble_clusters(tracks, number_of_leaves=3)
    assert same_partition(table["Cluster"], groups) and density["ClusterScale"] == "Spread"
    assert list(np.flatnonzero(table["IsOutlier"])) == [50] and list(lines["TrendSizes"]) == [
        1,
        30,
        20,
    ]
    assert set(np.flatnonzero(table["IsRepresentative"])) == set(
        map(expected.representative, table["Cluster"])
    )
    assert (lines["Trend"] == expected.trends[lines["Member"]]).all()
    assert density["Spread"] == expected.density.spread


def test_a_second_filter_shares_the_tree_of_the_first():
    data, *_ = storm_lines()
    source = produce(data)
    first = outputs(simple.EnsembleClusters(Input=source))[0]
    second = outputs(simple.EnsembleClusters(Input=source, SelectedNode=7))
    assert "LSCV" in first.text and not second[0].text and set(second[1]["Member"]) == {7}
    assert second[0]["Density"].shape == (128, 128, 1)
    assert (
        "LSCV" in outputs(simple.EnsembleClusters(Input=source, ClusterScale="Bandwidth"))[0].text
    )


def test_an_old_state_keeps_its_tree(tmp_path):
    made = simple.EnsembleClusters(Input=simple.SyntheticEnsemble(), registrationName="Saved")
    simple.SaveState(new := str(tmp_path / "new.pvsm"))
    simple.Delete(made)
    state, kind = ElementTree.parse(new), ".//Proxy[@type='EnsembleClusters']"
    names = {one.get("name") for one in ElementTree.parse(ROOT / "Data/state-1.1.pvsm").find(kind)}
    for one in [one for one in state.find(kind) if one.get("name") not in names]:
        state.find(kind).remove(one)
    state.write(old := str(tmp_path / "old.pvsm"))
    (tmp_path / "load.py").write_text(
        f"""from paraview.simple import *
for path in {old, new}:
    LoadState(path)
    print("Scale", FindSource("Saved").ClusterScale)
    Delete(FindSource("Saved"))"""
    )
    assert "Scale 'Bandwidth'\nScale 'Auto'" in launch("pvbatch", tmp_path / "load.py")


def test_ranks_give_the_serial_results(tmp_path):
    serial = run_cases("forecast_cases", 1, None)
    for name, parts in run_cases("forecast_cases", 3, tmp_path).items():
        (expected,) = serial[name]
        assert not "".join(part[0]["text"] for part in parts) + expected[0]["text"], name
        if name.startswith("boxplot"):
            assert (assemble(parts, "Band", 1) == expected[1]["Band"]).all()
            assert parts[0][2]["Depth"] == pytest.approx(expected[2]["Depth"], abs=1e-14)
            drawn = np.concatenate([part[0].get("Part", []) for part in parts])
            assert sorted(drawn) == sorted(expected[0]["Part"])
            assert expected[0]["points"][:, 0].max() == 14  # It goes on to the periodic face.
        elif name == "trends":
            assert {part[0]["Spread"] for part in parts} == {parts[0][0]["Spread"]}
            assert parts[0][0]["Spread"] == pytest.approx(expected[0]["Spread"], rel=1e-12)
            assert (
                list(parts[0][4]["Trend"]) == list(expected[4]["Trend"]) == [1] * 5 + [2] * 3 + [0]
            )
        elif name.startswith("Level"):
            whole = (
                expected[0]["Probability"]
                .reshape(np.maximum(expected[0]["extent"][1::2], 1)[::-1])
                .T
            )
            for part in parts:
                ends = np.reshape(part[0]["extent"], (3, 2))
                own = whole[tuple(slice(low, max(high, 1)) for low, high in ends)]
                assert (part[0]["Probability"] == own.ravel("F")).all() and own.size < whole.size
        else:
            assert (assemble(parts, "Probability") == expected[0]["Probability"]).all(), name
