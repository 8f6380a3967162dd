/* An estimator is a B-spline or a Gaussian, or finds each particle's window. All else is the
 * pipeline's. */
#ifndef RHO_DENSITY_ESTIMATORS_ESTIMATOR_H
#define RHO_DENSITY_ESTIMATORS_ESTIMATOR_H

#include "density/deposit/window.h"
#include "grid/accumulator.h"
#include "grid/lattice.h"
#include "parallel/device.h"
#include "voronoi/kept_cells.h"

/* What the threads of an estimate share. */
typedef struct rho_estimate {
  rho_context *context;
  const rho_density_options *options;
  const rho_input *input;
  const rho_lattice *lattice;
  const struct rho_estimator_type *type;
  rho_accumulator *accumulator;
  struct rho_route *route;
  double sigmas[3];    /* KDE's, along the working axes */
  double *found_radii; /* optional, by id: gets the radii that SPH takes from the neighbours */
  bool has_images;     /* of a skewed cell, of which those without mass are only neighbours */
  /* Optional: the lattice is skewed, and this takes the particles' frame to its own. */
  const double (*unskewing)[3];
  rho_cloud cloud;
  rho_needs needs;
  rho_tessellation tessellation;
  const rho_kept_cells *kept_cells; /* optional */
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
  RHO_LIST(rho_depth_bound) depth_bounds;
  RHO_LIST(rho_image_window) images;
} rho_finder;

typedef struct rho_estimator_type {
  const char *name;    /* as in the XML */
  int spline_order;    /* 1 to 4 for a B-spline, which needs none of the rest */
  bool uses_bandwidth; /* one Gaussian for all, which needs none either */

  /* Collective: sets `needs`, and whatever else `find` will use. */
  rho_status (*prepare)(rho_estimate *estimate, rho_finder *finders);
  /* May defer the visit, or count fewer as coincident if not all of them share the window. */
  rho_status (*find)(const rho_estimate *estimate, rho_finder *finder, rho_visit *visit,
                     rho_window *window);
  /* For balancing ranks: the time to find a window, in that of depositing on one lattice point, and
   * how many particles' room a window's box takes for each neighbour. Rough figures serve. */
  double finding_cost, rooms_per_neighbor;
  bool uses_neighbors, uses_smoothing_length; /* reads that option, and that array */
  /* Its window depends on where in a cell of the lattice the particle lies, by up to one cell. */
  bool counts_in_cells;

  /* Optional, so that a zoom can leave particles out: how far a window, and all that decides it,
   * can lie from its particle if `Neighbors` others are within `distance`. */
  double (*reach)(const rho_estimate *estimate, double distance);
  bool is_voronoi_cell; /* For that, the distance is from a place to its nearest particle. */

  /* Optional: the kind of job as which a device finds these windows, and then a function that names
   * an option that it lacks, or gives NULL. */
  rho_device_job device_job;
  const char *(*lacking_on_device)(const rho_estimate *estimate);
} rho_estimator_type;

/* That a device ranks for one particle, with the particle itself. */
enum { RHO_MOST_NEIGHBORS_ON_DEVICE = 129 };

/* The box around the particles and what the lattice calls filled, in the particles' frame. */
rho_bounds rho_outer_walls(const rho_lattice *lattice, const rho_input *input);

/* A `reach` for a window that ends at that distance. */
double rho_plain_reach(const rho_estimate *estimate, double distance);

/* Collective: how many particles have no smoothing length, and so need their neighbours. */
rho_status rho_count_missing_lengths(const rho_estimate *estimate, double *missing);

/* Refuses options that are out of range, and gives their estimator. */
rho_status rho_check_estimator(rho_context *context, const rho_density_options *options,
                               const rho_estimator_type **type);

#endif
