/* This rank's particles in a tree, and a walk over them that is exact across ranks.
 *
 * A visitor works with the particles at hand and names the regions that its result relies on. If
 * one reaches another rank's block, the visit is put off, that rank is asked for its nearest
 * particles there, and the visit is repeated until no answer brings anything new. */
#ifndef RHO_PARTICLES_CLOUD_H
#define RHO_PARTICLES_CLOUD_H

#include "core/ranks.h"
#include "core/search.h"
#include "particles/share.h"

/* The points nearer to `centre` than the root of `limit`, as rho_search measures it. */
typedef struct rho_ball {
  double centre[3], limit;
} rho_ball;

typedef struct rho_cloud {
  rho_context *context;
  const rho_intake *intake;
  const rho_blocks *blocks;
  rho_tree own, ghosts;
  rho_space space;
  rho_bounds safe; /* no other rank has a particle in here */
  rho_ball *zones; /* for each leaf, a ball all of whose particles are at hand */
  uint64_t **sent; /* for each rank that has asked, a bit for each particle that it has */
} rho_cloud;

/* What a walk needs to know of the other ranks. */
typedef struct rho_needs {
  int64_t neighbors; /* how many usually matter; 0 if none do */
  rho_search answer; /* the options of the search that answers a doubt */
  bool one_answer_settles;
} rho_needs;

typedef struct rho_doubt {
  int64_t particle, leaf;
  rho_ball ball;
} rho_doubt;

/* One thread's present visit. */
typedef struct rho_visit {
  const rho_cloud *cloud;
  const rho_needs *needs;
  int thread;
  int64_t leaf, particle; /* in cloud->own */
  int64_t crowd;          /* this many from `particle` on coincide, and get no visit of their own */
  double position[3];
  rho_ancestry ancestry;
  bool certain; /* whatever it relies on */
  bool put_off;
  RHO_LIST(rho_doubt) doubts;
  char padding[64]; /* keeps threads off each other's cache lines */
} rho_visit;

typedef rho_status (*rho_visitor)(void *data, rho_visit *visit);

rho_status rho_cloud_open(rho_context *context, const rho_intake *intake, const rho_blocks *blocks,
                          rho_cloud *cloud);

/* Collective: calls `visitor` for each particle until it is not put off. Ends at `progress`. */
rho_status rho_cloud_walk(rho_cloud *cloud, const rho_needs *needs, double progress,
                          rho_visitor visitor, void *data);

/* Names a ball that the visit relies on, which may put it off. Not needed if it is certain. */
rho_status rho_rely_on(rho_visit *visit, const double centre[3], double limit);

/* The box around a ball of the given kind of search. */
RHO_INLINE rho_bounds rho_ball_bounds(const rho_space *space, const rho_search *kind,
                                      const rho_ball *ball) {
  const double radius = sqrt(ball->limit);
  rho_bounds bounds;
  for (int axis = 0; axis < 3; axis++) {
    const double reach = kind->in_cells ? (floor(radius) + 1) * space->cell_extent[axis] : radius;
    bounds.low[axis] = ball->centre[axis] - reach;
    bounds.high[axis] = ball->centre[axis] + reach;
  }
  return bounds;
}

/* Collective: fetches from every other rank its nearest particles in each ball, if they are not
 * here yet. `fresh` gets a copy of the newcomers. */
rho_status rho_fetch_ghosts(rho_cloud *cloud, const rho_search *kind, const rho_doubt *doubts,
                            int64_t count, rho_tree *fresh);

#endif
