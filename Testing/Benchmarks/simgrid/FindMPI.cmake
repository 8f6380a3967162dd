# SimGrid's SMPI in the place of MPI. Its compiler wrapper would replace malloc and the clocks too.
find_path(SMPI_INCLUDE_DIR smpi_helpers.h PATH_SUFFIXES smpi REQUIRED)
find_library(SMPI_LIBRARY simgrid REQUIRED)
if(NOT TARGET MPI::MPI_C)
  add_library(MPI::MPI_C INTERFACE IMPORTED)
  target_include_directories(MPI::MPI_C INTERFACE ${SMPI_INCLUDE_DIR})
  target_link_libraries(MPI::MPI_C INTERFACE ${SMPI_LIBRARY})
endif()
set(MPI_FOUND TRUE)
