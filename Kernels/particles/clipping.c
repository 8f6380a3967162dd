/* Chooses the planes that cut a cell. For each corner it takes the bisector that a ray from the
 * particle to the corner meets first, which is a face of the finished cell, so no cut is wasted. */
#include "particles/polyhedron.h"

#include "core/simd.h"

/* Corners carry the rounding errors of the box they were cut from, so that box starts small. */
static const double FIRST_BOX_RADII = 32, BOX_GROWTH = 1024, TOLERANCE = 1e-13;
enum { FEWEST_CANDIDATES = 12, CUTS_BEFORE_SIZE_CHECK = 9, CANDIDATES_AT_ONCE = 8 };

typedef struct clipping {
  const rho_tessellation *rules;
  rho_visit *visit;
  rho_cell *cell;
  int candidates;
  double complete; /* every particle within the root of this is a candidate */
  double scale;    /* a length to start from */
  double nearest;  /* no particle but the candidates is nearer */
  double *const *offsets;
} clipping;

static void search_candidates(clipping *c) {
  rho_search *search = &c->cell->neighbors;
  search->near = &c->visit->ancestry;
  RHO_VARIANT(rho_search_at_least)
  (&c->visit->cloud->space, c->visit->position, c->cell->next_limit, FEWEST_CANDIDATES, search);
  c->candidates = (int)search->count;
  c->complete = search->limit;
  c->nearest = c->scale = sqrt(search->limit);
  c->cell->next_limit = search->limit * sqrt((double)search->wanted / (double)(search->count + 1));
}

static void take_delaunay_candidates(clipping *c) {
  const int64_t place = c->visit->particle % RHO_DELAUNAY_BLOCK;
  const rho_delaunay_block *block = &c->rules->delaunay[c->visit->particle / RHO_DELAUNAY_BLOCK];
  c->candidates = (int)rho_min_index(block->starts[place + 1] - block->starts[place],
                                     c->cell->neighbors.capacity);
  double nearest = INFINITY;
  for (int i = 0; i < c->candidates; i++) {
    double site[3];
    rho_point_at(&c->visit->cloud->own.points,
                 c->visit->particle - place + block->neighbors[block->starts[place] + i], site);
    for (int axis = 0; axis < 3; axis++)
      c->offsets[axis][i] = site[axis] - c->visit->position[axis];
    const double squared = rho_squared_distance(site, c->visit->position);
    nearest = squared > 0 ? rho_min(squared, nearest) : nearest;
  }
  c->scale = sqrt(nearest);
}

/* A corner v is beyond a candidate's bisector where pole . v > 1. */
static void make_poles(const clipping *c) {
  for (int i = 0; i < c->candidates; i += RHO_LANES) {
    const rho_vector x = rho_load(c->offsets[0] + i), y = rho_load(c->offsets[1] + i),
                     z = rho_load(c->offsets[2] + i);
    const rho_vector offset = 0.5 * (x * x + y * y + z * z) +
                              c->cell->tolerance * (rho_vabs(x) + rho_vabs(y) + rho_vabs(z));
    const rho_vector inverse = 1 / (offset + 1e-300), left = rho_splat(c->candidates - i);
    rho_store(c->cell->poles[0] + i, rho_where_less(rho_ramp(), left, x * inverse));
    rho_store(c->cell->poles[1] + i, rho_where_less(rho_ramp(), left, y * inverse));
    rho_store(c->cell->poles[2] + i, rho_where_less(rho_ramp(), left, z * inverse));
  }
  for (int64_t i = rho_whole_vectors(c->candidates); i % CANDIDATES_AT_ONCE; i += RHO_LANES)
    for (int axis = 0; axis < 3; axis++)
      rho_store(c->cell->poles[axis] + i, rho_splat(0));
}

RHO_INLINE rho_plane bisector(const double offset[3]) {
  return (rho_plane){{offset[0], offset[1], offset[2]}, 0.5 * rho_dot(offset, offset)};
}

/* Each score carries its candidate's number in its last bits, so one maximum finds both. */
RHO_INLINE bool find_among_candidates(const clipping *c, const double corner[3], rho_plane *plane) {
  const uint64_t number_bits = RHO_MOST_CANDIDATES - 1;
  double *const *poles = c->cell->poles;
  rho_words numbers = __builtin_convertvector(rho_ramp(), rho_words);
  rho_vector best = rho_splat(0);
  for (int64_t i = 0; i < c->candidates; i += CANDIDATES_AT_ONCE) {
    RHO_UNROLL
    for (int64_t k = i; k < i + CANDIDATES_AT_ONCE; k += RHO_LANES, numbers += RHO_LANES) {
      const rho_vector score = rho_fma(rho_load(poles[0] + k), rho_splat(corner[0]),
                                       rho_fma(rho_load(poles[1] + k), rho_splat(corner[1]),
                                               rho_load(poles[2] + k) * corner[2]));
      best = rho_vmax(best, (rho_vector)(((rho_words)score & ~number_bits) | numbers));
    }
  }
  if (!rho_less(rho_splat(1 + 0x1p-42), best))
    return false;
  const uint64_t found = rho_as_words(rho_splat(rho_lane_max(best)))[0] & number_bits;
  *plane = bisector((double[3]){c->offsets[0][found], c->offsets[1][found], c->offsets[2][found]});
  return true;
}

RHO_INLINE bool find_hull_facet(const clipping *c, const double corner[3], rho_plane *plane) {
  const rho_hull *hull = c->rules->hull;
  double particle[3], offset[3];
  for (int axis = 0; axis < 3; axis++) {
    particle[axis] = c->visit->position[axis] - hull->centre[axis] - c->rules->hull_shift[axis];
    offset[axis] = particle[axis] + corner[axis];
  }
  if (!rho_hull_excludes(hull, offset, &c->cell->hull_memo, plane->normal))
    return false;
  plane->offset = 1 - rho_dot(plane->normal, particle);
  return rho_plane_excess(plane, corner) > rho_plane_slack(c->cell, plane->normal);
}

/* The search for the particle nearest to a corner. It compares how far each bisector leaves the
 * corner behind, which unlike a difference of distances stays exact for a far corner. */
typedef struct nearest {
  const rho_points *points;
  double from[3], corner[3], tolerance;
  double excess, offset[3];
  double
      least; /* a plain excess below this is no more than rounding, as at the corner's own sites */
  bool is_far, has_met_any;
} nearest;

/* Nearly every search finds nothing, so a whole leaf is tested before any lane is looked at. */
RHO_INLINE void search_sites(nearest *n, int64_t first, int64_t count) {
  uint64_t beyond = 0;
  for (int64_t i = 0; i < count; i += RHO_LANES) {
    rho_vector twice = rho_splat(0);
    for (int axis = 0; axis < 3; axis++) {
      const rho_vector offset = rho_load(n->points->x[axis] + first + i) - n->from[axis];
      twice = rho_fma(offset, 2 * n->corner[axis] - offset, twice);
    }
    beyond |= (uint64_t)rho_less(rho_splat(2 * n->least), twice) << i;
  }
  for (beyond &= (UINT64_C(1) << count) - 1; beyond; beyond &= beyond - 1) {
    double offset[3], excess = 0;
    n->has_met_any = true;
    for (int axis = 0; axis < 3; axis++) {
      offset[axis] = n->points->x[axis][first + __builtin_ctzll(beyond)] - n->from[axis];
      excess +=
          offset[axis] * (n->corner[axis] - 0.5 * offset[axis]) - n->tolerance * fabs(offset[axis]);
    }
    if (excess > n->excess) {
      n->least = n->excess = excess;
      memcpy(n->offset, offset, sizeof offset);
    }
  }
}

static void search_branches(nearest *n, const rho_node *node) {
  double limits[RHO_CHILDREN];
  unsigned open = 0;
  for (int i = 0; i < RHO_CHILDREN; i += RHO_LANES) {
    rho_vector limit = rho_splat(0);
    for (int axis = 0; axis < 3; axis++) {
      const rho_vector low = rho_load(node->low[axis] + i) - n->from[axis],
                       high = rho_load(node->high[axis] + i) - n->from[axis];
      const rho_vector offset = rho_vclamp(rho_splat(n->corner[axis]), low, high);
      limit = rho_fma(offset, n->corner[axis] - 0.5 * offset, limit);
    }
    rho_store(limits + i, limit);
    open |= rho_less(rho_splat(n->excess), limit) << i;
  }
  while (open) {
    int i = __builtin_ctz(open);
    /* The order matters only for a corner that is cut by much. */
    for (unsigned rest = n->is_far ? open & (open - 1) : 0; rest; rest &= rest - 1)
      i = limits[__builtin_ctz(rest)] > limits[i] ? __builtin_ctz(rest) : i;
    open ^= 1U << i;
    if (limits[i] <= n->excess)
      continue;
    if (node->child[i].count == 0)
      search_branches(n, node->child[i].node);
    else
      search_sites(n, node->child[i].first,
                   node->child[i].count > RHO_LEAF_SIZE ? 1 : node->child[i].count);
  }
}

static void search_space(const rho_visit *visit, const rho_empty_ball *ball, nearest *n) {
  const rho_space *space = &visit->cloud->space;
  const rho_node *home = rho_ancestor_around(&visit->ancestry, ball->centre, ball->radius);
  if (home) {
    n->points = &space->trees[0]->points;
    memcpy(n->from, visit->position, sizeof n->from);
    search_branches(n, home);
    return;
  }
  double reach[3];
  for (int axis = 0; axis < 3; axis++)
    reach[axis] = rho_min(ball->radius, 0.51 * space->period[axis]);
  for (int t = 0; t < 2; t++)
    for (rho_images images = {0};
         space->trees[t]->root &&
         rho_next_image(space, space->trees[t], ball->centre, reach, &images);) {
      n->points = &space->trees[t]->points;
      rho_subtract(visit->position, images.shift, n->from);
      search_branches(n, space->trees[t]->root);
    }
}

static bool find_anywhere(const clipping *c, const double corner[3], rho_plane *plane) {
  const double *position = c->visit->position;
  rho_empty_ball ball = {
      {position[0] + corner[0], position[1] + corner[1], position[2] + corner[2]},
      sqrt(rho_dot(corner, corner)),
      c->cell->tolerance * c->nearest,
      c->visit->cloud->ghosts.points.count};
  rho_empty_ball *known = rho_empty_ball_at(c->cell->empty_balls, ball.centre);
  if (rho_empty_ball_proves(known, &ball))
    return false;
  nearest n = {.corner = {corner[0], corner[1], corner[2]},
               .tolerance = c->cell->tolerance,
               .least = ball.excess *= 0.01,
               .is_far = ball.radius > 2 * c->scale};
  search_space(c->visit, &ball, &n);
  /* On a periodic axis the search leaves out images that no corner of this cell can be near. */
  if (!n.has_met_any && ball.radius < 0.5 * rho_shortest_period(&c->visit->cloud->space))
    *known = ball;
  *plane = bisector(n.offset);
  return n.excess > 0;
}

static bool misses_lattice(const clipping *c) {
  const rho_lattice *lattice = c->rules->lattice;
  const rho_bounds bounds = c->cell->bounds;
  bool misses = false;
  for (int axis = 0; axis < 3; axis++) {
    const double at =
        rho_lattice_position(lattice, axis, c->visit->position[axis]) - lattice->tie_shift[axis];
    misses |= ceil(at + bounds.low[axis] / lattice->spacing[axis]) >
              at + bounds.high[axis] / lattice->spacing[axis];
  }
  return misses;
}

static rho_status cut_box(const clipping *c, const rho_bounds *box) {
  rho_context *context = c->visit->cloud->context;
  rho_cell *cell = c->cell;
  const bool may_miss =
      c->rules->lattice && c->scale < 2 * rho_lattice_largest_spacing(c->rules->lattice);
  RHO_TRY(rho_cell_start(context, box, cell));
  make_poles(c);
  cell->state = RHO_CELL_WHOLE;
  for (int32_t i = 0; i < cell->corners.count; i++) {
    const double *corner = cell->corners.items[i].x;
    rho_plane plane;
    if (rho_is_cut(&cell->corners.items[i]) ||
        !(find_among_candidates(c, corner, &plane) ||
          (c->rules->hull && find_hull_facet(c, corner, &plane)) ||
          (4 * rho_dot(corner, corner) > c->complete && find_anywhere(c, corner, &plane))))
      continue;
    RHO_TRY(rho_cell_cut(context, cell, plane, i));
    if (!may_miss || cell->planes.count != CUTS_BEFORE_SIZE_CHECK)
      continue;
    RHO_TRY(rho_cell_survey(context, cell));
    if (misses_lattice(c)) {
      cell->state = RHO_CELL_TOO_SMALL;
      return RHO_OK;
    }
  }
  RHO_TRY(rho_cell_survey(context, cell));
  if (cell->uncut.count == 0)
    cell->state = RHO_CELL_TOO_SMALL;
  return RHO_OK;
}

/* Cuts the cell from the part of its walls within `radius`. Tells whether that was too little. */
static rho_status cut_within(const clipping *c, double radius, bool *is_cramped) {
  rho_bounds box;
  for (int axis = 0; axis < 3; axis++) {
    const double period = c->visit->cloud->space.period[axis], position = c->visit->position[axis];
    box.low[axis] =
        rho_max(period > 0 ? -period / 2 : c->rules->walls.low[axis] - position, -radius);
    box.high[axis] =
        rho_min(period > 0 ? period / 2 : c->rules->walls.high[axis] - position, radius);
  }
  c->cell->tolerance = TOLERANCE * rho_bounds_longest_side(&box);
  RHO_TRY(cut_box(c, &box));
  const rho_bounds roomy = rho_bounds_around((double[3]){0}, 0.99 * radius);
  const bool is_walled = rho_bounds_hold(&roomy, &box);
  /* A cell that the hull has cut away whole may still have a part farther out. */
  *is_cramped =
      !is_walled && (!rho_bounds_hold(&roomy, &c->cell->bounds) || c->cell->uncut.count == 0);
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_cell_build)(const rho_tessellation *tessellation, rho_visit *visit,
                                       rho_cell *cell) {
  clipping c = {
      .rules = tessellation, .visit = visit, .cell = cell, .offsets = cell->neighbors.offsets};
  if (tessellation->delaunay)
    take_delaunay_candidates(&c);
  else
    search_candidates(&c);
  double radius = FIRST_BOX_RADII * rho_max(c.scale, 1e-140);
  for (bool is_cramped = true; is_cramped; radius *= BOX_GROWTH)
    RHO_TRY(cut_within(&c, radius, &is_cramped));
  if (cell->state == RHO_CELL_TOO_SMALL) /* More particles would only make it smaller. */
    return RHO_OK;
  for (int axis = 0; axis < 3; axis++)
    if (cell->bounds.low[axis] <
            tessellation->kept.low[axis] - visit->position[axis] - 4 * cell->tolerance ||
        cell->bounds.high[axis] >
            tessellation->kept.high[axis] - visit->position[axis] + 4 * cell->tolerance)
      cell->state = RHO_CELL_DISCARDED;
  return visit->certain ? RHO_OK : rho_cell_rely(cell, visit);
}
