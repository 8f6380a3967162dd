/* The buckets that a domain meets, as runs of their numbers on the grid, distributed over ranks. */
#include "base/random.h"
#include "base/tasks.h"
#include "parallel/communication.h"
#include "sampling/uniform/sampler.h"

typedef struct run {
  int64_t first, count;
  bool meets_boundary;
} run;
typedef RHO_LIST(run) runs;

/* So that a partition is a few milliseconds of work. */
static const int64_t BUCKETS_PER_PARTITION[RHO_MOST_AXES + 1] = {0, 0, 16384, 2048, 256, 128, 8};

/* A bound on its disks, cells and darts in three dimensions. */
enum { BYTES_PER_BUCKET_ON_DEVICE = 2048 };

rho_status rho_background_grid_lay_out(rho_context *context, rho_background_grid *grid) {
  for (int axis = 0; axis < grid->axes; axis++) {
    grid->counts[axis] = rho_max_index(rho_floor_index(grid->size[axis] / grid->radius), 1);
    grid->side[axis] = grid->size[axis] / (double)grid->counts[axis];
    grid->last[axis] = nextafter(grid->size[axis], 0);
    int i = axis; /* Ranks part the slowest axes, which are best the longest. */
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

static rho_status push_rows(const rho_sampler *sampler, rho_box box, bool meets_boundary,
                            runs *found) {
  const rho_bucket_owners *owners = &sampler->owners;
  const int64_t length = rho_box_size(&box, 0) * owners->unit_size;
  box.high[0] = box.low[0] + 1;
  RHO_FOR_POINTS(row, box)
    RHO_PUSH(sampler->context, *found,
             (run){rho_box_offset(&owners->units, row[0], row[1], row[2]) * owners->unit_size,
                   length, meets_boundary});
  return rho_poll(sampler->context);
}

/* The domain's buckets in a box of units. Its slowest axis is halved first, so the runs rise. */
static rho_status list_runs(const rho_sampler *sampler, rho_box box, runs *found) {
  const rho_background_grid *grid = &sampler->grid;
  if (rho_box_is_empty(&box))
    return RHO_OK;
  if (!rho_has_boundary(sampler))
    return push_rows(sampler, box, false, found);
  double corner[RHO_MOST_AXES] = {0}, size[RHO_MOST_AXES];
  memcpy(size, grid->size, sizeof size);
  int slowest = -1;
  for (int i = 0; i < 3 && sampler->owners.axes[i] >= 0; i++) {
    const int axis = sampler->owners.axes[i];
    corner[axis] = (double)box.low[i] * grid->side[axis];
    size[axis] = (double)rho_box_size(&box, i) * grid->side[axis];
    slowest = rho_box_size(&box, i) > 1 ? i : slowest;
  }
  const rho_side side = rho_side_of_cell(sampler, corner, size);
  if (side == RHO_ON_BOUNDARY && slowest >= 0) {
    rho_box upper = box;
    upper.low[slowest] = box.high[slowest] = (box.low[slowest] + box.high[slowest]) / 2;
    RHO_TRY(list_runs(sampler, box, found));
    return list_runs(sampler, upper, found);
  }
  return side == RHO_OUTSIDE ? RHO_OK : push_rows(sampler, box, side == RHO_ON_BOUNDARY, found);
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
      bucket.key = rho_bucket_key(grid, number);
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

static int64_t count_buckets(const runs *found) {
  int64_t count = 0;
  for (int64_t i = 0; i < found->count; i++)
    count += found->items[i].count;
  return count;
}

/* Before there are blocks, each rank surveys some planes. */
typedef struct survey {
  const rho_sampler *sampler;
  runs found;
  double units; /* of all ranks */
} survey;

static rho_status draw_units(const void *data, double size, rho_weighted_points *sample) {
  const survey *own = data;
  rho_context *context = own->sampler->context;
  const rho_bucket_owners *owners = &own->sampler->owners;
  const int64_t units = count_buckets(&own->found) / owners->unit_size;
  const double stride = rho_max(own->units / size, 1);
  reader read = {own->found.items};
  for (int64_t step = 0;; step++) {
    double jitter[2];
    rho_random_pair((uint64_t)size, (uint64_t)step, (uint64_t)context->rank, jitter);
    const int64_t unit = (int64_t)(((double)step + jitter[0]) * stride);
    if (unit >= units)
      return RHO_OK;
    rho_weighted_point point = {.weight = 1};
    rho_unit_point(owners, number_at(&read, unit * owners->unit_size) / owners->unit_size, point.x);
    RHO_PUSH(context, *sample, point);
  }
}

static rho_status choose_owners(rho_sampler *sampler) {
  rho_context *context = sampler->context;
  rho_bucket_owners *owners = &sampler->owners;
  *owners = rho_bucket_units(&sampler->grid);
  survey own = {sampler};
  const int slowest = owners->axes[2] < 0 ? 1 : 2;
  const rho_range planes = rho_context_part(context, owners->units.high[slowest]);
  rho_box slab = owners->units;
  slab.low[slowest] = planes.first;
  slab.high[slowest] = planes.end;
  if (context->ranks > 1)
    RHO_TRY(list_runs(sampler, slab, &own.found));
  own.units = (double)count_buckets(&own.found) / (double)owners->unit_size;
  RHO_TRY(rho_reduce(context, RHO_SUM, &own.units, 1));
  RHO_TRY(rho_blocks_balance(context, &(rho_work){draw_units, NULL, &own}, &owners->blocks));
  rho_release(context, own.found.items);
  return RHO_OK;
}

static rho_status find_own_runs(const rho_sampler *sampler, runs *own) {
  rho_context *context = sampler->context;
  const rho_bucket_owners *owners = &sampler->owners;
  rho_box box;
  for (int k = 0; k < 3; k++) {
    box.low[k] = rho_floor_index(owners->blocks.own.low[k]);
    box.high[k] = rho_floor_index(owners->blocks.own.high[k]) + 1;
  }
  runs near = {0};
  RHO_TRY(
      list_runs(sampler, rho_box_overlap(&box, &owners->units), context->ranks == 1 ? own : &near));
  for (const run *some = near.items; some && some < near.items + near.count; some++)
    for (int64_t number = some->first, next = -1; number < some->first + some->count;
         number += owners->unit_size) {
      double point[3];
      rho_unit_point(owners, number / owners->unit_size, point);
      if (rho_block_of(&owners->blocks, point) != context->rank)
        continue;
      if (number != next)
        RHO_PUSH(context, *own, (run){number, 0, some->meets_boundary});
      own->items[own->count - 1].count += owners->unit_size;
      next = number + owners->unit_size;
    }
  rho_release(context, near.items);
  return RHO_OK;
}

rho_status rho_distribute_buckets(rho_sampler *sampler) {
  rho_context *context = sampler->context;
  const rho_background_grid *grid = &sampler->grid;
  runs found = {0};
  RHO_TRY(choose_owners(sampler));
  RHO_TRY(find_own_runs(sampler, &found));
  const int64_t count = count_buckets(&found);
  const int64_t each =
      sampler->is_on_device
          ? rho_max_index(context->device_bytes / context->threads / BYTES_PER_BUCKET_ON_DEVICE, 1)
          : rho_clamp_index(count / (INT64_C(16) * context->threads), 1,
                            BUCKETS_PER_PARTITION[grid->axes]);
  const int64_t partitions = sampler->partition_count = rho_divide_up(count, each);
  RHO_NEW(context, sampler->partitions, partitions + 1);
  reader read = {found.items};
  for (int64_t i = 0; i < partitions; i++)
    RHO_TRY(fill_partition(sampler, &read, rho_part_start(count, i, partitions),
                           rho_part_start(count, i + 1, partitions), &sampler->partitions[i]));
  sampler->partitions[partitions].lowest_key = INFINITY;
  rho_release(context, found.items);
  return RHO_OK;
}
