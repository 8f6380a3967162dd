add_subdirectory(Kernels)

if(NOT RHO_USE_PARAVIEW)
  return()
endif()

# What the benchmarks and the Voronoi tests compare with, for Python to load.
find_package(OpenMP REQUIRED)
find_library(VORO_LIBRARY voro++ REQUIRED)
add_library(baselines MODULE
  Benchmarks/flat_quadtree.c Benchmarks/tabled_sde.c Benchmarks/voro_volumes.cxx)
target_link_libraries(baselines PRIVATE rho_inside OpenMP::OpenMP_CXX ${VORO_LIBRARY})
