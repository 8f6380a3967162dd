#include "sampling/adaptive/adaptive.h"

#include "base/sort.h"
#include "base/tasks.h"
#include "parallel/blocks.h"
#include "sampling/adaptive/given_darts.h"
#include "sampling/adaptive/strata.h"
#include "sampling/domains/usable_radius.h"

/* Its copy, its time, and its share of the patches and of the darts. */
static const double BYTES_PER_POINT = 80;

enum { ROWS_PER_TASK = 1 << 16 };

/* Of some rows. */
typedef struct tally {
  int64_t counted, kept,
      unusable;           /* Those that are counted have a number, and need not be finite. */
  double least, greatest; /* of the radii */
} tally;

typedef struct thinning {
  rho_context *context;
  const rho_point_cloud *cloud;
  tally *tallies; /* for each task */
  rho_loose_points loose;
  rho_message_buffer received;
} thinning;

/* Each task lists its rows from their start on. */
static rho_status read_part(void *data, int64_t task, int thread) {
  (void)thread;
  thinning *job = data;
  const rho_point_cloud cloud = *job->cloud;
  const int64_t first = task * ROWS_PER_TASK;
  tally own = {.least = INFINITY};
  for (int64_t row = first; row < rho_min_index(first + ROWS_PER_TASK, cloud.count); row++) {
    if (cloud.ignored && cloud.ignored[row])
      continue;
    own.counted++;
    double x[3];
    for (int axis = 0; axis < 3; axis++)
      x[axis] = rho_array_at(&cloud.position[axis], row);
    if (!(rho_dot(x, x) < 1e140))
      continue;
    const double radius = cloud.radii.data ? rho_array_at(&cloud.radii, row) : 1;
    own.unusable += !rho_is_usable_radius(radius);
    own.least = rho_min(radius, own.least);
    own.greatest = rho_max(radius, own.greatest);
    job->loose.ids.items[first + own.kept++] = row;
  }
  job->tallies[task] = own;
  return RHO_OK;
}

static rho_status read_cloud(thinning *job, tally *all) {
  rho_context *context = job->context;
  rho_indices *ids = &job->loose.ids;
  const int64_t tasks = rho_divide_up(job->cloud->count, ROWS_PER_TASK);
  RHO_TRY(rho_require_memory(context, BYTES_PER_POINT * (double)job->cloud->count,
                             "Thinning %.3g points", (double)job->cloud->count));
  RHO_RESERVE(context, *ids, job->cloud->count);
  RHO_NEW(context, job->tallies, tasks);
  rho_stage(context, 0.1);
  RHO_TRY(rho_run_tasks(context, tasks, read_part, job));
  *all = (tally){.least = INFINITY};
  for (int64_t task = 0; task < tasks; task++) {
    const tally *own = &job->tallies[task];
    const int64_t from = task * ROWS_PER_TASK;
    if (all->kept < from)
      memmove(ids->items + all->kept, ids->items + from, (size_t)own->kept * sizeof *ids->items);
    *all =
        (tally){all->counted + own->counted, all->kept + own->kept, all->unusable + own->unusable,
                rho_min(own->least, all->least), rho_max(own->greatest, all->greatest)};
  }
  ids->count = all->kept;
  memcpy(job->loose.position, job->cloud->position, sizeof job->loose.position);
  job->loose.radii = job->cloud->radii;
  return RHO_OK;
}

typedef struct moved_point {
  double x[3], radius;
  int64_t number, source;
} moved_point;

static rho_weighted_point weigh(const void *data, int64_t i) {
  const rho_loose_points *loose = data;
  rho_weighted_point point = {.weight = 1};
  for (int axis = 0; axis < 3; axis++)
    point.x[axis] = rho_array_at(&loose->position[axis], loose->ids.items[i]);
  return point;
}

static rho_status send_points(const thinning *job, int64_t counted, rho_message_buffer *received) {
  rho_context *context = job->context;
  const rho_point_cloud *cloud = job->cloud;
  const rho_indices *ids = &job->loose.ids;
  rho_message_buffer counts;
  rho_blocks blocks;
  RHO_TRY(rho_gather(context, sizeof counted, &counted, 1, &counts));
  RHO_TRY(rho_blocks_of_items(context, weigh, &job->loose, ids->count, &blocks));
  int64_t number = 0, row = 0;
  for (int rank = 0; rank < context->rank; rank++)
    number += ((const int64_t *)counts.items)[rank];
  rho_send_queue queue = {sizeof(moved_point)};
  for (int64_t i = 0; i < ids->count; i++) {
    for (; row < ids->items[i]; row++)
      number += !cloud->ignored || !cloud->ignored[row];
    moved_point moved = {.radius = cloud->radii.data ? rho_array_at(&cloud->radii, row) : 1,
                         number,
                         rho_source(context->rank, row)};
    memcpy(moved.x, weigh(&job->loose, i).x, sizeof moved.x);
    RHO_TRY(rho_pack_copy(context, &queue, rho_block_of(&blocks, moved.x), &moved));
  }
  return rho_send_queued(context, &queue, 1, received);
}

/* For points whose rows are not their numbers: moves them to the ranks of their blocks. */
static rho_status distribute(thinning *job, int64_t counted, bool has_radii) {
  rho_context *context = job->context;
  rho_loose_points *loose = &job->loose;
  RHO_TRY(send_points(job, counted, &job->received));
  const moved_point *moved = job->received.items;
  const int64_t count = job->received.count, stride = sizeof *moved / sizeof(double);
  int64_t *numbers, *sources;
  RHO_NEW(context, numbers, count);
  RHO_NEW(context, sources, count);
  RHO_RESERVE(context, loose->ids, count);
  loose->ids.count = count;
  for (int64_t i = 0; i < count; i++) {
    loose->ids.items[i] = i;
    numbers[i] = moved[i].number;
    sources[i] = moved[i].source;
  }
  for (int axis = 0; axis < 3; axis++)
    loose->position[axis] = (rho_array){&moved->x[axis], RHO_DOUBLE, stride};
  loose->radii = (rho_array){has_radii ? &moved->radius : NULL, RHO_DOUBLE, stride};
  loose->numbers = numbers;
  loose->sources = sources;
  return RHO_OK;
}

static rho_status open_cloud(const rho_point_cloud *cloud, rho_strata *strata) {
  rho_context *context = strata->request->context;
  if (cloud->count < 0 ||
      (cloud->count > 0 &&
       !(cloud->position[0].data && cloud->position[1].data && cloud->position[2].data)))
    return RHO_REFUSE(context, "The points are missing, or their count is negative.");
  if (strata->request->options->preset_count != 0)
    return RHO_REFUSE(context, "Thinning takes no presets.");
  thinning job = {context, cloud};
  tally own;
  RHO_TRY(read_cloud(&job, &own));
  RHO_TRY(rho_check_radii(context, own.unusable));
  enum { RADII, NO_RADII, LEAST, GREATEST, FACTS };
  double most[FACTS] = {cloud->radii.data != NULL, !cloud->radii.data && cloud->count > 0,
                        -own.least, own.greatest},
         left_out = (double)(own.counted - own.kept);
  RHO_TRY(rho_reduce(context, RHO_MAX, most, FACTS));
  RHO_TRY(rho_reduce(context, RHO_SUM, &left_out, 1));
  if (most[RADII] > 0 && most[NO_RADII] > 0)
    return RHO_REFUSE(context, "RadiusArray is missing on some ranks.");
  if (left_out > 0)
    rho_warn(context, "%.0f points are not finite, and are left out.", left_out);
  strata->radius_varies = most[RADII] > 0;
  if (context->ranks > 1 || own.counted < cloud->count)
    RHO_TRY(distribute(&job, own.counted, strata->radius_varies));
  rho_given_darts given;
  rho_bounds bounds;
  rho_stage(context, 0.4);
  RHO_TRY(rho_line_up_darts(context, strata->request->options->seed, &job.loose, &given, &bounds));
  rho_buffer_release(context, &job.received);
  rho_release(context, (void *)job.loose.numbers);
  rho_release(context, (void *)job.loose.sources);
  rho_add_stratum(strata, 0, &bounds, -most[LEAST], most[GREATEST])->given = given;
  return RHO_OK;
}

static rho_status sort_by_rows(rho_context *context, rho_sample *sample) {
  const rho_sample loose = *sample;
  rho_entries order = {0};
  RHO_RESERVE(context, order, loose.count);
  for (; order.count < loose.count; order.count++)
    order.items[order.count] = (rho_entry){(uint64_t)loose.triangles[order.count], order.count};
  RHO_TRY(rho_sort(context, &order));
  RHO_NEW(context, sample->points, 3 * loose.count);
  if (loose.radii)
    RHO_NEW(context, sample->radii, loose.count);
  for (int64_t i = 0; i < loose.count; i++) {
    const int64_t from = order.items[i].value;
    memcpy(sample->points + 3 * i, loose.points + 3 * from, 3 * sizeof(double));
    sample->triangles[i] = (int64_t)order.items[i].key;
    if (loose.radii)
      sample->radii[i] = loose.radii[from];
  }
  return RHO_OK;
}

rho_status rho_thin_adaptively(const rho_sampling_request *request, const rho_point_cloud *cloud,
                               rho_run_result *result) {
  rho_context *context = request->context;
  rho_strata strata = {request};
  RHO_TRY(open_cloud(cloud, &strata));
  const rho_stratum *only = strata.items;
  const rho_bounds *bounds = &only->sampler.bounds;
  const double diagonal = sqrt(rho_squared_distance(bounds->low, bounds->high));
  /* Most clouds are scans of surfaces, and a count's first steps go by that. */
  rho_process process = {.axes = 2,
                         .widest_scale = diagonal / only->sampler.domain.least_radius,
                         .has_most_points = true};
  if (request->options->size_by == RHO_BY_COUNT) {
    process.most_points = (double)rho_count_distinct(&only->given);
    RHO_TRY(rho_reduce(context, RHO_SUM, &process.most_points, 1));
  }
  RHO_TRY(rho_sample_strata(&strata, process, result));
  rho_points given = only->given.points;
  rho_points_release(context, &given);
  RHO_TRY(rho_send_home(context, result));
  if (!strata.radius_varies)
    result->sample.radii = NULL;
  return sort_by_rows(context, &result->sample);
}
