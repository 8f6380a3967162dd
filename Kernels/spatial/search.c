#include "spatial/search.h"

#include "base/invariants.h"
#include "spatial/hollows.h"

/* How a distance is measured. */
typedef enum metric { EUCLIDEAN, LIFTED, IN_CELLS, IN_TURNED_CELLS } metric;

/* One search in one image of one tree. */
typedef struct query {
  const rho_space *space;
  const rho_tree *tree;
  rho_search *search;
  double centre[3]; /* moved into the image, or the centre's cell */
  double shift[3], cell_origin[3];
} query;

/* The k-th smallest of `values`, which it destroys. Each round keeps one side of a pivot. */
static double select_smallest(double *values, int64_t count, int64_t k) {
  for (;;) {
    /* Squared distances are spread fairly evenly, so a value near the target's place is a good
     * pivot; taking a real value guarantees progress among ties. */
    const double a = values[0], b = values[count / 2], c = values[count - 1];
    const double low = rho_min(a, rho_min(b, c)), high = rho_max(a, rho_max(b, c));
    const double median = rho_max(rho_min(a, b), rho_min(rho_max(a, b), c));
    const double value = 3 * k < count ? low : 3 * k > 2 * count ? high : median;
    const rho_vector pivot = rho_splat(count > 256 ? median : value);
    int64_t below = 0, above = 0;
    for (int64_t i = 0; i < count; i += RHO_LANES) {
      const rho_vector v = rho_load(values + i);
      below += __builtin_popcount(rho_less(v, pivot) & rho_first_lanes(count - i));
      above += __builtin_popcount(rho_less(pivot, v) & rho_first_lanes(count - i));
    }
    if (k > below && k <= count - above)
      return pivot[0];
    const bool keep_below = k <= below;
    int64_t kept = 0;
    for (int64_t i = 0; i < count; i += RHO_LANES) {
      const rho_vector v = rho_load(values + i);
      const unsigned lanes =
          (keep_below ? rho_less(v, pivot) : rho_less(pivot, v)) & rho_first_lanes(count - i);
      rho_store_chosen(values + kept, lanes, v);
      kept += __builtin_popcount(lanes);
    }
    k -= keep_below ? 0 : count - above;
    count = kept;
  }
}

double RHO_VARIANT(rho_search_last_distance)(rho_search *search) {
  if (search->count < search->wanted)
    return INFINITY;
  for (int64_t i = 0; i < search->count; i += RHO_LANES)
    rho_store(search->scratch + i, rho_load(search->distances + i));
  return select_smallest(search->scratch, search->count, search->wanted);
}

/* Cuts the list back to the wanted number of the nearest. */
static void trim(rho_search *search) {
  if (search->count <= search->wanted)
    return;
  const double limit = search->limit = RHO_VARIANT(rho_search_last_distance)(search);
  int64_t ties = search->wanted, kept = 0;
  for (int64_t i = 0; i < search->count; i++)
    ties -= search->distances[i] < limit;
  for (int64_t i = 0; i < search->count; i++) {
    const double distance = search->distances[i];
    search->distances[kept] = distance;
    for (int axis = 0; axis < 3 && search->with_offsets; axis++)
      search->offsets[axis][kept] = search->offsets[axis][i];
    if (search->with_indices)
      search->indices[kept] = search->indices[i];
    kept += distance < limit || (distance == limit && ties-- > 0);
  }
  search->count = kept;
  RHO_ASSERT(kept == search->wanted);
}

/* Of the points whose coordinates start at x[0], x[1] and x[2]. */
RHO_INLINE rho_vector offset_from_centre(const query *q, metric how, int axis,
                                         const double *const x[3]) {
  if (how <= LIFTED)
    return rho_load(x[axis]) - q->centre[axis];
  rho_vector along = how == IN_CELLS ? rho_load(x[axis]) + q->shift[axis] : rho_splat(0);
  for (int from = 0; from < 3 && how == IN_TURNED_CELLS; from++)
    if (q->space->cell_frame[axis][from] != 0) /* A missing child's bounds are infinite. */
      along += (rho_load(x[from]) + q->shift[from]) * q->space->cell_frame[axis][from];
  return rho_cell_index(q->space, axis, q->cell_origin[axis], along) - q->centre[axis];
}

RHO_INLINE rho_vector add_axis(metric how, int axis, rho_vector distance, rho_vector offset) {
  return axis == 0       ? offset * offset
         : how <= LIFTED ? distance + offset * offset
                         : rho_vmax(distance, offset * offset);
}

RHO_INLINE void list_near(const query *q, metric how, bool with_offsets, bool with_indices,
                          int64_t first, int64_t count) {
  rho_search *search = q->search;
  const query own = *q; /* local copies stay in registers */
  const rho_points points = q->tree->points;
  const rho_vector limit = rho_splat(search->limit);
  int64_t listed = search->count;
  for (uint64_t left = (UINT64_C(1) << count) - 1; left; left >>= RHO_LANES, first += RHO_LANES) {
    const double *const x[3] = {points.x[0] + first, points.x[1] + first, points.x[2] + first};
    rho_vector offset[3], distance = rho_splat(0);
    for (int axis = 0; axis < 3; axis++) {
      offset[axis] = offset_from_centre(&own, how, axis, x);
      distance = add_axis(how, axis, distance, offset[axis]);
    }
    if (how == LIFTED)
      distance += rho_load(own.tree->values + first);
    const unsigned near = rho_less(distance, limit) & (unsigned)left;
    rho_store_chosen(search->distances + listed, near, distance);
    for (int axis = 0; axis < 3 && with_offsets; axis++)
      rho_store_chosen(search->offsets[axis] + listed, near, offset[axis]);
    if (with_indices)
      rho_store_chosen(search->indices + listed, near,
                       search->with_values ? rho_load(own.tree->values + first)
                                           : rho_ramp() + (double)first);
    listed += __builtin_popcount(near);
  }
  search->count = listed;
}

RHO_INLINE void search_leaf(const query *q, metric how, int64_t first, int64_t count) {
  rho_search *search = q->search;
  if (count > RHO_LEAF_SIZE) {
    const int64_t end = first + (search->sites_only ? 1 : rho_min_index(count, search->wanted));
    for (; first < end; first += RHO_LEAF_SIZE)
      list_near(q, how, search->with_offsets, search->with_indices, first,
                rho_min_index(end - first, RHO_LEAF_SIZE));
  } else if (search->with_indices) {
    list_near(q, how, search->with_offsets, true, first, count);
  } else if (search->with_offsets) {
    list_near(q, how, true, false, first, count);
  } else {
    list_near(q, how, false, false, first, count);
  }
  if (search->count > search->capacity)
    trim(search);
}

static void search_in_space(const query *q, const rho_node *node);
static void search_lifted(const query *q, const rho_node *node);
static void search_in_cells(const query *q, const rho_node *node);
static void search_in_turned_cells(const query *q, const rho_node *node);

RHO_INLINE void descend(const query *q, metric how, const rho_node *node) {
  (how == EUCLIDEAN  ? search_in_space
   : how == LIFTED   ? search_lifted
   : how == IN_CELLS ? search_in_cells
                     : search_in_turned_cells)(q, node);
}

RHO_INLINE void search_node(const query *q, metric how, const rho_node *node) {
  double distances[RHO_CHILDREN];
  unsigned near = 0;
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES) {
    rho_vector distance = rho_splat(0);
    for (int axis = 0; axis < 3; axis++) {
      const double *first_corner[3], *last_corner[3];
      for (int from = 0; from < 3; from++) {
        const bool falls = how == IN_TURNED_CELLS && q->space->cell_frame[axis][from] < 0;
        first_corner[from] = (falls ? node->high : node->low)[from] + i;
        last_corner[from] = (falls ? node->low : node->high)[from] + i;
      }
      const rho_vector low = offset_from_centre(q, how, axis, first_corner);
      const rho_vector high = offset_from_centre(q, how, axis, last_corner);
      distance = add_axis(how, axis, distance, rho_vmax(rho_vmax(low, -high), rho_splat(0)));
    }
    if (how == LIFTED)
      distance += rho_load(node->least + i);
    rho_store(distances + i, distance);
    near |= rho_less(distance, rho_splat(q->search->limit)) << i;
  }
  /* Among sites that are equally near but for rounding, any will do for a list that is full. */
  if (how == EUCLIDEAN && node->hollows &&
      4 * q->search->limit > rho_square(node->hollows->sphere.radius))
    rho_raise_by_hollows(node, q->centre,
                         q->search->sites_only && q->search->count >= q->search->wanted ? 1 : -1,
                         distances);
  while (near) {
    int i = __builtin_ctz(near);
    /* Once the list has filled, going to the nearest child first lets the limit fall fastest. */
    const bool order_matters = q->search->count >= q->search->wanted && node->child[i].count == 0;
    for (unsigned rest = order_matters ? near : 0; rest; rest &= rest - 1)
      i = distances[__builtin_ctz(rest)] < distances[i] ? __builtin_ctz(rest) : i;
    near ^= 1U << i;
    if (distances[i] >= q->search->limit)
      continue;
    if (node->child[i].count > 0)
      search_leaf(q, how, node->child[i].first, node->child[i].count);
    else
      descend(q, how, node->child[i].node);
  }
}

static void search_in_space(const query *q, const rho_node *node) {
  search_node(q, EUCLIDEAN, node);
}
static void search_lifted(const query *q, const rho_node *node) {
  search_node(q, LIFTED, node);
}
static void search_in_cells(const query *q, const rho_node *node) {
  search_node(q, IN_CELLS, node);
}
static void search_in_turned_cells(const query *q, const rho_node *node) {
  search_node(q, IN_TURNED_CELLS, node);
}

static void search_tree(const rho_space *space, const rho_tree *tree, const double centre[3],
                        rho_search *search) {
  query q = {.space = space, .tree = tree, .search = search};
  const metric how = search->is_lifted   ? LIFTED
                     : !search->in_cells ? EUCLIDEAN
                     : space->cell_frame ? IN_TURNED_CELLS
                                         : IN_CELLS;
  double reach[3] = {0};
  for (rho_images images = {0}; rho_next_image(space, tree, centre, reach, &images);) {
    for (int axis = 0; axis < 3; axis++) {
      q.shift[axis] = images.shift[axis];
      const double along =
          how == IN_TURNED_CELLS ? rho_dot(centre, space->cell_frame[axis]) : centre[axis];
      q.cell_origin[axis] = rho_cell_origin(space, axis, along);
      q.centre[axis] = search->in_cells
                           ? rho_cell_index(space, axis, q.cell_origin[axis], rho_splat(along))[0]
                           : centre[axis] - images.shift[axis];
    }
    descend(&q, how, tree->root);
    const double radius = sqrt(search->limit);
    for (int axis = 0; axis < 3; axis++) {
      reach[axis] = search->in_cells ? (radius + 1) * space->cell_extent[axis] : radius;
      if (search->sites_only)
        reach[axis] = rho_min(reach[axis], space->period[axis]);
    }
  }
}

static void search_within(const rho_space *space, const double centre[3], double limit,
                          rho_search *search) {
  search->count = 0;
  search->limit = limit;
  const rho_node *home = search->near && !search->in_cells && !search->is_lifted
                             ? rho_ancestor_around(search->near, centre, sqrt(limit))
                             : NULL;
  if (home)
    search_in_space(&(query){space, space->trees[0], search, {centre[0], centre[1], centre[2]}},
                    home);
  for (int t = 0; t < 2 && !home; t++)
    if (space->trees[t] && space->trees[t]->root)
      search_tree(space, space->trees[t], centre, search);
}

void RHO_VARIANT(rho_search_nearest)(const rho_space *space, const double centre[3], double limit,
                                     rho_search *search) {
  search_within(space, centre, limit, search);
  trim(search);
}

void RHO_VARIANT(rho_search_at_least)(const rho_space *space, const double centre[3], double guess,
                                      int64_t least, rho_search *search) {
  double shortest_period = INFINITY, longest_period = 0;
  for (int axis = 0; axis < 3; axis++)
    if (space->period[axis] > 0) {
      const double period =
          rho_square(space->period[axis] / (search->in_cells ? space->cell_extent[axis] : 1));
      shortest_period = rho_min(period, shortest_period);
      longest_period = rho_max(period, longest_period);
    }
  /* The first step doubles the volume. */
  double limit = rho_clamp(guess, 1e-290, shortest_period), growth = 1.6;
  for (;;) {
    search_within(space, centre, limit, search);
    if (search->count >= least || isinf(limit) ||
        (search->sites_only && longest_period > 0 && limit > longest_period))
      return;
    /* Ever faster, to get out of a clump; but past a period each step multiplies the images. */
    limit = rho_min(limit * growth, rho_max(2 * limit, shortest_period));
    growth = rho_min(growth * growth, 1e100);
  }
}
