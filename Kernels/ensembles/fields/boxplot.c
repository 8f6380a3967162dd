/* The epsilon inclusion depth of Chaves-de-Plaza and others, "Inclusion Depth for Contour
 * Ensembles". Its sums over pairs of members are sums of two fields over each member's set: the
 * number of sets that hold a point, and the sum of one over their sizes. */
#include "base/call.h"
#include "base/sort.h"
#include "base/tasks.h"
#include "ensembles/fields/level_sets.h"
#include "ensembles/quantiles.h"
#include "grid/grid.h"
#include "grid/pieces.h"
#include "parallel/communication.h"

#include <inttypes.h>
#include <string.h>

enum { COUNTS, INVERSES, FIELDS, PARTS = 256 };

/* Of the median's, for an outlier. Members that are all alike have a narrow fence. */
static const double LEAST_SHORTFALL = 2.5;

typedef struct ranking {
  rho_context *context;
  rho_level_sets sets;
  rho_box slab;
  uint64_t *is_missing;     /* [words]: in any member */
  uint64_t *is_counted;     /* [words]: all members have a value, and the point repeats no other */
  double *sizes, *inverses; /* [members] */
  double *sums;             /* [PARTS][FIELDS][members] */
} ranking;

void rho_boxplot_free(rho_boxplot *boxplot) {
  rho_free(boxplot->depths);
  rho_free(boxplot->standings);
  rho_free(boxplot->band);
  rho_free(boxplot->envelope);
  *boxplot = (rho_boxplot){0};
}

/* Gives the number of points that count, over all ranks. */
static rho_status choose_points(rho_context *context, const rho_box *once, ranking *job,
                                double *points) {
  const rho_level_sets *sets = &job->sets;
  uint64_t *in_any, *in_all;
  RHO_NEW(context, in_any, sets->words);
  RHO_NEW(context, in_all, sets->words);
  RHO_NEW(context, job->is_counted, sets->words);
  memset(in_all, 0xff, (size_t)sets->words * sizeof *in_all);
  for (int64_t member = 0; member < sets->members; member++)
    for (int64_t word = 0; word < sets->words; word++) {
      in_any[word] |= sets->missing[member * sets->words + word];
      in_all[word] &= sets->missing[member * sets->words + word];
    }
  rho_box rows = rho_box_overlap(&job->slab, once);
  const int64_t length = rho_box_size(&rows, 0);
  rows.high[0] = rho_min_index(rows.low[0] + 1, rows.high[0]);
  RHO_FOR_POINTS(row, rows)
    rho_set_bits(job->is_counted, rho_box_offset(&job->slab, row[0], row[1], row[2]),
                 rho_box_offset(&job->slab, row[0], row[1], row[2]) + length - 1);
  double found[2] = {0};
  for (int64_t word = 0; word < sets->words; word++) {
    job->is_counted[word] &= ~in_any[word];
    found[0] += __builtin_popcountll(job->is_counted[word]);
    found[1] += __builtin_popcountll(in_any[word] & ~in_all[word]);
  }
  job->is_missing = in_any;
  RHO_TRY(rho_reduce(context, RHO_SUM, found, 2));
  *points = found[0];
  if (found[0] == 0)
    return RHO_REFUSE(context,
                      "There is no point at which all members have a value that is not NaN.");
  if (found[1] > 0)
    rho_warn(context, "At %.0f points some members are NaN. Those points are left out for all.",
             found[1]);
  return RHO_OK;
}

static rho_status measure_member(void *data, int64_t member, int thread) {
  (void)thread;
  const ranking *job = data;
  const int64_t words = job->sets.words;
  job->sizes[member] = (double)RHO_SELECT(job->context, rho_count_bits)(
      job->sets.above + member * words, job->is_counted, words);
  return RHO_OK;
}

/* The parts do not depend on the threads, and so neither do the sums. */
static rho_status sum_part(void *data, int64_t part, int thread) {
  (void)thread;
  const ranking *job = data;
  const int64_t blocks = job->sets.words / RHO_BLOCK_WORDS;
  double field[RHO_BLOCK_POINTS];
  for (int64_t block = part; block < blocks; block += PARTS)
    for (int kind = 0; kind < FIELDS; kind++) {
      RHO_SELECT(job->context, rho_sum_bits)
      (&job->sets, job->sets.above, kind == COUNTS ? NULL : job->inverses, block, field);
      RHO_SELECT(job->context, rho_sum_over_sets)
      (&job->sets, job->is_counted, block, field,
       job->sums + (part * FIELDS + kind) * job->sets.members);
    }
  return RHO_OK;
}

/* An empty set lies in every other. */
static rho_status find_depths(rho_context *context, double points, double isovalue, ranking *job,
                              double *depths) {
  const int64_t members = job->sets.members;
  RHO_NEW(context, job->sizes, members);
  RHO_NEW(context, job->inverses, members);
  RHO_NEW(context, job->sums, PARTS * FIELDS * members);
  rho_stage(context, 0.83);
  RHO_TRY(rho_run_tasks(context, members, measure_member, job));
  RHO_TRY(rho_reduce(context, RHO_SUM, job->sizes, members));
  double empty = 0, full = 0;
  for (int64_t member = 0; member < members; member++) {
    job->inverses[member] = 1 / rho_max(job->sizes[member], 1);
    empty += job->sizes[member] == 0;
    full += job->sizes[member] == points;
  }
  if (empty + full == (double)members)
    return RHO_REFUSE(context,
                      "No member has a contour at the Isovalue of %g: %.0f are above it "
                      "everywhere, and %.0f nowhere.",
                      isovalue, full, empty);
  if (empty + full > 0)
    rho_warn(context, "%.0f of the %" PRId64 " members have no contour at the Isovalue of %g.",
             empty + full, members, isovalue);
  rho_stage(context, 1);
  RHO_TRY(rho_run_tasks(context, PARTS, sum_part, job));
  for (int64_t i = FIELDS * members; i < PARTS * FIELDS * members; i++)
    job->sums[i % (FIELDS * members)] += job->sums[i];
  RHO_TRY(rho_reduce(context, RHO_SUM, job->sums, FIELDS * members));
  for (int64_t member = 0; member < members; member++) {
    const double inside = job->sizes[member] > 0
                              ? job->sums[COUNTS * members + member] / job->sizes[member]
                              : (double)members,
                 around = job->sums[INVERSES * members + member] + empty;
    depths[member] =
        rho_clamp(rho_min(inside, around) - 1, 0, (double)members - 1) / (double)members;
  }
  return RHO_OK;
}

/* Depths are rounded, so that the order of the sums breaks no tie. The lower member wins one. */
static rho_status rank_members(rho_context *context, rho_boxplot *boxplot) {
  const int64_t members = boxplot->member_count;
  const double steps = 0x1p32, deepest = round(steps * ((double)(members - 1) / (double)members));
  rho_entries order = {0};
  float *shortfalls;
  RHO_NEW(context, shortfalls, members);
  for (int64_t member = 0; member < members; member++) {
    const double depth = round(steps * boxplot->depths[member]);
    shortfalls[member] = (float)log((deepest + 1) / (depth + 1));
    RHO_PUSH(context, order, (rho_entry){(uint64_t)(deepest - depth), member});
  }
  RHO_TRY(rho_sort(context, &order));
  const double limit = rho_max(rho_outer_fence(shortfalls, members),
                               LEAST_SHORTFALL * rho_quantile(shortfalls, members, 0.5));
  for (int64_t place = 0; place < order.count; place++) {
    const int64_t member = order.items[place].value;
    boxplot->median = place == 0 ? member : boxplot->median;
    boxplot->standings[member] = 2 * place < members          ? RHO_DEEP
                                 : shortfalls[member] > limit ? RHO_OUTLIER
                                                              : RHO_SHALLOW;
  }
  return RHO_OK;
}

/* The union less the intersection of the members that stand no worse than `last`. */
static rho_status find_band(rho_context *context, const ranking *job, const rho_boxplot *boxplot,
                            rho_standing last, uint8_t **band) {
  const rho_level_sets *sets = &job->sets;
  const uint64_t *median = sets->above + boxplot->median * sets->words;
  const rho_box own = rho_field_box(&boxplot->grid);
  uint64_t *differs;
  uint8_t *flags;
  RHO_NEW(context, differs, sets->words);
  RHO_NEW(context, flags, sets->points);
  RHO_NEW_RESULT(context, *band, (int64_t)rho_box_volume(&own));
  for (int64_t member = 0; member < sets->members; member++)
    for (int64_t word = 0; word < sets->words && boxplot->standings[member] <= last; word++)
      differs[word] |= sets->above[member * sets->words + word] ^ median[word];
  for (int64_t word = 0; word < sets->words; word++)
    for (uint64_t rest = differs[word] & ~job->is_missing[word]; rest; rest &= rest - 1)
      flags[64 * word + __builtin_ctzll(rest)] = 1;
  return rho_move_points(context, 1, &job->slab, flags, &own, *band);
}

static rho_status make_boxplot(rho_context *context, const rho_field_ensemble *ensemble,
                               const int64_t *extent, rho_boxplot *boxplot) {
  rho_field_members members;
  RHO_TRY(rho_field_members_open(context, ensemble, &members));
  *boxplot = (rho_boxplot){ensemble->member_count, .grid = members.grid.points};
  const int64_t *size = members.grid.points.dimensions;
  ranking job = {context, .slab = rho_slab_of(context, rho_field_box(&members.grid.points),
                                              size[2] > size[1] ? 2 : 1)};
  RHO_TRY(rho_choose_extent(context, extent, 2, &boxplot->grid));
  RHO_TRY(rho_require_memory(context, 3 * rho_box_volume(&job.slab), "The sums over the members"));
  RHO_TRY(rho_level_sets_read(context, &members, &job.slab, &job.sets));
  RHO_NEW_RESULT(context, boxplot->depths, boxplot->member_count);
  RHO_NEW_RESULT(context, boxplot->standings, boxplot->member_count);
  double points = 0;
  RHO_TRY(choose_points(context, &members.once, &job, &points));
  RHO_TRY(find_depths(context, points, ensemble->isovalue, &job, boxplot->depths));
  RHO_TRY(rank_members(context, boxplot));
  if (job.sizes[boxplot->median] == 0 || job.sizes[boxplot->median] == points)
    rho_warn(context, "The median is one of them, so the boxplot says little. For a rare event, "
                      "map its probability.");
  RHO_TRY(find_band(context, &job, boxplot, RHO_DEEP, &boxplot->band));
  return find_band(context, &job, boxplot, RHO_SHALLOW, &boxplot->envelope);
}

rho_status rho_contour_boxplot(rho_context *context, const rho_field_ensemble *ensemble,
                               const int64_t *extent, rho_boxplot *boxplot) {
  rho_begin(context);
  make_boxplot(context, ensemble, extent, boxplot);
  return rho_end_with(context, boxplot, sizeof *boxplot);
}
