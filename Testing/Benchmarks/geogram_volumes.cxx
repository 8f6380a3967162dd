// Periodic Voronoi volumes in the unit box by geogram, on two threads. peers.py builds it against
// the library in geogram's wheel.
#include <geogram/basic/command_line.h>
#include <geogram/basic/command_line_args.h>
#include <geogram/basic/process.h>
#include <geogram/delaunay/periodic_delaunay_3d.h>

extern "C" void geogram_volumes(const double *positions, long count, double *volumes) {
  [[maybe_unused]] static const bool isReady = [] {
    GEO::initialize();
    GEO::CmdLine::import_arg_group("standard");
    GEO::CmdLine::import_arg_group("algo");
    GEO::Process::set_max_threads(2);
    return true;
  }();
  GEO::PeriodicDelaunay3d mesh(true, 1.0);
  mesh.set_vertices(static_cast<GEO::index_t>(count), positions);
  mesh.compute();
#pragma omp parallel num_threads(2)
  {
    GEO::PeriodicDelaunay3d::IncidentTetrahedra workspace;
    GEO::ConvexCell cell;
#pragma omp for schedule(dynamic, 1024)
    for (long i = 0; i < count; i++) {
      mesh.copy_Laguerre_cell_from_Delaunay(static_cast<GEO::index_t>(i), cell, workspace);
      cell.compute_geometry();
      volumes[i] = cell.volume();
    }
  }
}
