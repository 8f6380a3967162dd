/* What the attributes of a snapshot in HDF5 say of its run. */
#ifndef RHO_FORMATS_HDF5_RUN_H
#define RHO_FORMATS_HDF5_RUN_H

#include "common/box_checks.h"
#include "formats/gadget_species.h"

#include <hdf5.h>

/* Reads up to `most` numbers of an attribute, which may be written as text. Returns how many it
 * has. */
int rho_hdf5_numbers(hid_t file, const char *group, const char *name, double *values, int most);

/* Declares the box and the kernel. */
rho_box_claim rho_declare_hdf5_run(rho_snapshot *snapshot, hid_t file);

bool rho_is_swift(hid_t file);

/* 0 or 1, or NaN if the file does not say. */
double rho_hdf5_cosmological_flag(hid_t file);

rho_gadget_run rho_hdf5_run(hid_t file);

#endif
