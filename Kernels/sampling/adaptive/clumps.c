#include "sampling/adaptive/clumps.h"

#include "base/tasks.h"

#include <string.h>

/* A large part is split by all threads, which move only its ids. A small one is then copied, and
 * split in one thread's cache. */
enum { MOST_BITS = 11, MOST_KEYS = 1 << MOST_BITS, SMALL_PART = 1 << 16, IDS_PER_TASK = 1 << 16 };
enum { POINTS_PER_KEY = 12, FETCHED_AHEAD = 24 };

/* Halves a box again and again, along its longest side. A key has a bit for each halving. */
typedef struct splitting {
  int bits; /* 0 for a box without a size */
  double low[3], scale[3], last[3];
  uint16_t spread[3][MOST_KEYS]; /* the bits that each place on an axis gives */
} splitting;

static void plan_splitting(const rho_bounds *bounds, int64_t count, splitting *plan) {
  double sides[3];
  int steps[3] = {0}, axis_of[MOST_BITS];
  rho_subtract(bounds->high, bounds->low, sides);
  for (plan->bits = 0; plan->bits < MOST_BITS && count >> plan->bits > POINTS_PER_KEY;) {
    const int longest =
        sides[0] >= sides[1] && sides[0] >= sides[2] ? 0 : 1 + (sides[2] > sides[1]);
    if (!(sides[longest] > 1e-290))
      break;
    sides[longest] /= 2;
    steps[axis_of[plan->bits++] = longest]++;
  }
  int known[3] = {1, 1, 1};
  for (int axis = 0; axis < 3; axis++) {
    plan->low[axis] = bounds->low[axis];
    plan->scale[axis] = steps[axis] > 0 ? 1 / sides[axis] : 0;
    plan->last[axis] = (1 << steps[axis]) - 1;
    plan->spread[axis][0] = 0;
  }
  for (int bit = 0; bit < plan->bits; bit++) {
    const int axis = axis_of[plan->bits - 1 - bit];
    for (int i = 0; i < known[axis]; i++)
      plan->spread[axis][known[axis] + i] = (uint16_t)(plan->spread[axis][i] | 1 << bit);
    known[axis] *= 2;
  }
}

RHO_INLINE unsigned key_of(const splitting *plan, const double x[3]) {
  unsigned key = 0;
  for (int axis = 0; axis < 3; axis++)
    key |= plan->spread[axis][(int)rho_min((x[axis] - plan->low[axis]) * plan->scale[axis],
                                           plan->last[axis])];
  return key;
}

typedef RHO_LIST(rho_range) ranges;

/* Lists the parts of a range whose keys start at `starts`. Halves that together have no more than
 * `most` stay together. */
static rho_status list_parts(rho_context *context, const int64_t *starts, int keys, int64_t most,
                             ranges *parts) {
  if (keys > 1 && starts[keys] - starts[0] > most) {
    RHO_TRY(list_parts(context, starts, keys / 2, most, parts));
    return list_parts(context, starts + keys / 2, keys / 2, most, parts);
  }
  if (starts[keys] > starts[0])
    RHO_PUSH(context, *parts, (rho_range){starts[0], starts[keys]});
  return RHO_OK;
}

typedef struct record {
  double x[3];
  int64_t id;
} record;

typedef struct workspace {
  _Alignas(64) record *records, *sorted;
  uint16_t *keys;
  ranges parts;
} workspace;

typedef struct sorting {
  rho_context *context;
  rho_array position[3];
  rho_points *points;
  /* For a large part: */
  rho_range part;
  splitting plan;
  rho_bounds *bounds; /* for each task */
  int64_t (*places)[MOST_KEYS], *spare;
  uint16_t *keys;
  /* For the small ones: */
  ranges small;
  workspace *workspaces;
  uint8_t *sizes; /* of the clump that starts at each point */
} sorting;

RHO_INLINE void fetch(const rho_array position[3], int64_t id, double x[3]) {
  for (int axis = 0; axis < 3; axis++)
    x[axis] = rho_array_at(&position[axis], id);
}

static rho_range range_of_task(const sorting *job, int64_t task) {
  const int64_t first = job->part.first + task * IDS_PER_TASK;
  return (rho_range){first, rho_min_index(first + IDS_PER_TASK, job->part.end)};
}

static rho_status bound_ids(void *data, int64_t task, int thread) {
  (void)thread;
  const sorting *job = data;
  const rho_range own = range_of_task(job, task);
  rho_bounds bounds = rho_no_bounds();
  for (int64_t i = own.first; i < own.end; i++) {
    double x[3];
    fetch(job->position, job->points->id[i], x);
    rho_bounds_include(&bounds, x);
  }
  job->bounds[task] = bounds;
  return RHO_OK;
}

static rho_status count_keys(void *data, int64_t task, int thread) {
  (void)thread;
  const sorting *job = data;
  const rho_range own = range_of_task(job, task);
  int64_t *restrict counts = memset(job->places[task], 0, sizeof *job->places);
  for (int64_t i = own.first; i < own.end; i++) {
    double x[3];
    fetch(job->position, job->spare[i] = job->points->id[i], x);
    counts[job->keys[i] = (uint16_t)key_of(&job->plan, x)]++;
  }
  return RHO_OK;
}

static rho_status move_ids(void *data, int64_t task, int thread) {
  (void)thread;
  const sorting *job = data;
  const rho_range own = range_of_task(job, task);
  int64_t *restrict places = job->places[task], *restrict ids = job->points->id;
  for (int64_t i = own.first; i < own.end; i++)
    ids[places[job->keys[i]]++] = job->spare[i];
  return RHO_OK;
}

/* Appends its parts to `parts`. */
static rho_status split_large(sorting *job, rho_range part, ranges *parts, rho_bounds *all) {
  const int64_t tasks = rho_divide_up(part.end - part.first, IDS_PER_TASK);
  rho_bounds bounds = rho_no_bounds();
  job->part = part;
  RHO_TRY(rho_run_tasks(job->context, tasks, bound_ids, job));
  for (int64_t task = 0; task < tasks; task++)
    rho_bounds_join(&bounds, &job->bounds[task]);
  rho_bounds_join(all, &bounds);
  plan_splitting(&bounds, part.end - part.first, &job->plan);
  if (job->plan.bits == 0) {
    for (int64_t first = part.first; first < part.end; first += SMALL_PART)
      RHO_PUSH(job->context, *parts,
               (rho_range){first, rho_min_index(first + SMALL_PART, part.end)});
    return RHO_OK;
  }
  RHO_TRY(rho_run_tasks(job->context, tasks, count_keys, job));
  int64_t starts[MOST_KEYS + 1] = {part.first};
  for (int key = 0; key < MOST_KEYS; key++) {
    starts[key + 1] = starts[key];
    for (int64_t task = 0; task < tasks; task++) {
      const int64_t count = job->places[task][key];
      job->places[task][key] = starts[key + 1];
      starts[key + 1] += count;
    }
  }
  RHO_TRY(rho_run_tasks(job->context, tasks, move_ids, job));
  return list_parts(job->context, starts, MOST_KEYS, SMALL_PART / 8, parts);
}

static rho_status split_small(rho_context *context, rho_range part, workspace *own) {
  record *restrict records = own->records, *restrict sorted = own->sorted;
  rho_bounds bounds = rho_no_bounds();
  for (int64_t i = part.first; i < part.end; i++)
    rho_bounds_include(&bounds, records[i].x);
  splitting plan;
  plan_splitting(&bounds, part.end - part.first, &plan);
  if (plan.bits == 0) {
    for (int64_t first = part.first; first < part.end; first += RHO_MOST_IN_A_CLUMP)
      RHO_PUSH(context, own->parts,
               (rho_range){first, rho_min_index(first + RHO_MOST_IN_A_CLUMP, part.end)});
    return RHO_OK;
  }
  const int keys = 1 << plan.bits;
  int64_t starts[MOST_KEYS + 2];
  memset(starts, 0, (size_t)(keys + 2) * sizeof *starts);
  starts[0] = starts[1] = part.first;
  for (int64_t i = part.first; i < part.end; i++)
    starts[(own->keys[i] = (uint16_t)key_of(&plan, records[i].x)) + 2]++;
  for (int key = 1; key <= keys; key++)
    starts[key + 1] += starts[key];
  for (int64_t i = part.first; i < part.end; i++)
    sorted[starts[own->keys[i] + 1]++] = records[i];
  memcpy(records + part.first, sorted + part.first,
         (size_t)(part.end - part.first) * sizeof *sorted);
  return list_parts(context, starts, keys, RHO_MOST_IN_A_CLUMP, &own->parts);
}

static rho_status sort_small(void *data, int64_t task, int thread) {
  const sorting *job = data;
  workspace *own = &job->workspaces[thread];
  const int64_t first = job->small.items[task].first, count = job->small.items[task].end - first,
                *ids = job->points->id + first;
  if (!own->records) {
    const int64_t room = rho_min_index(SMALL_PART, job->points->count);
    RHO_NEW(job->context, own->records, room);
    RHO_NEW(job->context, own->sorted, room);
    RHO_NEW(job->context, own->keys, room);
  }
  for (int64_t i = 0; i < count; i++) {
    for (int axis = 0; axis < 3; axis += 2)
      __builtin_prefetch(rho_array_address(&job->position[axis],
                                           ids[rho_min_index(i + FETCHED_AHEAD, count - 1)]));
    fetch(job->position, own->records[i].id = ids[i], own->records[i].x);
  }
  RHO_PUSH(job->context, own->parts, (rho_range){0, count});
  while (own->parts.count > 0) {
    const rho_range part = own->parts.items[--own->parts.count];
    if (part.end - part.first > RHO_MOST_IN_A_CLUMP)
      RHO_TRY(split_small(job->context, part, own));
    else
      job->sizes[first + part.first] = (uint8_t)(part.end - part.first);
  }
  for (int64_t i = 0; i < count; i++)
    rho_point_set(job->points, first + i, own->records[i].x, own->records[i].id);
  return RHO_OK;
}

/* The points' first two columns are not yet in use, and lend their room. */
static rho_status split_all_large(sorting *job, rho_bounds *bounds) {
  rho_context *context = job->context;
  const int64_t tasks = rho_divide_up(job->points->count, IDS_PER_TASK);
  ranges parts = {0};
  RHO_NEW(context, job->bounds, tasks);
  RHO_NEW(context, job->places, tasks);
  job->spare = (void *)job->points->x[0];
  job->keys = (void *)job->points->x[1];
  RHO_TRY(split_large(job, (rho_range){0, job->points->count}, &parts, bounds));
  while (parts.count > 0) {
    const rho_range part = parts.items[--parts.count];
    if (part.end - part.first > SMALL_PART)
      RHO_TRY(split_large(job, part, &parts, bounds));
    else
      RHO_PUSH(context, job->small, part);
  }
  rho_release(context, job->places);
  return RHO_OK;
}

rho_status rho_sort_into_clumps(rho_context *context, const rho_array position[3], rho_indices ids,
                                rho_points *points, rho_indices *starts, rho_bounds *bounds) {
  sorting job = {context, {position[0], position[1], position[2]}, points};
  *points = (rho_points){ids.count, .id = ids.items};
  *bounds = rho_no_bounds();
  for (int axis = 0; axis < 3; axis++)
    RHO_NEW(context, points->x[axis], ids.count);
  RHO_NEW(context, job.sizes, ids.count);
  RHO_NEW(context, job.workspaces, context->threads);
  RHO_TRY(split_all_large(&job, bounds));
  RHO_TRY(rho_run_tasks(context, job.small.count, sort_small, &job));
  for (int64_t first = 0; first < ids.count; first += job.sizes[first])
    RHO_PUSH(context, *starts, first);
  RHO_RESERVE(context, *starts, starts->count + 1);
  starts->items[starts->count] = ids.count;
  rho_release(context, job.sizes);
  for (int thread = 0; thread < context->threads; thread++) {
    rho_release(context, job.workspaces[thread].records);
    rho_release(context, job.workspaces[thread].sorted);
  }
  return RHO_OK;
}
