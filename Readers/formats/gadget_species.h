/* Which of Gadget's types are one species. Each is its own, but in a cosmological zoom the heavy
 * dark matter surrounds the light and does not overlap it, so those types are one. */
#ifndef RHO_FORMATS_GADGET_SPECIES_H
#define RHO_FORMATS_GADGET_SPECIES_H

#include "common/binary.h"

typedef struct rho_gadget_run {
  bool is_cosmological;
  bool has_sinks; /* as type 3, like SWIFT */
} rho_gadget_run;

/* For a file that does not say. Such a run's time is its scale factor, and others have a redshift
 * of 0. `omega` is NaN if the header lacks it. */
bool rho_seems_cosmological(double time, double redshift, double omega);

/* To call once the sources are checked. */
bool rho_declare_gadget_species(rho_snapshot *snapshot, rho_gadget_run run);

#endif
