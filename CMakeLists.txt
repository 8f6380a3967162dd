cmake_minimum_required(VERSION 3.21)
project(Rho VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Density fields from particles and surfaces, and Poisson-disk samples")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "") # the plugin finds librho by a relative path
include(GNUInstallDirs)
set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# An option is on by default where its package is found, and the package is then required.
macro(rho_optional_package option text package)
  if(NOT DEFINED ${option})
    find_package(${package} QUIET ${ARGN})
  endif()
  option(${option} "${text}" ${${package}_FOUND})
  if(${option})
    find_package(${package} REQUIRED ${ARGN})
  endif()
endmacro()

set(MPI_CXX_SKIP_MPICXX ON)
rho_optional_package(RHO_USE_MPI "Run across MPI ranks" MPI COMPONENTS C)
rho_optional_package(RHO_USE_PARAVIEW "Build the ParaView plugin" ParaView)
option(RHO_BUILD_TESTS "Build the kernel tests and the benchmarks' baselines" OFF)
option(RHO_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)

# Structs are often set in part, the rest being zero.
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wno-missing-field-initializers>"
  "$<$<COMPILE_LANGUAGE:C>:-Wshadow;-Wno-psabi>")
if(RHO_WARNINGS_AS_ERRORS)
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Werror>")
endif()

add_subdirectory(Kernels)
if(RHO_USE_PARAVIEW)
  get_target_property(pvserver ParaView::pvserver LOCATION)
  cmake_path(GET pvserver PARENT_PATH programs)
  set(RHO_PARAVIEW_PROGRAMS ${programs} CACHE INTERNAL "")
  set(BUILD_SHARED_LIBS ON)
  paraview_plugin_scan(PLUGIN_FILES ${PROJECT_SOURCE_DIR}/Plugin/paraview.plugin
    PROVIDES_PLUGINS plugins ENABLE_BY_DEFAULT ON)
  set(CMAKE_INSTALL_RPATH $ORIGIN $ORIGIN/../../..)
  paraview_plugin_build(PLUGINS ${plugins} INSTALL_HEADERS OFF
     LIBRARY_SUBDIRECTORY ${PARAVIEW_PLUGIN_SUBDIR})
endif()
include(cmake/Install.cmake)
if(RHO_BUILD_TESTS)
  enable_testing()
  add_subdirectory(Testing)
endif()
