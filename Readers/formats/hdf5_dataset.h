/* A dataset of an HDF5 file as a source. */
#ifndef RHO_FORMATS_HDF5_DATASET_H
#define RHO_FORMATS_HDF5_DATASET_H

#include "common/binary.h"

#include <hdf5.h>

/* Runs a statement with the library to itself, and keeps that from printing its errors. */
#define RHO_QUIETLY(statement)                                                                     \
  _Pragma("omp critical(rho_hdf5)") {                                                              \
    H5E_BEGIN_TRY {                                                                                \
      statement;                                                                                   \
    }                                                                                              \
    H5E_END_TRY;                                                                                   \
  }

/* Negative if that fails. The second also closes all that was opened in the file. */
hid_t rho_hdf5_open(const char *path);
void rho_hdf5_close(hid_t file);

typedef struct rho_hdf5_finding {
  char obstacle[RHO_MESSAGE_SIZE / 2]; /* why it cannot be read, or "" */
  bool is_unwritten;
} rho_hdf5_finding;

/* Completes a source that has its path and dataset. Leaves a width of 0 if that is no array of
 * numbers. */
bool rho_hdf5_describe(rho_snapshot *snapshot, hid_t file, rho_source *source,
                       rho_hdf5_finding *finding);

#endif
