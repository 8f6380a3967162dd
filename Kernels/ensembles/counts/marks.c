#include "ensembles/counts/marks.h"

#include "base/tasks.h"

#include <string.h>

enum { POLL_EVERY = 1 << 12 };

typedef struct counting {
  const rho_placed_members *placed;
  const rho_field *field;
  rho_marker *marker;
  rho_member_weights weights;
  rho_accumulator *accumulator;
  int64_t *starts;
  rho_marks *marks; /* [threads] */
  double *rows;     /* [threads]: the weight, as often as a row of the grid has points */
} counting;

static rho_status clear_marks(const counting *job, int64_t member, rho_marks *marks) {
  const rho_placed_members *placed = job->placed;
  rho_bounds bounds = rho_no_bounds();
  for (int64_t i = job->starts[member]; i < job->starts[member + 1]; i++) {
    const rho_bounds own = rho_triangle_bounds(&placed->triangles.items[i]);
    rho_bounds_join(&bounds, &own);
  }
  for (int axis = 0; axis < 3; axis++) {
    const double spacing = job->field->spacing[axis], reach = placed->reach[axis],
                 offset = placed->offset[axis];
    marks->box.low[axis] = rho_floor_index((bounds.low[axis] + offset - reach) / spacing);
    marks->box.high[axis] = rho_ceil_index((bounds.high[axis] + offset + reach) / spacing) + 1;
  }
  marks->box = rho_box_overlap(&marks->box, &job->accumulator->whole);
  marks->row = rho_divide_up(rho_box_size(&marks->box, 0), 64);
  marks->words.count = marks->row * rho_box_size(&marks->box, 1) * rho_box_size(&marks->box, 2);
  RHO_RESERVE(job->accumulator->context, marks->words, marks->words.count + 1);
  memset(marks->words.items, 0, (size_t)marks->words.count * sizeof *marks->words.items);
  return RHO_OK;
}

/* The first place from `x` on whose bit differs from those of `unwanted`, or the row's end. */
static int64_t find_bit(const uint64_t *words, int64_t count, int64_t x, uint64_t unwanted) {
  uint64_t later = UINT64_MAX << (x & 63);
  for (int64_t word = x >> 6; word < count; word++, later = UINT64_MAX)
    if ((words[word] ^ unwanted) & later)
      return 64 * word + __builtin_ctzll((words[word] ^ unwanted) & later);
  return 64 * count;
}

static rho_status add_marks(const counting *job, const rho_marks *marks, double *weights) {
  int64_t count = 0;
  for (int64_t i = 0; job->weights == RHO_EQUAL && i < marks->words.count; i++)
    count += __builtin_popcountll(marks->words.items[i]);
  for (int64_t x = 0; x < rho_box_size(&marks->box, 0); x++)
    weights[x] = count > 0 ? 1 / (double)count : 1;
  const int64_t left = marks->box.low[0];
  const uint64_t *words = marks->words.items;
  for (int64_t z = marks->box.low[2]; z < marks->box.high[2]; z++)
    for (int64_t y = marks->box.low[1]; y < marks->box.high[1]; y++, words += marks->row)
      for (int64_t x = find_bit(words, marks->row, 0, 0); x < 64 * marks->row;) {
        const int64_t end = find_bit(words, marks->row, x, UINT64_MAX);
        RHO_TRY(rho_accumulator_add(job->accumulator, &(rho_view){weights},
                                    &(rho_box){{left + x, y, z}, {left + end, y + 1, z + 1}},
                                    false));
        x = find_bit(words, marks->row, end, 0);
      }
  return RHO_OK;
}

static rho_status count_member(void *data, int64_t member, int thread) {
  const counting *job = data;
  rho_marks *marks = &job->marks[thread];
  if (job->starts[member] == job->starts[member + 1])
    return RHO_OK;
  RHO_TRY(clear_marks(job, member, marks));
  for (int64_t i = job->starts[member]; i < job->starts[member + 1]; i++) {
    rho_triangle moved = job->placed->triangles.items[i];
    for (int k = 0; k < 9; k++)
      moved.vertices[k / 3][k % 3] += job->placed->offset[k % 3];
    job->marker(job->placed, job->field->spacing, &moved, marks);
    if (i % POLL_EVERY == 0)
      RHO_TRY(rho_poll(job->accumulator->context));
  }
  return add_marks(job, marks, job->rows + thread * job->field->dimensions[0]);
}

rho_status rho_count_marks(rho_placed_members *placed, const rho_field *field, rho_marker *marker,
                           rho_member_weights weights, rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  counting job = {placed, field, marker, weights, accumulator};
  RHO_TRY(rho_redistribute_by_member(context, &placed->triangles, &job.starts));
  RHO_NEW(context, job.marks, context->threads);
  RHO_NEW(context, job.rows, context->threads * field->dimensions[0]);
  return rho_run_tasks(context, placed->triangles.members, count_member, &job);
}
