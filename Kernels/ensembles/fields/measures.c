/* Shares of the members at each point, or in each cell. */
#include "base/call.h"
#include "base/tasks.h"
#include "ensembles/fields/level_sets.h"
#include "grid/grid.h"
#include "parallel/communication.h"

typedef struct measuring {
  rho_context *context;
  rho_measure measure;
  rho_level_sets sets;
  rho_box box;    /* of the sets */
  double *shares; /* over it, in whole blocks */
  int corner_count;
  int64_t corners[8]; /* from a cell's first corner to each, in points */
  double *partial;    /* [threads]: the blocks in which only some members lack a value */
} measuring;

/* The 64 bits from any one on. */
static uint64_t bits_from(const uint64_t *words, int64_t count, int64_t first) {
  const int64_t word = first >> 6, shift = first & 63;
  const uint64_t low = word < count ? words[word] : 0,
                 high = word + 1 < count ? words[word + 1] : 0;
  return low >> shift | (shift ? high << (64 - shift) : 0);
}

/* Each bit then tells of the cell that starts at its point. It depends on no earlier one. */
static rho_status cross_cells(void *data, int64_t member, int thread) {
  (void)thread;
  const measuring *job = data;
  const int64_t words = job->sets.words;
  uint64_t *above = job->sets.above + member * words, *missing = job->sets.missing + member * words;
  for (int64_t word = 0; word < words; word++) {
    uint64_t any = 0, all = UINT64_MAX, lacking = 0;
    for (int corner = 0; corner < job->corner_count; corner++) {
      const uint64_t bits = bits_from(above, words, 64 * word + job->corners[corner]);
      any |= bits;
      all &= bits;
      lacking |= bits_from(missing, words, 64 * word + job->corners[corner]);
    }
    above[word] = any & ~all & ~lacking;
    missing[word] = lacking;
  }
  return RHO_OK;
}

static double fuzzy(double above, double others) {
  return above == 0 ? -others : others == 0 ? above : above / others - others / above;
}

static rho_status measure_block(void *data, int64_t block, int thread) {
  const measuring *job = data;
  double *shares = job->shares + block * RHO_BLOCK_POINTS, missing[RHO_BLOCK_POINTS];
  rho_bit_sum_function *sum_bits = RHO_SELECT(job->context, rho_sum_bits);
  sum_bits(&job->sets, job->sets.above, NULL, block, shares);
  sum_bits(&job->sets, job->sets.missing, NULL, block, missing);
  bool is_partial = false;
  for (int64_t i = 0; i < RHO_BLOCK_POINTS; i++) {
    const double present = (double)job->sets.members - missing[i];
    is_partial |= missing[i] > 0 && present > 0;
    shares[i] = present == 0                ? NAN
                : job->measure == RHO_FUZZY ? fuzzy(shares[i], present - shares[i])
                                            : shares[i] / present;
  }
  job->partial[thread] += is_partial;
  return RHO_OK;
}

/* A flat axis has one cell, which has no thickness. */
static rho_field cells_of(rho_field closed) {
  for (int axis = 0; axis < 3; axis++) {
    if (closed.dimensions[axis] == 1)
      continue;
    closed.dimensions[axis]--;
    closed.extent[2 * axis + 1]--;
    for (int row = 0; row < 3; row++)
      closed.origin[row] += 0.5 * closed.direction[3 * row + axis] * closed.spacing[axis];
  }
  return closed;
}

static void take_corners(const rho_field *closed, measuring *job) {
  job->corner_count = 1;
  for (int64_t axis = 0, step = 1; axis < 3; step *= rho_box_size(&job->box, (int)axis++)) {
    if (closed->dimensions[axis] == 1)
      continue;
    job->box.high[axis]++;
    for (int corner = 0; corner < job->corner_count; corner++)
      job->corners[job->corner_count + corner] = job->corners[corner] + step;
    job->corner_count *= 2;
  }
}

static rho_status measure_members(rho_context *context, const rho_field_ensemble *ensemble,
                                  rho_measure measure, const int64_t *extent, rho_type precision,
                                  rho_field *field) {
  RHO_TRY(rho_check_choice(context, "Measure", (int)measure, RHO_FUZZY));
  RHO_TRY(rho_check_choice(context, "OutputPrecision", (int)precision, RHO_FLOAT));
  if (measure == RHO_PROXIMITY)
    return RHO_REFUSE(
        context,
        "Measure is Proximity, which takes surfaces or curves, but the members are fields. "
        "Contour them first, or choose another Measure.");
  rho_field_members members;
  RHO_TRY(rho_field_members_open(context, ensemble, &members));
  *field = measure == RHO_LEVEL_CROSSING ? cells_of(members.grid.closed) : members.grid.points;
  field->type = precision;
  RHO_TRY(rho_choose_extent(context, extent, 3 * sizeof(double), field));
  const rho_box own = rho_field_box(field);
  measuring job = {context, measure, .box = own};
  if (measure == RHO_LEVEL_CROSSING && !rho_box_is_empty(&own))
    take_corners(&members.grid.closed, &job);
  RHO_TRY(rho_level_sets_read(context, &members, &job.box, &job.sets));
  double has_any = 0;
  for (int64_t i = 0; i < job.sets.members * job.sets.words && has_any == 0; i++)
    has_any = job.sets.above[i] != 0;
  RHO_TRY(rho_reduce(context, RHO_MAX, &has_any, 1));
  if (has_any == 0)
    rho_warn(context, "No member is above the Isovalue of %g anywhere.", ensemble->isovalue);
  rho_stage(context, 0.9);
  RHO_TRY(rho_run_tasks(context, job.corner_count > 0 ? job.sets.members : 0, cross_cells, &job));
  RHO_NEW(context, job.shares, 64 * job.sets.words);
  RHO_NEW(context, job.partial, context->threads);
  rho_stage(context, 1);
  RHO_TRY(rho_run_tasks(context, job.sets.words / RHO_BLOCK_WORDS, measure_block, &job));
  RHO_TRY(rho_sum_over_threads(context, job.partial, 1));
  if (job.partial[0] > 0)
    rho_warn(
        context,
        "Some members are NaN where others have values. There, only those others are counted.");
  int64_t count = 0;
  RHO_FOR_POINTS(at, own)
    job.shares[count++] = job.shares[rho_box_offset(&job.box, at[0], at[1], at[2])];
  return rho_finish_values(context, job.shares, count, 1, precision, &field->values);
}

rho_status rho_field_probability(rho_context *context, const rho_field_ensemble *ensemble,
                                 rho_measure measure, const int64_t *extent, rho_type precision,
                                 rho_field *probability) {
  rho_begin(context);
  measure_members(context, ensemble, measure, extent, precision, probability);
  return rho_end_with(context, probability, sizeof *probability);
}
