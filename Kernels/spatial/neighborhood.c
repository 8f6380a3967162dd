#include "spatial/neighborhood.h"

#include "base/simd_floats.h"

/* A smaller leaf does not repay the gathering. */
enum { FEWEST_IN_LEAF = 5 };
/* In margins: in a larger leaf, floats would be too coarse. Its points are then far from even. */
static const double LONGEST_LEAF = 4;
/* Of a squared margin: far more than the rounding of those floats. */
static const float SLACK = 1e-4F;

typedef struct gathering {
  rho_neighborhood *found;
  const rho_tree *tree;
  rho_bounds bounds; /* moved into the image */
  double shift[3], limit;
  bool with_values;
} gathering;

RHO_INLINE rho_vector add_gap(rho_vector squared, const rho_bounds *bounds, int axis,
                              const double *low, const double *high) {
  const rho_vector gap =
      rho_vmax(rho_vmax(rho_load(low) - bounds->high[axis], bounds->low[axis] - rho_load(high)),
               rho_splat(0));
  return rho_fma(gap, gap, squared);
}

RHO_INLINE void gather_leaf(const gathering *job, int64_t first, int64_t count) {
  const gathering own = *job; /* Local copies stay in registers. */
  const rho_points points = own.tree->points;
  int64_t listed = own.found->count;
  for (uint64_t left = (UINT64_C(1) << count) - 1; left; left >>= RHO_LANES, first += RHO_LANES) {
    rho_vector squared = rho_splat(0);
    for (int axis = 0; axis < 3; axis++)
      squared = add_gap(squared, &own.bounds, axis, points.x[axis] + first, points.x[axis] + first);
    const unsigned near = rho_less(squared, rho_splat(own.limit)) & (unsigned)left;
    for (int axis = 0; axis < 3; axis++)
      rho_store_chosen(own.found->x[axis] + listed, near,
                       rho_load(points.x[axis] + first) + own.shift[axis]);
    rho_store_chosen(own.found->labels + listed, near,
                     own.with_values ? rho_load(own.tree->values + first)
                                     : rho_ramp() + (double)first);
    listed += __builtin_popcount(near);
  }
  own.found->count = listed;
}

static void gather_node(const gathering *job, const rho_node *node) {
  unsigned near = 0;
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES) {
    rho_vector squared = rho_splat(0);
    for (int axis = 0; axis < 3; axis++)
      squared = add_gap(squared, &job->bounds, axis, node->low[axis] + i, node->high[axis] + i);
    near |= rho_less(squared, rho_splat(job->limit)) << i;
  }
  for (; near && job->found->count <= RHO_MOST_IN_NEIGHBORHOOD; near &= near - 1) {
    const int i = __builtin_ctz(near);
    if (node->child[i].count == 0)
      gather_node(job, node->child[i].node);
    else
      gather_leaf(job, node->child[i].first,
                  node->child[i].count > RHO_LEAF_SIZE ? 1 : node->child[i].count);
  }
}

static void gather_trees(const rho_space *space, bool with_values, rho_neighborhood *found) {
  double centre[3], reach[3];
  for (int axis = 0; axis < 3; axis++) {
    centre[axis] = 0.5 * (found->bounds.low[axis] + found->bounds.high[axis]);
    reach[axis] = 0.5 * rho_bounds_side(&found->bounds, axis) + 1.001 * found->margin;
  }
  found->count = 0;
  for (int t = 0; t < 2; t++)
    for (rho_images images = {0}; space->trees[t] && space->trees[t]->root &&
                                  rho_next_image(space, space->trees[t], centre, reach, &images);) {
      gathering job = {found, space->trees[t], .limit = rho_square(found->margin),
                       .with_values = with_values};
      memcpy(job.shift, images.shift, sizeof job.shift);
      rho_subtract(found->bounds.low, job.shift, job.bounds.low);
      rho_subtract(found->bounds.high, job.shift, job.bounds.high);
      gather_node(&job, job.tree->root);
    }
}

static void gather(const rho_space *space, double margin, bool with_values,
                   rho_neighborhood *found) {
  found->margin = 0;
  if (found->end - found->first < FEWEST_IN_LEAF || !(margin > 1e-100 && margin < 1e100) ||
      4 * margin > rho_shortest_period(space))
    return;
  found->bounds = rho_points_bounds(&space->trees[0]->points, found->first, found->end);
  if (rho_bounds_longest_side(&found->bounds) > LONGEST_LEAF * margin)
    return;
  found->margin = margin;
  gather_trees(space, with_values, found);
  if (found->count > RHO_MOST_IN_NEIGHBORHOOD) {
    found->margin = 0;
    return;
  }
  for (int axis = 0; axis < 3; axis++) {
    for (int64_t i = 0; i < found->count; i += RHO_LANES)
      rho_store_rounded(found->rough[axis] + i,
                        (rho_load(found->x[axis] + i) - found->bounds.low[axis]) * (1 / margin));
    *(rho_floats *)(found->rough[axis] + found->count) = rho_splat_floats(1e3F);
  }
}

/* Returns the count of `picks`, which are those within `radius` margins and maybe a few more. */
static int64_t pick_near(const rho_neighborhood *own, const double centre[3], double radius,
                         uint16_t *picks) {
  /* For each set of four lanes, the numbers of the chosen ones. */
  typedef uint16_t four __attribute__((vector_size(8), aligned(2)));
  static const four orders[16] = {{0},    {0},       {1},       {0, 1},      {2},    {0, 2},
                                  {1, 2}, {0, 1, 2}, {3},       {0, 3},      {1, 3}, {0, 1, 3},
                                  {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
  const float limit = (float)(radius * radius) + SLACK;
  float from[3];
  for (int axis = 0; axis < 3; axis++)
    from[axis] = (float)((centre[axis] - own->bounds.low[axis]) / own->margin);
  uint16_t *next = picks;
  four first = {0};
  for (int64_t i = 0, count = own->count; i < count; i += RHO_FLOAT_LANES) {
    rho_floats excess = rho_splat_floats(-limit);
    for (int axis = 0; axis < 3; axis++) {
      const rho_floats offset = rho_load_floats(own->rough[axis] + i) - from[axis];
      excess = rho_floats_fma(offset, offset, excess);
    }
    const unsigned near = rho_negative_lanes((rho_integers)excess);
    for (int lane = 0; lane < RHO_FLOAT_LANES; lane += 4, first += 4) {
      *(four *)next = first + orders[near >> lane & 15];
      next += __builtin_popcount(near >> lane & 15);
    }
  }
  return next - picks;
}

bool RHO_VARIANT(rho_search_neighborhood)(const rho_space *space, rho_range leaf,
                                          const double centre[3], double guess,
                                          rho_neighborhood *neighborhood, rho_search *search) {
  rho_neighborhood *own = neighborhood;
  const int64_t ghosts = space->trees[1] ? space->trees[1]->points.count : 0;
  if (own->first != leaf.first || own->end != leaf.end || own->ghosts != ghosts) {
    own->first = leaf.first;
    own->end = leaf.end;
    own->ghosts = ghosts;
    gather(space, sqrt(guess), search->with_values, own);
  }
  if (own->margin == 0)
    return false;
  double depth = INFINITY;
  for (int axis = 0; axis < 3; axis++)
    depth = rho_min(
        rho_min(centre[axis] - own->bounds.low[axis], own->bounds.high[axis] - centre[axis]),
        depth);
  const double radius = rho_min(sqrt(guess), own->margin + depth);
  if (2 * radius < sqrt(guess) || 8 * radius < own->margin)
    return false;
  uint16_t picks[RHO_NEIGHBORHOOD_ROOM];
  const int64_t count = pick_near(own, centre, radius / own->margin, picks);
  if (count > search->capacity)
    return false;
  double *const offsets[3] = {search->offsets[0], search->offsets[1], search->offsets[2]},
                *labels = search->with_indices ? search->indices : search->scratch;
  const double from[3] = {centre[0], centre[1], centre[2]};
  for (int64_t i = 0; i < count; i++) {
    for (int axis = 0; axis < 3; axis++)
      offsets[axis][i] = own->x[axis][picks[i]] - from[axis];
    labels[i] = own->labels[picks[i]];
  }
  search->count = count;
  search->limit = radius * radius;
  return true;
}
