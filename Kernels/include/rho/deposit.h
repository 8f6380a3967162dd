/* A grid on which one particle set after another deposits its mass. */
#ifndef RHO_DEPOSIT_H
#define RHO_DEPOSIT_H

#include "rho/particle_set.h"

typedef struct rho_deposit rho_deposit;

/* The parts of a route from particles to a grid. Later releases add to the end. */
typedef enum rho_way {
  RHO_WAY_ZOOM,           /* particles that cannot reach the grid are left out */
  RHO_WAY_KEPT_NEIGHBORS, /* SPH's radii or TESS's neighbours come from an earlier call */
  RHO_WAY_KEPT_TREE,      /* so do the tree and the hull */
  RHO_WAY_BY_NEAREST,     /* TESS asks each grid point for its nearest particle */
  RHO_WAY_WINDOWS,        /* each particle's cell, ball or box is found and spread */
  RHO_WAY_PYRAMID,        /* wide projected balls are sampled coarsely and refined */
  RHO_WAY_SPLINES,        /* NGP, CIC, TSC or PCS */
  RHO_WAY_BLUR,           /* KDE */
  RHO_WAY_POINT_MASSES,   /* some species is deposited by CIC */
  RHO_WAY_DEVICE,         /* some stage ran on a CUDA device */
  RHO_WAY_STREAM,         /* the particles come from a stream */
  RHO_WAY_BLOCKS          /* they are sorted into a scratch file, and taken a block at a time */
} rho_way;

/* Copies the grid. Returns NULL when out of memory. */
RHO_API rho_deposit *rho_deposit_create(const rho_grid *grid);
RHO_API void rho_deposit_free(rho_deposit *deposit);

/* Forbids a shortcut: the zoom, by nearest, or the pyramid. Every rank must do the same. */
RHO_API void rho_deposit_avoid(rho_deposit *deposit, rho_way way);

/* Adds the sum of the set's species. Its particles have no neighbours in other sets. The first set
 * fixes the grid's place, its domain and KDE's bandwidth. Later ones must lie in that domain, and
 * have the same periodic box and averaged arrays. A failure empties the deposit. Collective. */
RHO_API rho_status rho_deposit_add(rho_context *context, rho_deposit *deposit,
                                   rho_particle_set *set, const rho_settings *settings);

/* Adds a time step instead, and the density is then the mean over those. Each has its own periodic
 * box or cell, and the first fixes the grid, KDE's bandwidth and chosen neighbours. Collective. */
RHO_API rho_status rho_deposit_add_step(rho_context *context, rho_deposit *deposit,
                                        rho_particle_set *set, const rho_settings *settings);

/* For threads that add time steps at once, each with a context of one rank. The first makes
 * `branch` go on from a deposit that has a step and no averaged arrays, with none of its mass. The
 * second moves the steps of the branch to that deposit. */
RHO_API rho_status rho_deposit_branch(rho_context *context, const rho_deposit *deposit,
                                      rho_deposit *branch);
RHO_API rho_status rho_deposit_merge(rho_context *context, rho_deposit *deposit,
                                     rho_deposit *branch);

/* Adds a `last` set, unless that is NULL. Then gives the density as rho_particle_density() does,
 * and empties the deposit. Collective. */
RHO_API rho_status rho_deposit_finish(rho_context *context, rho_deposit *deposit,
                                      rho_particle_set *last, const rho_settings *settings,
                                      rho_density *density);

/* The ways that any rank took to the last density, as "zoom, by nearest". */
RHO_API const char *rho_deposit_route(const rho_deposit *deposit);

enum { RHO_MOST_NEIGHBOR_TRIALS = 16 };

/* The same on every rank. */
typedef struct rho_neighbor_choice {
  int neighbors;                           /* that were used */
  int count;                               /* of the numbers that RHO_CROSS_VALIDATION has tried */
  int tried[RHO_MOST_NEIGHBOR_TRIALS];     /* rising */
  double scores[RHO_MOST_NEIGHBOR_TRIALS]; /* the least is the best */
} rho_neighbor_choice;

/* That of the last set, for which it was made alone. */
RHO_API rho_neighbor_choice rho_deposit_neighbors(const rho_deposit *deposit);

#endif
