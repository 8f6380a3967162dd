/* What a density and a clustering both start with: the triangles, the bandwidth and the grid. */
#ifndef RHO_ENSEMBLES_SETUP_H
#define RHO_ENSEMBLES_SETUP_H

#include "ensembles/integrals/integrator.h"
#include "ensembles/triangles.h"

typedef struct rho_ensemble_setup {
  rho_triangles triangles;
  rho_integrator *integrator;  /* NULL without triangles */
  double lengths[3], reach[3]; /* of the grid, and of the kernel */
  double offset[3];            /* from the grid's origin to that of the triangles */
} rho_ensemble_setup;

/* Collective: checks the options, and fills in all of `result` but the field's values. The
 * triangles include their periodic images. */
rho_status rho_ensemble_setup_open(rho_context *context, const rho_ensemble *ensemble,
                                   const rho_grid *grid, const rho_surface_options *options,
                                   rho_surface_result *result, rho_ensemble_setup *setup);

/* Replaces `count` triangles, which it takes over, with all their periodic images that can reach
 * the grid. */
rho_status rho_repeat_triangles(const rho_ensemble_setup *setup, rho_triangle **triangles,
                                int64_t *count);

/* Opens an accumulator of one channel for the points `own` of a field. */
rho_status rho_volume_accumulator_open(rho_context *context, const rho_field *field,
                                       const rho_box *own, rho_accumulator *accumulator);

/* Collective: closes the accumulator and makes its sums, times `scale`, the field's values. */
rho_status rho_volume_accumulator_finish(rho_accumulator *accumulator, double scale,
                                         rho_field *field);

/* Collective: sums over the members 1, or 1 / their number, in each voxel that they meet. */
rho_status rho_count_intersections(rho_ensemble_setup *setup, const rho_field *field,
                                   rho_member_weights weights, rho_accumulator *accumulator);

#endif
