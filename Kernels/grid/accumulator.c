#include "grid/accumulator.h"

#include "base/invariants.h"
#include "base/memory.h"

#include <string.h>

/* Many more locks than threads, and a stride that has no factor in common with their number. */
enum { LOCKS = 1024, LOCKS_PER_LAYER = 37 };

/* The largest part of `box` that lies on one side of `other`. */
static rho_box keep_clear_of(const rho_box *box, const rho_box *other) {
  const rho_box both = rho_box_overlap(box, other);
  if (rho_box_is_empty(&both))
    return *box;
  rho_box largest = {0};
  for (int axis = 0; axis < 3; axis++) {
    rho_box sides[2] = {*box, *box};
    sides[0].high[axis] = both.low[axis];
    sides[1].low[axis] = both.high[axis];
    for (int i = 0; i < 2; i++)
      largest = rho_box_volume(&sides[i]) > rho_box_volume(&largest) ? sides[i] : largest;
  }
  return largest;
}

rho_status rho_accumulator_open(rho_context *context, const int64_t size[3],
                                const bool collapsed[3], const rho_box *own, int channels,
                                rho_accumulator *accumulator) {
  *accumulator = (rho_accumulator){
      .context = context, .channels = channels, .own = *own, .unshared = *own, .is_blank = true};
  int64_t points[3];
  for (int axis = 0; axis < 3; axis++) {
    accumulator->whole.high[axis] = size[axis];
    accumulator->collapsed[axis] = collapsed[axis];
    points[axis] = collapsed[axis] ? 1 : size[axis];
  }
  RHO_NEW(context, accumulator->sums, channels);
  for (int channel = 0; channel < channels; channel++)
    RHO_NEW(context, accumulator->sums[channel], (int64_t)rho_box_volume(own));
  RHO_NEW(context, accumulator->locks, LOCKS);
  RHO_TRY(rho_gather(context, sizeof *own, own, 1, &accumulator->owners));
  for (int rank = 0; rank < context->ranks; rank++)
    if (rank != context->rank)
      accumulator->unshared =
          keep_clear_of(&accumulator->unshared, (const rho_box *)accumulator->owners.items + rank);
  return rho_remote_bricks_open(context, points, accumulator->owners.items, channels,
                                &accumulator->bricks);
}

static rho_status keep_for_others(rho_accumulator *accumulator, int channel, const double *row,
                                  const rho_box *line) {
  const int64_t low = line->low[0], high = line->high[0], y = line->low[1], z = line->low[2];
  const rho_box spared = rho_box_overlap(line, &accumulator->unshared);
  if (rho_box_is_empty(&spared))
    return rho_remote_bricks_add(&accumulator->bricks, channel, row, low, high, y, z);
  RHO_TRY(rho_remote_bricks_add(&accumulator->bricks, channel, row, low, spared.low[0], y, z));
  return rho_remote_bricks_add(&accumulator->bricks, channel, row + (spared.high[0] - low),
                               spared.high[0], high, y, z);
}

static rho_status add_to_grid(rho_accumulator *accumulator, int channel, const double *row,
                              int64_t low, int64_t high, int64_t y, int64_t z) {
  const rho_box line = {{low, y, z}, {high, y + 1, z + 1}},
                part = rho_box_overlap(&line, &accumulator->own);
  if (accumulator->bricks.rows && !rho_box_holds(&accumulator->unshared, &line))
    RHO_TRY(keep_for_others(accumulator, channel, row, &line));
  if (rho_box_is_empty(&part))
    return RHO_OK;
  double *to = accumulator->sums[channel] + rho_box_offset(&accumulator->own, part.low[0], y, z);
  /* Rows are too short for the processor to foresee the next ones. */
  for (int64_t x = 0; x < rho_box_size(&part, 0) && y + 2 < accumulator->own.high[1]; x += 8)
    __builtin_prefetch(to + 2 * rho_box_size(&accumulator->own, 0) + x, 1);
  rho_add_row(to, row + (part.low[0] - low), rho_box_size(&part, 0));
  return RHO_OK;
}

static rho_status add_view_row(rho_accumulator *accumulator, int channel, const double *row,
                               const rho_box *box, int64_t y, int64_t z, long double *total) {
  const int64_t low = box->low[0], count = rho_box_size(box, 0);
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
  for (int64_t i = 0; i < count; i++)
    sum += row[i];
  if (sum == 0 && rho_row_is_blank(row, count))
    return RHO_OK;
  if (channel == 0)
    *total += sum;
  const int64_t accumulator_y = accumulator->collapsed[1] ? 0 : y;
  return accumulator->collapsed[0]
             ? add_to_grid(accumulator, channel, &sum, 0, 1, accumulator_y, z)
             : add_to_grid(accumulator, channel, row, low, low + count, accumulator_y, z);
}

/* A lock guards one row of bricks. */
rho_status rho_accumulator_add(rho_accumulator *accumulator, const rho_view *view,
                               const rho_box *box, bool wipe) {
  RHO_ASSERT(rho_box_is_empty(box) || rho_box_holds(&accumulator->whole, box));
  const int64_t *step = accumulator->bricks.size;
  rho_status status = RHO_OK;
  long double total = 0;
  for (int64_t z = box->low[2]; z < box->high[2]; z++)
    for (int64_t y = box->low[1]; y < box->high[1] && status == RHO_OK;) {
      const int64_t band = y / step[1], end = rho_min_index((band + 1) * step[1], box->high[1]);
      const int64_t brick_row =
          z / step[2] * LOCKS_PER_LAYER + (accumulator->collapsed[1] ? 0 : band);
      rho_spin_lock *lock = &accumulator->locks[brick_row % LOCKS];
      rho_lock(lock);
      for (; y < end; y++)
        for (int channel = 0; channel < accumulator->channels && status == RHO_OK; channel++) {
          double *row =
              rho_view_row(view, y - box->low[1], z - box->low[2]) + channel * view->channel;
          status = add_view_row(accumulator, channel, row, box, y, z, &total);
          if (wipe)
            memset(row, 0, (size_t)rho_box_size(box, 0) * sizeof *row);
        }
      rho_unlock(lock);
    }
#pragma omp critical(rho_accumulator_total)
  {
    accumulator->total += total;
    accumulator->is_blank = false;
  }
  return status;
}

rho_status rho_accumulator_receive(void *accumulator, const rho_view *view, const rho_box *box) {
  return rho_accumulator_add(accumulator, view, box, false);
}

rho_status rho_accumulator_flush(rho_accumulator *accumulator) {
  if (!accumulator->bricks.rows)
    return RHO_OK;
  accumulator->is_blank = false;
  return rho_remote_bricks_send(&accumulator->bricks, accumulator->sums);
}

rho_status rho_accumulator_close(rho_accumulator *accumulator, double *total) {
  *total = (double)accumulator->total;
  RHO_TRY(rho_accumulator_flush(accumulator));
  return rho_reduce(accumulator->context, RHO_SUM, total, 1);
}
