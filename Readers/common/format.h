/* What a file format implements. */
#ifndef RHO_COMMON_FORMAT_H
#define RHO_COMMON_FORMAT_H

#include "common/snapshot.h"

/* The start of a file, with a zero after it. */
typedef struct rho_head {
  const char *path;
  rho_text text;
  int64_t file_size;
} rho_head;

typedef struct rho_format {
  const char *name;
  bool (*matches)(const rho_head *head);
  /* Names the types, the arrays and the times. */
  bool (*open)(rho_snapshot *snapshot, const rho_head *head);
  /* Gets options with no zero left for a default, and a frame whose columns are all absent. Heeds
   * the snapshot's window. */
  bool (*read)(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame);
  /* Text, or other steps whose particles have no fixed places. It may be compressed. */
  bool is_sequential;
  /* Optional: lists the file's own index of a type, if it has one. That need not be true. */
  bool (*list_patches)(rho_snapshot *snapshot, int type, rho_patches *patches);
} rho_format;

extern const rho_format rho_gadget_format, rho_hdf5_format, rho_tipsy_format, rho_generic_io_format,
    rho_npy_format, rho_lammps_format, rho_xyz_format, rho_gro_format, rho_pdb_format,
    rho_xtc_format, rho_dcd_format, rho_lammps_data_format, rho_table_format;

/* rho_snapshot_open(), which tells the format by itself only if that is NULL. */
rho_status rho_snapshot_open_as(const rho_format *format, const char *path,
                                const rho_table_options *table, rho_snapshot **snapshot);

#endif
