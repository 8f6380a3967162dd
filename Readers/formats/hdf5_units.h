/* The units and the cosmology in the attributes of a snapshot in HDF5. */
#ifndef RHO_FORMATS_HDF5_UNITS_H
#define RHO_FORMATS_HDF5_UNITS_H

#include "units/declared.h"

#include <hdf5.h>

/* Fills in the snapshot's header. */
rho_code_units rho_declare_hdf5_units(rho_snapshot *snapshot, hid_t file);

/* That of a dataset's own attributes, which Rho calls `array`. */
rho_unit rho_hdf5_unit(hid_t file, const char *dataset, const char *array);

#endif
