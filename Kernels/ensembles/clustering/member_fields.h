/* Every member's field, as the bricks of the grid that its thin shell meets. */
#ifndef RHO_ENSEMBLES_CLUSTERING_MEMBER_FIELDS_H
#define RHO_ENSEMBLES_CLUSTERING_MEMBER_FIELDS_H

#include "rho/clusters.h"

#include "ensembles/setup.h"

#include <assert.h>

/* About the thickness of a member's shell, at a sigma of one spacing. */
enum { RHO_BRICK_SIDE = 8, RHO_BRICK_POINTS = RHO_BRICK_SIDE * RHO_BRICK_SIDE * RHO_BRICK_SIDE };

/* So many stay in the second cache while all the others pass by. */
enum { RHO_CACHED_BRICKS = 64 };

typedef struct rho_brick {
  float values[RHO_BRICK_POINTS]; /* [z][y][x] over rho_brick_side(), and 0 beyond the grid */
  int64_t place, member;
  char padding[48]; /* to whole cache lines */
} rho_brick;
static_assert(sizeof(rho_brick) % 64 == 0, "bricks are read as aligned vectors");

/* A rank holds all members' bricks at some of the places. */
typedef struct rho_member_fields {
  rho_field geometry;
  int ranks;
  bool is_flat; /* The grid has one point along an axis, and so have the bricks. */
  double scale; /* from the bricks' values to a density */
  int64_t places[3];
  int64_t *starts;          /* for each place, and one more: where its bricks start in `bricks` */
  const rho_brick **bricks; /* by place, and then by member */
  int64_t block_count;
  rho_brick **blocks; /* that hold them */
  /* What else a tree keeps, since its public struct cannot grow: */
  rho_spread spread;
  int64_t *representatives; /* [nodes] */
  bool *are_outliers;       /* [members] */
} rho_member_fields;

RHO_INLINE int64_t rho_brick_side(const rho_member_fields *fields, int axis) {
  const int64_t *dimensions = fields->geometry.dimensions;
  if (!fields->is_flat)
    return RHO_BRICK_SIDE;
  return dimensions[axis] == 1 ? 1 : (axis == (dimensions[0] == 1) ? 4 : 2) * RHO_BRICK_SIDE;
}

RHO_INLINE int64_t rho_place_count(const rho_member_fields *fields) {
  return fields->places[0] * fields->places[1] * fields->places[2];
}

/* Collective. */
rho_status rho_deposit_members(rho_ensemble_setup *setup, const rho_surface_result *result,
                               double tolerance, rho_member_fields *fields);

/* Makes all its arrays results. */
void rho_keep_member_fields(rho_member_fields *fields);

/* Collective: gives a new symmetric matrix of the squared distances between the bricks' values. */
rho_status rho_compare_members(rho_context *context, const rho_member_fields *fields,
                               int64_t members, double **matrix);

/* Adds to some `rows` of a matrix [members][members], such that its sum with its transpose gains
 * the squared distances within `count` bricks at one place. `absent` is [members] ones, before and
 * after. */
typedef void rho_distance_function(const rho_brick *const *bricks, int64_t count, int64_t members,
                                   rho_range rows, double *absent, double *matrix);
RHO_DECLARE_VARIANTS(rho_distance_function, rho_add_distances);

/* Sums the chosen members' bricks. Returns whether there were any. */
typedef bool rho_brick_sum_function(const rho_brick *const *bricks, int64_t count,
                                    const bool *is_chosen, double *sum);
RHO_DECLARE_VARIANTS(rho_brick_sum_function, rho_sum_bricks);

/* Ward's method on a symmetric matrix of squared distances, which it destroys. */
rho_status rho_ward(rho_context *context, double *squared, int64_t members, rho_merge *merges);

/* The place of a pair in a list of all, where `later` is the higher member. */
RHO_INLINE int64_t rho_pair_place(int64_t later, int64_t earlier) {
  return later * (later - 1) / 2 + earlier;
}

/* Finds the representatives and the outliers of a tree, from such a list of its distances, which it
 * destroys. */
rho_status rho_find_roles(rho_context *context, float *distances, rho_clusters *clusters);

rho_status rho_check_leaves(rho_context *context, int64_t leaves);

/* Gives a new array with a flag for each node: whether it is `node` or lies under it. */
rho_status rho_mark_subtree(rho_context *context, const rho_clusters *clusters, int64_t node,
                            bool **is_under);

#endif
