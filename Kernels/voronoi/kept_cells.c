#include "voronoi/kept_cells.h"

#include "base/tasks.h"
#include "points/memo.h"

/* A cell has 15.5 neighbours on average, and a place in the table. */
enum { USUAL_BYTES = 96 };
/* The faces of a cell that is kept have a bit each. */
enum { MOST_FACES = 64, HEAD_WORDS = sizeof(rho_kept_cell) / sizeof(uint32_t) };
enum { SHORTEST_SHELF = 1 << 10, LONGEST_SHELF = 1 << 20, PREFETCH_AHEAD = 4 };

/* A shelf starts with the count of its words that are in use, and then has cells. */
typedef struct rho_thread_shelves {
  rho_shelves list;
  char padding[64]; /* keeps threads off each other's cache lines */
} rho_thread_shelves;

rho_status rho_kept_cells_open(const rho_cloud *cloud, const rho_tessellation *tessellation,
                               rho_kept_cells *kept) {
  rho_context *context = cloud->context;
  const rho_memo *memo = cloud->input->memo;
  const rho_points *points = &cloud->own.points;
  const int64_t missing = points->count - memo->cell_count;
  *kept =
      (rho_kept_cells){cloud, tessellation,
                       .has_room = rho_has_room(context, memo->allowance, USUAL_BYTES * missing),
                       .shelf_words = rho_clamp_index(missing / context->threads / 2,
                                                      SHORTEST_SHELF, LONGEST_SHELF)};
  RHO_NEW(context, kept->shelves, context->threads);
  if (!memo->cells)
    return RHO_OK;
  RHO_NEW(context, kept->places, cloud->input->particles.count);
#pragma omp parallel for num_threads(context->threads)
  for (int64_t i = 0; i < points->count; i++)
    kept->places[points->id[i]] = (uint32_t)i;
  return RHO_OK;
}

static const rho_kept_cell *find_kept(const rho_kept_cells *kept, int64_t particle) {
  const rho_points *points = &kept->cloud->own.points;
  return kept->places ? kept->cloud->input->memo->cells[points->id[particle]] : NULL;
}

const rho_kept_cell *rho_recall_cell(const rho_kept_cells *kept, const rho_visit *visit,
                                     rho_hull_memo *hull_memo, double centre[3]) {
  const rho_input *input = kept->cloud->input;
  const rho_points *points = &kept->cloud->own.points;
  if (kept->places && visit->particle + 2 * PREFETCH_AHEAD < points->count) {
    __builtin_prefetch(&input->memo->cells[points->id[visit->particle + 2 * PREFETCH_AHEAD]]);
    const rho_kept_cell *soon = find_kept(kept, visit->particle + PREFETCH_AHEAD);
    __builtin_prefetch(soon);
    __builtin_prefetch(soon ? soon->neighbors + 10 : NULL);
  }
  const rho_kept_cell *found = find_kept(kept, visit->particle);
  if (!found)
    return NULL;
  const rho_tessellation *tessellation = kept->tessellation;
  const rho_hull *hull = tessellation->hull;
  const double given[3] = {found->centre[0], found->centre[1], found->centre[2]};
  double offset[3];
  for (int axis = 0; axis < 3; axis++) {
    centre[axis] = rho_dot(input->frame[axis], given);
    const double low = rho_max(tessellation->walls.low[axis], tessellation->kept.low[axis]),
                 high = rho_min(tessellation->walls.high[axis], tessellation->kept.high[axis]),
                 at = visit->position[axis];
    if (input->period[axis] == 0 &&
        (centre[axis] - found->radius <= low - at || centre[axis] + found->radius >= high - at))
      return NULL;
    if (hull)
      offset[axis] = at - hull->centre[axis] - tessellation->hull_shift[axis] + centre[axis];
  }
  return !hull || rho_hull_holds_ball(hull, offset, found->radius, hull_memo) ? found : NULL;
}

rho_status rho_recall_planes(const rho_kept_cells *kept, const rho_visit *visit,
                             const rho_kept_cell *recalled, rho_cell *cell) {
  const rho_points points = kept->cloud->own.points;
  const double *period = kept->cloud->space.period;
  const bool is_periodic = rho_input_is_periodic(kept->cloud->input);
  RHO_RESERVE(kept->cloud->context, cell->planes, MOST_FACES);
  for (uint32_t i = 0; i < recalled->count; i++) {
    const uint32_t place = kept->places[recalled->neighbors[i]];
    double offset[3];
    for (int axis = 0; axis < 3; axis++)
      offset[axis] = points.x[axis][place] - visit->position[axis];
    for (int axis = 0; is_periodic && axis < 3; axis++)
      if (2 * fabs(offset[axis]) > period[axis])
        offset[axis] -= copysign(period[axis], offset[axis]);
    cell->planes.items[i] = rho_bisector(offset, 0);
  }
  cell->planes.count = recalled->count;
  cell->uncut.count = 0;
  return RHO_OK;
}

/* Gives room for one cell, at the end of a `shelf`. */
static rho_status find_room(const rho_kept_cells *kept, int thread, uint32_t **shelf) {
  rho_context *context = kept->cloud->context;
  rho_thread_shelves *own = &kept->shelves[thread];
  *shelf = own->list.count > 0 ? own->list.items[own->list.count - 1] : NULL;
  if (*shelf && **shelf + HEAD_WORDS + MOST_FACES <= kept->shelf_words)
    return RHO_OK;
  RHO_NEW(context, *shelf, kept->shelf_words);
  **shelf = 1;
  RHO_PUSH(context, own->list, *shelf);
  return RHO_OK;
}

rho_status rho_keep_cell(const rho_kept_cells *kept, const rho_visit *visit, const rho_cell *cell) {
  const bool is_whole = cell->state == RHO_CELL_WHOLE;
  const rho_kept_cell *known = find_kept(kept, visit->particle);
  if (!kept->has_room || cell->state == RHO_CELL_DISCARDED || cell->uncut.count == 0 ||
      RHO_WALLS + cell->planes.count > MOST_FACES || (known && (known->count > 0 || !is_whole)))
    return RHO_OK;
  double centre[3], squared = 0;
  for (int axis = 0; axis < 3; axis++)
    centre[axis] = 0.5 * (cell->bounds.low[axis] + cell->bounds.high[axis]);
  uint64_t faces = 0, others = (1U << RHO_WALLS) - 1;
  for (int64_t i = 0; i < cell->uncut.count; i++) {
    const rho_vertex *vertex = &cell->vertices.items[cell->uncut.items[i]];
    squared = rho_max(rho_squared_distance(vertex->x, centre), squared);
    for (int slot = 0; slot < 3; slot++)
      faces |= UINT64_C(1) << vertex->faces[slot];
  }
  for (int64_t i = 0; i < cell->sites.count; i++)
    others |= (uint64_t)(cell->sites.items[i] == RHO_NO_SITE) << (RHO_WALLS + i);
  /* With room for the rounding of floats, and for that of the positions in another frame. */
  const double *at = visit->position,
               radius = 1.001 * sqrt(squared) + 1e-12 * (fabs(at[0]) + fabs(at[1]) + fabs(at[2]));
  /* A neighbour is at most two diameters away, and must be the nearest of its images. */
  if (faces & others || !(radius > 1e-30 && radius < 1e30) || radius > 1.002 * sqrt(squared) ||
      8 * radius >= rho_shortest_period(&kept->cloud->space))
    return RHO_OK;
  uint32_t *shelf;
  RHO_TRY(find_room(kept, visit->thread, &shelf));
  const int64_t *ids = kept->cloud->own.points.id;
  rho_kept_cell *made = (rho_kept_cell *)(shelf + *shelf);
  *made = (rho_kept_cell){(uint32_t)ids[visit->particle], .radius = (float)radius};
  const double(*frame)[3] = kept->cloud->input->frame;
  for (int axis = 0; axis < 3; axis++)
    made->centre[axis] = (float)(frame[0][axis] * centre[0] + frame[1][axis] * centre[1] +
                                 frame[2][axis] * centre[2]);
  for (faces >>= RHO_WALLS; is_whole && faces; faces &= faces - 1)
    made->neighbors[made->count++] = (uint32_t)ids[cell->sites.items[__builtin_ctzll(faces)]];
  *shelf += HEAD_WORDS + made->count;
  return RHO_OK;
}

typedef struct listing {
  rho_memo *memo;
  void *const *shelves;
} listing;

static rho_status list_shelf(void *data, int64_t task, int thread) {
  (void)thread;
  const listing *job = data;
  const uint32_t *shelf = job->shelves[task];
  int64_t count = 0;
  for (const uint32_t *next = shelf + 1; next < shelf + *shelf;) {
    const rho_kept_cell *cell = (const rho_kept_cell *)next;
    job->memo->cells[cell->id] = cell;
    count += cell->count > 0;
    next += HEAD_WORDS + cell->count;
  }
  __atomic_fetch_add(&job->memo->cell_count, count, __ATOMIC_RELAXED);
  return RHO_OK;
}

rho_status rho_kept_cells_close(rho_kept_cells *kept) {
  rho_context *context = kept->cloud->context;
  rho_memo *memo = kept->cloud->input->memo;
  rho_release(context, kept->places);
  rho_shelves shelves = {0};
  for (int thread = 0; thread < context->threads; thread++)
    for (int64_t i = 0; i < kept->shelves[thread].list.count; i++)
      RHO_PUSH(context, shelves, kept->shelves[thread].list.items[i]);
  bool is_kept;
  RHO_TRY(rho_memo_keep_shelves(context, kept->cloud->input, &shelves, &is_kept));
  return is_kept
             ? rho_run_tasks(context, shelves.count, list_shelf, &(listing){memo, shelves.items})
             : RHO_OK;
}
