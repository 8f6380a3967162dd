/* The buckets that a domain meets, as runs of their numbers on the grid, distributed over ranks. */
#include "base/tasks.h"
#include "geometry/box.h"
#include "sampling/uniform/sampler.h"

typedef struct run {
  int64_t first, count;
  bool meets_boundary;
} run;
typedef RHO_LIST(run) runs;

/* So that a partition is a few milliseconds of work. */
static const int64_t BUCKETS_PER_PARTITION[RHO_MOST_AXES + 1] = {0, 0, 16384, 2048, 128, 4, 1};

/* A bound on its disks, cells and darts in three dimensions. */
enum { BYTES_PER_BUCKET_ON_DEVICE = 2048 };

rho_status rho_background_grid_lay_out(rho_context *context, rho_background_grid *grid) {
  for (int axis = 0; axis < grid->axes; axis++) {
    grid->counts[axis] = rho_max_index(rho_floor_index(grid->size[axis] / grid->radius), 1);
    grid->side[axis] = grid->size[axis] / (double)grid->counts[axis];
    grid->last[axis] = nextafter(grid->size[axis], 0);
    int i = axis; /* Ranks part the slowest axis, which is best the longest. */
    for (; i > 0 && grid->counts[grid->order[i - 1]] > grid->counts[axis]; i--)
      grid->order[i] = grid->order[i - 1];
    grid->order[i] = axis;
  }
  double stride = 1;
  grid->row_count = 1;
  for (int i = 0; i < grid->axes; i++) {
    const int axis = grid->order[i], known = grid->row_count;
    if (grid->counts[axis] == 1 && !grid->periodic)
      continue;
    for (int row = 0; row < 2 * known && stride > 1; row++)
      grid->rows[grid->row_count++] = grid->rows[row / 2] + (row % 2 ? stride : -stride);
    grid->strides[axis] = stride;
    grid->key_reach += stride;
    stride *= (double)grid->counts[axis] + 2;
  }
  for (int row = grid->row_count; row < rho_row_count(grid, grid->axes); row++)
    grid->rows[row] = -0x1p51;
  if (stride > 0x1p50)
    return RHO_REFUSE(
        context, "The domain's box holds %.3g cubes as wide as Radius; the limit is 1e15.", stride);
  return RHO_OK;
}

static double key_of(const rho_background_grid *grid, int64_t number) {
  double key = 0;
  for (int i = 0; i < grid->axes; i++) {
    const int axis = grid->order[i];
    key += grid->strides[axis] * (double)(number % grid->counts[axis] + 1);
    number /= grid->counts[axis];
  }
  return key;
}

/* The axes of `box` are in the grid's order. The slowest is halved first, so the runs rise. */
static rho_status find_runs(const rho_sampler *sampler, rho_box box, runs *found) {
  const rho_background_grid *grid = &sampler->grid;
  double corner[3] = {0}, size[3] = {0};
  rho_box whole = {{0}, {1, 1, 1}};
  int slowest = -1;
  for (int i = 0; i < grid->axes; i++) {
    const int axis = grid->order[i];
    corner[axis] = (double)box.low[i] * grid->side[axis];
    size[axis] = (double)rho_box_size(&box, i) * grid->side[axis];
    whole.high[i] = grid->counts[axis];
    slowest = rho_box_size(&box, i) > 1 ? i : slowest;
  }
  const rho_side side = rho_solid_side(sampler->solid, corner, size);
  if (side == RHO_OUTSIDE)
    return RHO_OK;
  if (side == RHO_ON_BOUNDARY && slowest >= 0) {
    rho_box upper = box;
    upper.low[slowest] = box.high[slowest] = (box.low[slowest] + box.high[slowest]) / 2;
    RHO_TRY(find_runs(sampler, box, found));
    return find_runs(sampler, upper, found);
  }
  const int64_t length = rho_box_size(&box, 0);
  box.high[0] = box.low[0] + 1;
  RHO_FOR_POINTS(row, box)
    RHO_PUSH(
        sampler->context, *found,
        (run){rho_box_offset(&whole, row[0], row[1], row[2]), length, side == RHO_ON_BOUNDARY});
  return rho_poll(sampler->context);
}

/* Goes through the buckets of the runs in their order. */
typedef struct reader {
  const run *at;
  int64_t before; /* the buckets in earlier runs */
} reader;

static int64_t number_at(reader *read, int64_t place) {
  while (place >= read->before + read->at->count)
    read->before += read->at++->count;
  return read->at->first + place - read->before;
}

static rho_status fill_partition(rho_sampler *sampler, reader *read, int64_t first, int64_t end,
                                 rho_partition *partition) {
  const rho_background_grid *grid = &sampler->grid;
  const int64_t each = (int64_t)sizeof(rho_bucket) + grid->axes,
                row_length = grid->counts[grid->order[0]];
  partition->cells = end - first;
  RHO_NEW(sampler->context, partition->stream, partition->stream_size = partition->cells * each);
  rho_bucket bucket = {.cells = 1};
  for (int64_t place = first, row_end = -1, last = -2; place < end; place++) {
    const int64_t number = number_at(read, place);
    if (number == last + 1 && number < row_end) {
      bucket.key += 1;
    } else {
      bucket.key = key_of(grid, number);
      row_end = number - number % row_length + row_length;
    }
    last = number;
    bucket.meets_boundary = read->at->meets_boundary;
    memcpy(partition->stream + (place - first) * each, &bucket, sizeof bucket);
  }
  partition->lowest_key = ((const rho_bucket *)partition->stream)->key;
  partition->highest_key = bucket.key;
  return rho_poll(sampler->context);
}

rho_status rho_distribute_buckets(rho_sampler *sampler) {
  rho_context *context = sampler->context;
  const rho_background_grid *grid = &sampler->grid;
  runs found = {0};
  rho_box box = {{0}, {1, 1, 1}};
  int64_t total = 1;
  for (int i = 0; i < grid->axes; i++)
    total *= grid->counts[i];
  for (int i = 0; i < grid->axes && sampler->solid; i++)
    box.high[i] = grid->counts[grid->order[i]];
  if (sampler->solid)
    RHO_TRY(find_runs(sampler, box, &found));
  else
    RHO_PUSH(context, found, (run){0, total, false});
  total = 0;
  for (int64_t i = 0; i < found.count; i++)
    total += found.items[i].count;
  RHO_PUSH(context, found, (run){0, INT64_MAX / 2, false});
  RHO_NEW(context, sampler->rank_keys, context->ranks + 1);
  reader read = {found.items};
  for (int rank = 0; rank <= context->ranks; rank++) {
    const int64_t first = rho_part_start(total, rank, context->ranks);
    sampler->rank_keys[rank] = first < total ? key_of(grid, number_at(&read, first)) : INFINITY;
  }
  const int64_t first = rho_part_start(total, context->rank, context->ranks),
                count = rho_part_start(total, context->rank + 1, context->ranks) - first;
  const int64_t each = context->on_device
                           ? rho_max_index(context->device_bytes / BYTES_PER_BUCKET_ON_DEVICE, 1)
                           : rho_clamp_index(count / (INT64_C(16) * context->threads), 1,
                                             BUCKETS_PER_PARTITION[grid->axes]);
  const int64_t partitions = sampler->partition_count = rho_divide_up(count, each);
  RHO_NEW(context, sampler->partitions, partitions + 1);
  read = (reader){found.items};
  for (int64_t i = 0; i < partitions; i++)
    RHO_TRY(fill_partition(sampler, &read, first + rho_part_start(count, i, partitions),
                           first + rho_part_start(count, i + 1, partitions),
                           &sampler->partitions[i]));
  sampler->partitions[partitions].lowest_key = INFINITY;
  rho_release(context, found.items);
  return RHO_OK;
}
