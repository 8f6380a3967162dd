cmake_minimum_required(VERSION 3.21)
file(STRINGS Kernels/include/rho/version.h version REGEX "define RHO_VERSION_STRING")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(Rho VERSION ${version} LANGUAGES C CXX
  DESCRIPTION "Density fields from particles and surfaces, and Poisson-disk samples")

# The public structs are frozen, so a program that was compiled for 1.1 loads every later release.
set(RHO_SOVERSION 1.1)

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
rho_optional_package(RHO_USE_HDF5 "Read snapshots in HDF5" HDF5 COMPONENTS C)
rho_optional_package(RHO_USE_PARAVIEW "Build the ParaView plugin" ParaView)
include(cmake/Cuda.cmake)
option(RHO_BUILD_TESTS "Build the kernel tests and the benchmarks' baselines" OFF)
option(RHO_ASSERTIONS "Check invariants in librho itself, which then aborts on a fault of its own" OFF)
option(RHO_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)

# Structs are often set in part, the rest being zero.
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wno-missing-field-initializers>"
  "$<$<COMPILE_LANGUAGE:C>:-Wshadow;-Wno-psabi;-Werror=implicit-function-declaration>")
# A simd pragma is a hint, which Clang may fail to follow.
add_compile_options("$<$<COMPILE_LANG_AND_ID:C,Clang>:-Wno-pass-failed>")
if(RHO_WARNINGS_AS_ERRORS)
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Werror>")
endif()

add_subdirectory(Kernels)
add_subdirectory(Readers)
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
add_subdirectory(Python)
if(NOT SKBUILD)
  include(cmake/Install.cmake)
endif()
if(RHO_BUILD_TESTS)
  enable_testing()
  add_subdirectory(Testing)
endif()
