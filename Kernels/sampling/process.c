#include "sampling/process.h"

#include "parallel/communication.h"

#include <float.h>
#include <inttypes.h>
#include <string.h>

/* By dimension: the share of space that balls of half the radius fill (Zhang and Torquato, "Precise
 * algorithm to generate random sequential addition of hard hyperspheres at saturation"). */
static const double PACKING[RHO_MOST_AXES + 1] = {0,      0.7476, 0.5471, 0.3841,
                                                  0.2601, 0.1708, 0.1093};

/* Where a region has no thickness no dart lands, no disk covers its cells, and they multiply for
 * ever. Below this share of hits, a thin part would take over 25,000 darts a point. */
static const double FEWEST_HITS = 1e-3, STEADY_GROWTH = 1.5, FEW_CELLS = 65536;

/* A count may be missed by this share, plus its root times this: the counts of two seeds differ by
 * about a quarter of the root. */
static const double COUNT_SHARE = 0.01, COUNT_SCATTER = 0.5;
/* So many runs after the first with too many points, the search ends. Faces in separate specks, and
 * points on a lattice, may never give a count that is near. */
enum { MOST_RUNS = 10 };

/* Its disks hold only their centres, and its square is still a number. */
static const double NO_SCALE = 1e-150;

double rho_saturated_density(int axes) {
  return PACKING[axes] * tgamma(0.5 * axes + 1) / pow(0.25 * RHO_PI, 0.5 * axes);
}

rho_status rho_check_resolution(rho_context *context, double radius, double farthest) {
  return 8 * DBL_EPSILON * (radius + farthest) <= 0.001 * radius
             ? RHO_OK
             : RHO_REFUSE(context, "A Radius of %g is too small for coordinates of %g to resolve.",
                          radius, farthest);
}

rho_status rho_check_for_stall(rho_context *context, rho_round_counts before, double cells,
                               double usual_cells) {
  if (before.cells > usual_cells + FEW_CELLS && cells > STEADY_GROWTH * before.cells &&
      before.accepted < FEWEST_HITS * before.darts)
    return RHO_REFUSE(
        context, "Input has parts with no thickness, where hardly a dart lands: faces that "
                 "cover each other in part with nothing between them, as where solids overlap, "
                 "or walls far thinner than Radius. Remove or thicken them.");
  return RHO_OK;
}

rho_status rho_record_round(rho_context *context, int dimension, rho_round_counts counts,
                            rho_round_records *rounds) {
  if (counts.cells > 0)
    RHO_PUSH(context, *rounds,
             (rho_round_record){dimension, (int64_t)counts.cells, (int64_t)counts.darts,
                                (int64_t)counts.accepted});
  return RHO_OK;
}

rho_status rho_gather_presets(const rho_sampling_request *request, int width,
                              rho_message_buffer *all) {
  rho_context *context = request->context;
  const rho_poisson_options *options = request->options;
  if (options->preset_count < 0 || (options->preset_count > 0 && !options->presets))
    return RHO_REFUSE(context, "The presets are missing, or their count is negative.");
  RHO_TRY(rho_gather(context, (size_t)width * sizeof(double), options->presets,
                     options->preset_count, all));
  for (int64_t i = 0; i < width * all->count; i++)
    if (!(fabs(((const double *)all->items)[i]) < 1e70))
      return RHO_REFUSE(context, "PresetPoints has points that are not finite.");
  return RHO_OK;
}

static double scale_for(const rho_process *process, double count) {
  /* Stopping well short of rounding keeps the order of a solid's triangles out of the radius. */
  double low = -64, high = 0.125;
  for (int step = 0; step < 20 && count > 1; step++) {
    const double middle = 0.5 * (low + high);
    if (process->expected_points(process->domain, process->widest_scale * exp2(middle)) > count)
      low = middle;
    else
      high = middle;
  }
  return process->widest_scale * exp2(high);
}

/* A run's scale and its count beyond the presets, as logarithms. The count is at least a half. */
typedef struct trial {
  double scale, count;
  bool is_made;
} trial;

/* `over` gave too many points and `under` too few; `runs` have been made. */
static double next_scale(const rho_process *process, trial over, trial under, double aim,
                         int runs) {
  if (over.is_made && under.is_made)
    return over.scale + (under.scale - over.scale) *
                            rho_clamp((over.count - aim) / (over.count - under.count), 0.1, 0.9);
  /* A thin domain's count answers less than its dimension says, so the steps lengthen. */
  const trial last = over.is_made ? over : under;
  const double boldness = over.is_made || last.count > 0 ? pow(1.5, runs - 1) : 0.5;
  return last.scale + rho_clamp(boldness * (last.count - aim) / process->axes, -2, 2);
}

static void warn_of_miss(const rho_process *process, double count) {
  rho_context *context = process->request->context;
  if (!process->request->options->exact_count)
    rho_warn(context,
             "No radius was found that gives about NumberOfPoints, so there are %.0f. "
             "ExactCount gives just so many.",
             count);
  else if (process->has_most_points)
    rho_warn(context,
             "No radius was found that gives about NumberOfPoints, so they are a random choice "
             "among %.0f, and leave gaps.",
             count);
}

/* Of a cloud, too few points will do if that is nearer. */
static trial best_miss(const rho_process *process, trial over, trial under, double aim) {
  const bool may_be_short =
      under.is_made && process->has_most_points && !process->request->options->exact_count;
  return may_be_short && aim - under.count < over.count - aim ? under : over;
}

/* Leaves in `result` a run that has from `least` to `most` points, if one is found. */
static rho_status run_to_count(const rho_process *process, double least, double most,
                               rho_run_result *result) {
  rho_context *context = process->request->context;
  const double middle = 0.5 * (least + most), presets = (double)process->presets,
               aim = log(rho_max(middle - presets, 0.5));
  char *start;
  RHO_NEW(context, start, 1);
  trial over = {0}, under = {0};
  double scale = log(scale_for(process, middle));
  for (int runs = 1, left = MOST_RUNS;; runs++) {
    RHO_TRY(process->run(process->domain, exp(scale), result));
    double count = (double)result->sample.count;
    RHO_TRY(rho_reduce(context, RHO_SUM, &count, 1));
    if ((count >= least && count <= most) || left == 0) {
      if (count > 2 * most - least || count < 2 * least - most)
        warn_of_miss(process, count);
      return RHO_OK;
    }
    *(count < least ? &under : &over) = (trial){scale, log(rho_max(count - presets, 0.5)), true};
    left -= over.is_made;
    scale = left == 0 ? best_miss(process, over, under, aim).scale
                      : next_scale(process, over, under, aim, runs);
    rho_release_newer(context, start);
    *result = (rho_run_result){0};
  }
}

/* Counts the points of this rank, and of all, that came before `time`. */
static rho_status count_before(rho_context *context, const rho_run_result *result, double time,
                               double *own, double *all) {
  int64_t count = 0;
  for (int64_t i = 0; i < result->sample.count; i++)
    count += result->times[i] < time;
  *all = *own = (double)count;
  return rho_reduce(context, RHO_SUM, all, 1);
}

static void move_row(void *array, size_t size, int64_t from, int64_t to) {
  if (array)
    memmove((char *)array + (size_t)to * size, (char *)array + (size_t)from * size, size);
}

static rho_status keep_earliest(const rho_process *process, rho_run_result *result) {
  rho_context *context = process->request->context;
  const double wanted = (double)process->request->options->count;
  /* All before `low` are wanted, and before `high` there are enough. They end as neighbours, with
   * only ties between them, unless exactly enough come before one. */
  double low = 0, high = 0x1p13, own, all = -1, own_ties, all_ties;
  for (double middle; all != wanted && (middle = 0.5 * (low + high)) > low && middle < high;) {
    RHO_TRY(count_before(context, result, middle, &own, &all));
    *(all <= wanted ? &low : &high) = middle;
  }
  RHO_TRY(count_before(context, result, low, &own, &all));
  RHO_TRY(count_before(context, result, high, &own_ties, &all_ties));
  own_ties -= own;
  rho_message_buffer ties;
  RHO_TRY(rho_gather(context, sizeof own_ties, &own_ties, 1, &ties));
  double missing = wanted - all;
  for (int rank = 0; rank < context->rank; rank++)
    missing -= ((const double *)ties.items)[rank];
  rho_sample *sample = &result->sample;
  int64_t kept = 0;
  for (int64_t i = 0; i < sample->count; i++)
    if (result->times[i] < low || (result->times[i] < high && missing-- > 0)) {
      move_row(sample->points, 3 * sizeof(double), i, kept);
      move_row(sample->coordinates, (size_t)process->axes * sizeof(double), i, kept);
      move_row(result->times, sizeof(double), i, kept);
      move_row(sample->radii, sizeof(double), i, kept);
      move_row(sample->triangles, sizeof(int64_t), i, kept++);
    }
  sample->count = kept;
  return RHO_OK;
}

static rho_status keep_all(const rho_process *process, rho_run_result *result) {
  const int64_t count = process->request->options->count;
  if ((double)count > process->most_points)
    rho_warn(process->request->context,
             "NumberOfPoints is %" PRId64
             ", but Input has only %.0f distinct points. All are kept.",
             count, process->most_points);
  RHO_TRY(process->run(process->domain, NO_SCALE, result));
  result->sample.radius = 0;
  return RHO_OK;
}

static rho_status run_by_count(const rho_process *process, rho_run_result *result) {
  rho_context *context = process->request->context;
  const rho_poisson_options *options = process->request->options;
  const double count = (double)options->count,
               slack = COUNT_SHARE * count + COUNT_SCATTER * sqrt(count);
  if (options->count < 1)
    return RHO_REFUSE(context, "NumberOfPoints is %" PRId64 "; it must be at least 1.",
                      options->count);
  if (options->count < process->presets)
    return RHO_REFUSE(context,
                      "NumberOfPoints is %" PRId64 ", but it includes the %" PRId64
                      " PresetPoints, which are all kept.",
                      options->count, process->presets);
  if (process->has_most_points && count >= process->most_points)
    return keep_all(process, result);
  if (options->exact_count) {
    RHO_TRY(run_to_count(process, count, count + 2 * slack, result));
    return keep_earliest(process, result);
  }
  return process->repeats ? run_to_count(process, count - slack, count + slack, result)
                          : process->run(process->domain, scale_for(process, count), result);
}

rho_status rho_run_process(const rho_process *process, rho_run_result *result) {
  rho_context *context = process->request->context;
  const rho_poisson_options *options = process->request->options;
  const double scale = process->radius_varies ? 1 : options->radius;
  RHO_TRY(rho_check_choice(context, "SizeBy", (int)options->size_by, RHO_BY_COUNT));
  const bool has_count = options->count != 0 && options->count != rho_poisson_defaults().count;
  rho_warn_if_unused(context, options->size_by != RHO_BY_COUNT && has_count, "NumberOfPoints",
                     "SizeBy is Radius");
  rho_warn_if_unused(context, options->size_by != RHO_BY_COUNT && options->exact_count,
                     "ExactCount", "SizeBy is Radius");
  rho_warn_if_unused(context, process->request->takes_smaller && !process->radius_varies,
                     "ConflictRule", "the radius does not vary");
  if (options->size_by == RHO_BY_COUNT)
    return run_by_count(process, result);
  if (!(scale > 1e-90 && scale < 1e90))
    return RHO_REFUSE(context, "Radius is %g; it must be positive and finite.", scale);
  return process->run(process->domain, scale, result);
}
