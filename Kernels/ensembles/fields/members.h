/* Members that are fields: their one grid, and their values on any box of it. */
#ifndef RHO_ENSEMBLES_FIELDS_MEMBERS_H
#define RHO_ENSEMBLES_FIELDS_MEMBERS_H

#include "rho/probability.h"

#include "base/memory.h"
#include "geometry/box.h"

typedef struct rho_field_members {
  const rho_field_ensemble *ensemble;
  rho_member_grid grid;
  rho_box once;       /* the grid without any points that repeat the first */
  int64_t periods[3]; /* in points, on the axes where the closed grid has one more; or 0 */
  double *levels;     /* [members]: the isovalue in each one's precision */
} rho_field_members;

/* Collective. */
rho_status rho_field_members_open(rho_context *context, const rho_field_ensemble *ensemble,
                                  rho_field_members *members);

/* Collective: a member's values on a box of the closed grid. Release `copy` after their use; it is
 * NULL where they are read in place. */
rho_status rho_member_values(rho_context *context, const rho_field_members *members, int64_t member,
                             const rho_box *box, rho_array *values, double **copy);

#endif
