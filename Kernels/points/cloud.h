/* This rank's particles in a tree, and a walk over them that is exact across ranks.
 *
 * A visitor works with the particles that this rank has, and names the balls that its result
 * requires. If one reaches another rank's block, the visit is deferred, that rank is asked for its
 * nearest particles there, and the visit is repeated until no answer brings anything new.
 * The blocks of a store are asked in the same way. */
#ifndef RHO_POINTS_CLOUD_H
#define RHO_POINTS_CLOUD_H

#include "parallel/blocks.h"
#include "points/answers.h"
#include "points/input.h"

typedef struct rho_cloud {
  rho_context *context;
  const rho_input *input;
  const rho_blocks *blocks;
  rho_tree own, ghosts; /* If the first has values on all ranks, ghosts bring theirs. */
  rho_space space;
  rho_bounds safe;        /* no other rank has a particle in here */
  rho_ball *zones;        /* for each leaf, a ball all of whose particles are on this rank */
  uint64_t **sent;        /* for each rank that has asked, a bit for each particle that it has */
  const uint8_t *chosen;  /* optional, by id: a walk leaves out visits that have none of these */
  bool is_kept, was_kept; /* The input's memo owns `own`; and it had that before this call. */
  bool needs_no_search;   /* Then the order of an earlier tree serves, and `own` may lack nodes. */
  struct rho_stored_block *stored; /* Optional: the other blocks are then in a store. */
} rho_cloud;

/* What a walk needs to know of the other ranks. */
typedef struct rho_needs {
  int64_t neighbors; /* how many usually matter; 0 if none do */
  rho_search answer; /* the options of the search that answers a request */
  bool one_answer_settles;
} rho_needs;

typedef struct rho_ghost_request {
  int64_t particle, leaf;
  rho_ball ball;
} rho_ghost_request;

/* One thread's present visit. */
typedef struct rho_visit {
  const rho_cloud *cloud;
  const rho_needs *needs;
  int thread;
  int64_t leaf, particle; /* in cloud->own */
  int64_t coincident;     /* this many from `particle` on coincide, and get no visit of their own */
  double position[3];
  rho_ancestry ancestry;
  bool certain; /* whatever balls it requires */
  bool deferred;
  RHO_LIST(rho_ghost_request) requests;
  char padding[64]; /* keeps threads off each other's cache lines */
} rho_visit;

typedef rho_status (*rho_visitor)(void *data, rho_visit *visit);

/* This rank's block. On a periodic axis that is cut, it ends with the box. */
rho_bounds rho_block_in_box(const rho_input *input, const rho_blocks *blocks);

/* The first leaves the tree to the second, which makes it once or takes the memo's. The third does
 * both. */
void rho_cloud_describe(rho_context *context, const rho_input *input, const rho_blocks *blocks,
                        rho_cloud *cloud);
rho_status rho_cloud_sort(rho_cloud *cloud);
rho_status rho_cloud_open(rho_context *context, const rho_input *input, const rho_blocks *blocks,
                          rho_cloud *cloud);

/* Frees its trees before the call ends. */
void rho_cloud_release(rho_cloud *cloud);

/* Collective: calls `visitor` for each particle until it is not deferred. Ends at `progress`. */
rho_status rho_cloud_walk(rho_cloud *cloud, const rho_needs *needs, double progress,
                          rho_visitor visitor, void *data);

/* Settles most balls without a square root, and by a margin that rounding cannot take. */
RHO_INLINE bool rho_is_deep_inside(const rho_bounds *bounds, const double centre[3], double limit) {
  double depth = INFINITY;
  for (int axis = 0; axis < 3; axis++)
    depth = rho_min(depth,
                    rho_min(centre[axis] - bounds->low[axis], bounds->high[axis] - centre[axis]));
  return depth > 0 && 1.1 * limit + 1e-24 * rho_dot(centre, centre) < depth * depth;
}

/* Names a ball that the visit requires, which may defer it. Not needed if it is certain. */
rho_status rho_require_ball(rho_visit *visit, const double centre[3], double limit);

/* Gives a stored block its first ghosts. */
rho_status rho_add_scouts(rho_cloud *cloud);

/* Collective: fetches from every other rank its nearest particles in each ball, if they are not
 * here yet. `fresh` gets a copy of the newcomers. */
rho_status rho_fetch_ghosts(rho_cloud *cloud, const rho_search *kind,
                            const rho_ghost_request *requests, int64_t count, rho_tree *fresh);

#endif
