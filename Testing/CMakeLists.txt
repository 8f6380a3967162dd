add_subdirectory(Kernels)
add_subdirectory(Readers)

if(NOT RHO_USE_PARAVIEW)
  return()
endif()

# What the benchmarks and the Voronoi tests compare with, for Python to load.
find_package(OpenMP REQUIRED)
find_library(VORO_LIBRARY voro++ REQUIRED)
add_library(baselines MODULE
  Benchmarks/flat_quadtree.c Benchmarks/tabled_sde.c Benchmarks/voro_volumes.cxx)
target_link_libraries(baselines PRIVATE rho_inside OpenMP::OpenMP_CXX ${VORO_LIBRARY})
if(RHO_USE_MPI)
  add_executable(rank_bench Benchmarks/rank_bench.c)
  target_link_libraries(rank_bench PRIVATE rho rho_inside)
endif()
