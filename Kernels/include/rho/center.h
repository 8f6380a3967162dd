/* The centre of a galaxy or a halo, and the axis about which it turns. */
#ifndef RHO_CENTER_H
#define RHO_CENTER_H

#include "rho/particle_set.h"

/* A box that may be turned. It has no end along a half-edge of 0, so a zeroed one is all of space.
 */
typedef struct rho_search_box {
  double center[3];
  double half_edges[3][3]; /* from the centre to the middle of a face; square to each other */
} rho_search_box;

typedef struct rho_center {
  double position[3];
  double radius; /* about it, at which the mass inside over the radius is greatest */
} rho_center;

typedef struct rho_spin {
  double direction[3]; /* a unit vector */
} rho_spin;

/* By shrinking spheres, among the particles in `box`. The settings have been resolved, if there is
 * a file. Collective. */
RHO_API rho_status rho_find_center(rho_context *context, rho_particle_set *set,
                                   const rho_settings *settings, const rho_search_box *box,
                                   rho_center *center);

/* The direction of the angular momentum of the particles in that sphere, about its centre and
 * less their mean velocity. The set's first averaged array is the velocity. Collective. */
RHO_API rho_status rho_spin_axis(rho_context *context, rho_particle_set *set,
                                 const rho_settings *settings, const rho_center *sphere,
                                 rho_spin *spin);

#endif
