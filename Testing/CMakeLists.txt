add_subdirectory(Kernels)
add_subdirectory(Readers)

if(RHO_USE_MPI)
  add_executable(weak_scaling Benchmarks/weak_scaling.c)
  target_link_libraries(weak_scaling PRIVATE rho rho_inside)
endif()
# SimGrid loads the program as a library. That holds librho, so that its calls of MPI are timed.
if(SMPI_LIBRARY)
  add_library(simulated_scaling MODULE
    Benchmarks/weak_scaling.c Benchmarks/simgrid/least_times.c ${RHO_OBJECTS})
  set_target_properties(simulated_scaling PROPERTIES C_VISIBILITY_PRESET default)
  target_link_libraries(simulated_scaling PRIVATE rho_inside rho_device)
  target_link_options(simulated_scaling PRIVATE LINKER:-Bsymbolic-functions)
endif()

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

if(RHO_USE_MPI AND PARAVIEW_USE_MPI AND TARGET ParaView::PythonCatalyst)
  add_subdirectory(../Examples/catalyst catalyst)
endif()
