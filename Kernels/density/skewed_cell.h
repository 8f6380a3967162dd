/* A skewed periodic cell on its way to a grid.
 *
 * A grid that is fitted to it follows its edges. In the frame of those the cell is a box, and a
 * window that is counted in grid cells takes the ordinary way there. Every other window comes from
 * the particles' images around the grid, as an open cloud. */
#ifndef RHO_DENSITY_SKEWED_CELL_H
#define RHO_DENSITY_SKEWED_CELL_H

#include "density/estimators/estimator.h"
#include "grid/placement.h"
#include "points/images.h"
#include "settings/settings.h"

/* The axes of a grid that follows a cell. */
typedef struct rho_skew {
  bool is_skewed;
  double skewing[3][3], unskewing[3][3]; /* from the grid's frame to space, and back */
} rho_skew;

typedef struct rho_cell_route {
  bool has_images;
  bool is_euclidean;      /* The windows are shapes in space, on a skewed grid. */
  rho_periodic_cell cell; /* in the grid's frame, and once the input is open in the working frame */
  double unskewing[3][3], frame[3][3]; /* of that way: from its frame, and to it from the input's */
} rho_cell_route;

/* Chooses the `skew`, unless a first time step has. */
rho_status rho_choose_skew(rho_context *context, const rho_settings *settings, const rho_grid *grid,
                           rho_skew *skew);

/* Brings the particles into the grid's frame, and leaves the box in which they repeat there, if
 * any. The grid gets a depth that suits the route. */
rho_status rho_plan_cell_route(rho_context *context, const rho_settings *settings,
                               const rho_estimator_type *type, const rho_skew *skew, rho_grid *grid,
                               rho_particles *particles, rho_periodicity *periodic,
                               rho_cell_route *route);

/* Turns the route to the open input's frame, and completes the `extent`. */
void rho_describe_cell_route(const rho_skew *skew, const rho_input *input, rho_cell_route *route,
                             rho_data_extent *extent);

/* Collective: the input in the frame of the route's windows. */
rho_status rho_input_on_route(rho_context *context, const rho_cell_route *route,
                              const rho_input *input, rho_input *turned);

/* Collective: those that decide the estimate. Point masses only need CIC's. */
rho_status rho_images_for_grid(const rho_estimate *estimate, const rho_cell_route *route,
                               bool is_fixed, const rho_input *input, rho_input *images);

void rho_skew_field(const rho_skew *skew, rho_field *field);

#endif
