/* Writing fields in the formats of other programs. */
#ifndef RHO_FIELD_FILES_H
#define RHO_FIELD_FILES_H

#include "rho/grid.h"

typedef struct rho_named_values {
  const char *name;
  const char *unit; /* or "" */
  int components;
  rho_type type;
  const void *values; /* [k][j][i][components] over the extent */
} rho_named_values;

typedef struct rho_named_number {
  const char *name;
  double value;
} rho_named_number;

typedef struct rho_field_file {
  rho_field grid;          /* its extent, origin, spacing and direction */
  const char *length_unit; /* or "" */
  double center[3];        /* from which a FITS file measures its coordinates */
  int array_count;
  const rho_named_values *arrays; /* [array_count], the main one first */
  bool are_vectors_turned;        /* their components are along the grid's own axes */
  /* A format takes those that it has a place for, such as Redshift and CriticalDensity. */
  int number_count;
  const rho_named_number *numbers;
} rho_field_file;

/* In the format of the path's suffix, which is .fits, .fit, .dx, .cube or .mrc. Each rank gives its
 * part of the same arrays, and the first writes the whole. A failure leaves what was at the path.
 * Collective.
 */
RHO_API rho_status rho_write_field(rho_context *context, const char *path,
                                   const rho_field_file *file);

#endif
