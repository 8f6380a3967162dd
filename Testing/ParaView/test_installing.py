"""An installed Rho works wherever it is moved."""

from project import BUILD, ENVIRONMENT, ROOT, launch
from support import HERE


def test_a_moved_installation_serves_paraview_and_c(tmp_path):
    launch("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    assert not list(prefix.rglob("*.a"))
    options = {
        "cwd": tmp_path,
        "env": {
            **ENVIRONMENT,
            "PV_PLUGIN_PATH": str(prefix / "bin" / "plugins"),
            "PKG_CONFIG_PATH": str(prefix / "lib" / "pkgconfig"),
        },
    }
    assert f"librho is {prefix}" in launch("pvbatch", HERE / "three_jobs.py", **options)
    (tmp_path / "two.csv").write_text("0,0,0\n1,1,1\n")
    (tmp_path / "link").symlink_to(prefix / "bin" / "rho")
    alone = {"cwd": tmp_path, "env": {**ENVIRONMENT, "PV_PLUGIN_PATH": "", "PYTHONPATH": ""}}
    job = ["density", "two.csv", "two.png", "--projection", "z", "--estimator", "cic"]
    assert "GridMass 2," in launch("./link", *job, **alone)
    launch(
        "cmake",
        "-S",
        ROOT / "Examples" / "c",
        "-B",
        "example",
        f"-DCMAKE_PREFIX_PATH={prefix}",
        **options,
    )
    launch("cmake", "--build", "example", **options)
    flags = launch("pkg-config", "--cflags", "--libs", "rho", **options).split()
    launch(
        "cc", ROOT / "Examples" / "c" / "density.c", *flags, f"-Wl,-rpath,{prefix}/lib", **options
    )
    for program in ["example/density", "./a.out"]:
        assert "mass of 10000." in launch(program, **options)
    assert "vtk" not in launch("ldd", "a.out", **options)
