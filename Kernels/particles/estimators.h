/* The adaptive estimators. Each only finds a particle's window. */
#ifndef RHO_PARTICLES_ESTIMATORS_H
#define RHO_PARTICLES_ESTIMATORS_H

#include "particles/cell.h"

/* What the threads of an estimate share. */
typedef struct rho_estimate {
  rho_context *context;
  const rho_density_options *options;
  const rho_intake *intake;
  const rho_lattice *lattice;
  rho_cloud cloud;
  rho_needs needs;
  rho_tessellation tessellation;
} rho_estimate;

/* A window of its own for one periodic image of a particle. */
typedef struct rho_image_window {
  double position[3];
  rho_window window;
} rho_image_window;

/* One thread's working memory, zeroed at first. */
typedef struct rho_finder {
  rho_search search;
  double last_limit;
  rho_cell cell;
  RHO_LIST(rho_roof) roofs;
  RHO_LIST(rho_image_window) images;
} rho_finder;

typedef struct rho_estimator_type {
  /* Collective: sets `needs`, and whatever else `find` will use. */
  rho_status (*prepare)(rho_estimate *estimate, rho_finder *finders);
  /* May put the visit off, or cut its crowd down to those that share the window. */
  rho_status (*find)(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                     rho_window *window);
  /* For balancing ranks: the time to find a window, in that of painting one lattice point, and
   * how many particles' room a window's box takes for each neighbour. */
  double finding_cost, rooms_per_neighbor;
  /* Its window depends on where in a cell of the lattice the particle lies, by up to one cell. */
  bool counts_in_cells;
} rho_estimator_type;

extern const rho_estimator_type rho_tess_estimator, rho_sph_estimator, rho_acic_estimator;

#endif
