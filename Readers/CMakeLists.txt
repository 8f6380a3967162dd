file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
if(NOT RHO_USE_HDF5)
  list(FILTER sources EXCLUDE REGEX "/hdf5_[a-z]+\\.c$")
endif()

# Its objects serve the fuzzers too.
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
add_library(rho_readers_inside OBJECT ${sources})
target_include_directories(rho_readers_inside PUBLIC . include ../Kernels/include)
target_compile_definitions(rho_readers_inside PUBLIC _GNU_SOURCE)
target_link_libraries(rho_readers_inside PUBLIC m OpenMP::OpenMP_C ZLIB::ZLIB)
if(RHO_USE_HDF5)
  target_compile_definitions(rho_readers_inside PUBLIC RHO_USE_HDF5)
  target_link_libraries(rho_readers_inside PUBLIC hdf5::hdf5)
  # Without one of these, its filter is left to HDF5's plugins.
  find_package(PkgConfig REQUIRED)
  foreach(library blosc liblzf)
    pkg_check_modules(${library} QUIET IMPORTED_TARGET ${library})
    if(${library}_FOUND)
      string(TOUPPER ${library} name)
      target_compile_definitions(rho_readers_inside PUBLIC RHO_USE_${name})
      target_link_libraries(rho_readers_inside PUBLIC PkgConfig::${library})
    endif()
  endforeach()
endif()

add_library(rho_readers SHARED)
add_library(rho::rho_readers ALIAS rho_readers)
target_link_libraries(rho_readers PRIVATE rho_readers_inside)
target_include_directories(rho_readers PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include;${PROJECT_SOURCE_DIR}/Kernels/include>"
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(rho_readers PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${RHO_SOVERSION})
