/* The units that a file gives: for each array by itself, or for all by the convention of its code.
 */
#ifndef RHO_UNITS_DECLARED_H
#define RHO_UNITS_DECLARED_H

#include "common/binary.h"

/* A code's three units, from which it derives the others. */
typedef struct rho_code_units {
  double length, mass, velocity; /* in cgs; 0 if unknown */
  double h;                      /* its power in the length and in the mass */
  double velocity_a, energy_a;   /* the scale factor's, in a velocity and in an internal energy */
  bool has_rates_per_year;       /* Star formation is in Msun / yr, whatever the others. */
} rho_code_units;

/* Of a type's array; unknown unless it has been declared. */
rho_unit rho_unit_of(const rho_snapshot *snapshot, int type, int array);
bool rho_declare_unit(rho_snapshot *snapshot, int type, int array, rho_unit unit);

/* With the snapshot's scale factor and h, or NaN if it lacks one that is needed. */
double rho_physical_cgs(const rho_snapshot *snapshot, const rho_unit *unit);

/* Returns false for a name that is not known. */
bool rho_dimensions_named(const char *array, rho_dimensions *dimensions);

/* To call once the sources are checked. Gives the arrays that have no unit the code's, by their
 * names, and adds the gas's derived arrays. */
bool rho_settle_units(rho_snapshot *snapshot, const rho_code_units *code);

/* Sets the redshift and the scale factor, if this can be one. */
void rho_declare_redshift(rho_snapshot *snapshot, double redshift);

/* Gives the arrays their texts, once all are named. */
bool rho_spell_units(rho_snapshot *snapshot);

#endif
