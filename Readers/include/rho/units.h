/* What a snapshot's header says of its run, and the units of its arrays: librho_readers. */
#ifndef RHO_UNITS_H
#define RHO_UNITS_H

#include "rho/readers.h"

/* Later releases add to the end. */
typedef enum rho_header_value {
  RHO_REDSHIFT,         /* 0 in a run that is not cosmological */
  RHO_SCALE_FACTOR,     /* and 1 there */
  RHO_HUBBLE_PARAMETER, /* h, in 100 km/s/Mpc */
  RHO_OMEGA_MATTER,     /* today's share of the critical density */
  RHO_OMEGA_LAMBDA      /* likewise */
} rho_header_value;

/* "Redshift" and so on, or NULL past the last. */
RHO_API const char *rho_header_name(rho_header_value value);

/* NaN if the file does not tell. */
RHO_API double rho_snapshot_header(const rho_snapshot *snapshot, rho_header_value value);

/* Such as "ckpc / h" or "km / s". It is "" if the array has none, or the file does not tell. The
 * text lives as long as the snapshot. */
RHO_API const char *rho_snapshot_unit(const rho_snapshot *snapshot, int array);

/* From now on the snapshot's arrays, its box and the regions that are asked of it are in kpc, solar
 * masses, km/s and K, without factors of h or of the scale factor. It fails, and changes nothing,
 * if the file does not give the units of its positions and masses. */
RHO_API rho_status rho_snapshot_use_physical_units(rho_snapshot *snapshot);

/* The species of a common name, such as "gas", "dm", "dark matter", "stars" or "black holes", in
 * any case. It is RHO_UNDECLARED for any other. */
RHO_API int rho_species_named(const char *name);

#endif
