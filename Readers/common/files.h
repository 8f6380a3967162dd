/* Reading bytes. No file stays open, so that a series may have any number. Safe on any thread. */
#ifndef RHO_COMMON_FILES_H
#define RHO_COMMON_FILES_H

#include "common/snapshot.h"

/* Refuses what is missing, or is no plain file. For a gzip snapshot it is the unpacked size. */
bool rho_file_size(rho_snapshot *snapshot, const char *path, int64_t *size);

/* These refuse a file that ends too early. The second unpacks a text snapshot, and makes its line
 * ends usual. */
bool rho_read_stored_bytes(rho_snapshot *snapshot, const char *path, int64_t offset, int64_t count,
                           void *bytes);
bool rho_read_bytes(rho_snapshot *snapshot, const char *path, int64_t offset, int64_t count,
                    void *bytes);

/* The path without its folders. */
const char *rho_file_name(const char *path);

/* The part of that from its last dot on, without a ".gz" behind it. It may be empty. */
rho_text rho_extension(const char *path);

/* Names the files of a set of `count`, of which the snapshot's path is any: NAME.3, or NAME.3.hdf5.
 * Leaves `*paths` NULL if that has no number, and otherwise makes the first the snapshot's path. */
bool rho_paths_of_set(rho_snapshot *snapshot, int64_t count, const char ***paths);

#endif
