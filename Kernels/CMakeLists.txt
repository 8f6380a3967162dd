find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Qhull REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(KissFFT REQUIRED IMPORTED_TARGET kissfft-float)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

# Files of vector code, compiled once for each instruction set.
set(vector_sources
  core/search.c
  particles/cell_volume.c particles/chunk.c particles/clipping.c particles/splines.c
  particles/spread.c
  particles/weigh_ball.c particles/weigh_box.c particles/weigh_cell.c
  poisson/halve.c poisson/merge.c poisson/settle.c poisson/throw.c poisson/volley.c
  surfaces/paint_bin.c surfaces/paint_tile.c surfaces/smooth_bin.c surfaces/distances.c)

set(plain_sources
  analysis/compare.c analysis/field_spectrum.c analysis/modes.c analysis/pieces.c
  analysis/point_spectrum.c
  core/blocks.c core/context.c core/device.c core/grid.c core/memory.c core/ranks.c core/search_open.c
  core/sink.c core/sort.c core/span.c core/tree.c
  particles/adaptive.c particles/bins.c particles/cell.c particles/cloud.c particles/delaunay.c
  particles/density.c particles/estimators.c particles/ghosts.c particles/grid_warnings.c
  particles/halo.c
  particles/halo_density.c particles/hull.c particles/intake.c particles/lattice.c
  particles/outline.c particles/qhull.c particles/share.c particles/voronoi.c
  particles/shared_points.c particles/window_batch.c
  cuda/comparison.c
  poisson/buckets.c poisson/darts.c poisson/outline.c poisson/poisson.c poisson/rounds.c
  poisson/duplicate_faces.c poisson/weld.c poisson/rows.c poisson/solid.c poisson/sorted.c
  surfaces/clusters.c surfaces/density.c surfaces/intersections.c surfaces/lscv.c
  surfaces/member_fields.c surfaces/painter.c surfaces/pairs.c surfaces/probes.c
  surfaces/radial_tree.c surfaces/rules.c surfaces/setting.c surfaces/strokes.c
  surfaces/synthetic.c surfaces/triangles.c surfaces/ward.c)

# All that code which sees the library's inside needs.
add_library(rho_inside INTERFACE)
target_include_directories(rho_inside INTERFACE . include)
target_include_directories(rho_inside SYSTEM INTERFACE ${RANDOM123_INCLUDE_DIR})
target_compile_definitions(rho_inside INTERFACE _GNU_SOURCE)
# Fused operations are written out where they are wanted, so that all variants break ties alike.
target_compile_options(rho_inside INTERFACE
  "$<$<COMPILE_LANGUAGE:C>:-ffp-contract=off;-fno-math-errno;-fno-trapping-math>")
target_link_libraries(rho_inside INTERFACE OpenMP::OpenMP_C Qhull::qhull_r PkgConfig::KissFFT m)
if(RHO_USE_MPI)
  target_compile_definitions(rho_inside INTERFACE RHO_USE_MPI)
  target_link_libraries(rho_inside INTERFACE MPI::MPI_C)
endif()

set(instruction_sets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
  set(avx2_flags -mavx2 -mfma -mbmi -mpopcnt)
  set(avx512_flags ${avx2_flags} -mavx512f -mavx512dq -mavx512vl -mavx512bw)
  target_compile_definitions(rho_inside INTERFACE RHO_X86_VARIANTS)
endif()

add_library(rho_plain OBJECT ${plain_sources})
target_link_libraries(rho_plain PRIVATE rho_inside)
set(objects $<TARGET_OBJECTS:rho_plain>)
foreach(isa IN LISTS instruction_sets)
  add_library(rho_${isa} OBJECT ${vector_sources})
  target_link_libraries(rho_${isa} PRIVATE rho_inside)
  target_compile_definitions(rho_${isa} PRIVATE RHO_ISA_SUFFIX=${isa})
  target_compile_options(rho_${isa} PRIVATE ${${isa}_flags})
  list(APPEND objects $<TARGET_OBJECTS:rho_${isa}>)
endforeach()

# The tests link these objects with a stand-in for the device, too.
add_library(rho_objects STATIC ${objects})
target_link_libraries(rho_objects PUBLIC rho_inside)
set(device_sources darts.cu devices.cu pairs.cu primitives.cu splines.cu surfaces.cu windows.cu)
list(TRANSFORM device_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/cuda/)
set(RHO_DEVICE_SOURCES ${device_sources} PARENT_SCOPE)
if(RHO_USE_CUDA)
  add_library(rho_device OBJECT ${device_sources})
  # Unfused arithmetic gives the processor's points. 
  target_compile_options(rho_device PRIVATE --fmad=false -Xcompiler=-Wall,-fvisibility=hidden
    $<$<BOOL:${RHO_WARNINGS_AS_ERRORS}>:-Werror=all-warnings>)
  find_package(CUDAToolkit REQUIRED)
  target_link_libraries(rho_device PUBLIC CUDA::cudart_static)
else()
  add_library(rho_device OBJECT cuda/absent.c)
endif()
target_link_libraries(rho_device PRIVATE rho_inside)

add_library(rho SHARED ${objects})
add_library(rho::rho ALIAS rho)
target_link_libraries(rho PRIVATE rho_inside rho_device)
target_link_options(rho PRIVATE LINKER:--exclude-libs,ALL)
target_include_directories(rho PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# Public structs grow from release to release, so a program must be compiled for the one it loads.
set_target_properties(rho PROPERTIES VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
