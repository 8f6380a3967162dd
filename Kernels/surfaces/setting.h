/* What a density and a clustering both start with: the triangles, the bandwidth and the grid. */
#ifndef RHO_SURFACES_SETTING_H
#define RHO_SURFACES_SETTING_H

#include "surfaces/painter.h"

typedef struct rho_setting {
  rho_triangles triangles;
  rho_painter *painter; /* NULL without triangles */
  double offset[3];     /* from the grid's origin to that of the triangles */
} rho_setting;

/* Collective: checks the options, and fills in all of `result` but the field's values. */
rho_status rho_setting_open(rho_context *context, const rho_ensemble *ensemble,
                            const rho_grid *grid, const rho_surface_options *options,
                            rho_surface_result *result, rho_setting *setting);

/* Opens a sink of one channel for the points `own` of a field. */
rho_status rho_volume_sink_open(rho_context *context, const rho_field *field, const rho_box *own,
                                rho_sink *sink);

/* Collective: closes the sink and makes its sums, times `scale`, the field's values. */
rho_status rho_volume_sink_finish(rho_sink *sink, double scale, rho_field *field);

/* Collective: sums over the members 1, or 1 / their number, in each voxel that they meet. */
rho_status rho_count_intersections(rho_setting *setting, const rho_field *field,
                                   rho_member_weights weights, rho_sink *sink);

#endif
