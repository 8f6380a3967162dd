/* A sigma for each axis. The members are measured in their own box, their areas too, so that no
 * axis' unit matters. One count of pairs serves all kernels that are nearly round where it is made,
 * so it is made again where the best one so far is round. */
#include "base/memory.h"
#include "ensembles/bandwidth/lscv.h"
#include "geometry/box.h"

enum {
  BINS = RHO_AXIS_BINS,
  MOST_COUNTS = 4,
  MOST_SWEEPS = 40,
  TABLE_STEPS = 4,
  TABLE_OCTAVES = 2
};
static const double NEARLY_ROUND = 1.5, SETTLED = 0.003;
/* The first two are shares of an axis' side. The last is one of the diagonal, which the histogram's
 * first bin allows. */
static const double FIRST_SIGMA = 0.05, WIDEST = 0.5, NARROWEST = 0x1p-13;

/* Lengths are in diagonals of the box in which the pairs were counted. */
typedef struct search {
  const rho_pair_masses *histogram;
  double squares[BINS];
  bool is_varied[3];
  int axes, first_axis; /* that are */
  double narrowest[3], widest[3];
  rho_minimum best[3];
} search;

/* Sums over the other axes, with their sigmas times `factor`. Returns what their norms add. */
static double sum_across(const search *own, int along, double factor,
                         rho_pair_masses masses[BINS]) {
  double wide[3][BINS], norm = 1;
  for (int axis = 0; axis < 3; axis++) {
    const bool is_summed = axis != along && own->is_varied[axis];
    const double sigma = factor * own->best[axis].sigma;
    for (int bin = 0; bin < BINS; bin++)
      wide[axis][bin] =
          is_summed ? exp(rho_max(-own->squares[bin] / (4 * sigma * sigma), -100)) : 1;
    norm /= is_summed ? sqrt(2 * RHO_PI) * sigma : 1;
  }
  memset(masses, 0, BINS * sizeof *masses);
  const rho_box all = {{0}, {BINS, BINS, BINS}};
  rho_box filled = all;
  for (int axis = 0; axis < 3; axis++)
    filled.high[axis] = own->is_varied[axis] ? BINS : 1;
  RHO_FOR_POINTS(at, filled) {
    const rho_pair_masses *bin = own->histogram + rho_box_offset(&all, at[0], at[1], at[2]);
    const double weight = wide[0][at[0]] * wide[1][at[1]] * wide[2][at[2]];
    masses[at[along]].all += weight * bin->all;
    masses[at[along]].left_out += weight * weight * bin->left_out;
  }
  return norm;
}

/* Along one axis, for the others' present sigmas. Returns the score. */
static double minimise_along(int axis, search *own) {
  rho_pair_masses masses[BINS];
  const double norm = sum_across(own, axis, 1, masses);
  const rho_score_curve curve = {masses, own->squares, BINS, own->axes, 1};
  own->best[axis] = rho_minimise_score(&curve, own->narrowest[axis], own->widest[axis]);
  return norm * rho_score(&curve, own->best[axis].sigma);
}

/* The score can have several minima, so the other two axes are scanned by octaves first. */
static void scan(search *own) {
  rho_box octaves = {{0}, {1, 1, 1}};
  for (int axis = own->first_axis + 1; axis < 3; axis++)
    if (own->is_varied[axis])
      octaves.high[axis] +=
          rho_ceil_index(rho_max(log2(own->widest[axis] / own->narrowest[axis]), 0));
  search trial = *own;
  double lowest = minimise_along(own->first_axis, own);
  RHO_FOR_POINTS(octave, octaves) {
    for (int axis = 0; axis < 3; axis++)
      trial.best[axis].sigma =
          rho_max(ldexp(own->widest[axis], -(int)octave[axis]), own->narrowest[axis]);
    const double score = minimise_along(own->first_axis, &trial);
    if (score < lowest)
      *own = trial;
    lowest = rho_min(score, lowest);
  }
}

static double minimise(void *data, const rho_pair_masses *histogram) {
  search *own = data;
  own->histogram = histogram;
  scan(own);
  double change = 1;
  for (int sweep = 0; sweep < MOST_SWEEPS && change > SETTLED; sweep++) {
    change = 0;
    for (int axis = 0; axis < 3; axis++) {
      const double before = own->best[axis].sigma;
      if (!own->is_varied[axis])
        continue;
      minimise_along(axis, own);
      change = rho_max(fabs(log(own->best[axis].sigma / before)), change);
    }
  }
  double widest = 0;
  for (int axis = 0; axis < 3; axis++)
    widest = own->is_varied[axis] ? rho_max(own->best[axis].sigma, widest) : widest;
  return widest;
}

/* Scores the chosen kernel at several sizes that the search allows. `units` has each axis' length
 * of the search's 1. Gives the geometric mean of its sigmas. */
static rho_status tabulate(rho_context *context, const search *own, const double units[3],
                           double *mean, rho_surface_result *result) {
  const int along = own->first_axis, last = TABLE_STEPS * TABLE_OCTAVES;
  double volume = 1, product = 1, least_factor = 0;
  for (int axis = 0; axis < 3; axis++) {
    if (!own->is_varied[axis])
      continue;
    volume *= units[axis];
    product *= units[axis] * own->best[axis].sigma;
    least_factor = rho_max(own->narrowest[axis] / own->best[axis].sigma, least_factor);
  }
  *mean = pow(product, 1.0 / own->axes);
  RHO_NEW_RESULT(context, result->bandwidths, 2 * last + 1);
  RHO_NEW_RESULT(context, result->scores, 2 * last + 1);
  for (int step = -last; step <= last; step++) {
    const double factor = exp2((double)step / TABLE_STEPS);
    if (factor < least_factor)
      continue;
    rho_pair_masses masses[BINS];
    const double norm = sum_across(own, along, factor, masses);
    result->bandwidths[result->score_count] = factor * *mean;
    result->scores[result->score_count++] =
        norm / volume *
        rho_score(&(rho_score_curve){masses, own->squares, BINS, own->axes, 1},
                  factor * own->best[along].sigma);
  }
  return RHO_OK;
}

static void warn_of_ends(rho_context *context, const search *own, const double sigmas[3]) {
  static const char *const AXES[] = {"",  "x",       "y",       "x and y",
                                     "z", "x and z", "y and z", "x, y and z"};
  for (int end = -1; end <= 1; end += 2) {
    int axes = 0;
    for (int axis = 0; axis < 3; axis++)
      axes |= (own->best[axis].end == end) << axis;
    if (axes)
      rho_warn(context,
               "Along %s the LSCV score is least at the %s. The sigmas are %g, %g and %g; you can "
               "set BandwidthSelection to Matrix, or to Auto with ScaleAxes.",
               AXES[axes],
               end < 0 ? "lower end of the search, half a grid spacing: the members are alike in "
                         "finer detail than Dimensions show"
                       : "upper end of the search: the members hardly overlap",
               sigmas[0], sigmas[1], sigmas[2]);
  }
}

rho_status rho_choose_bandwidths(rho_context *context, const rho_triangles *triangles,
                                 rho_member_weights weights, rho_bandwidth_choice *choice,
                                 rho_surface_result *result) {
  const double *least = choice->least;
  double *sigmas = choice->sigmas;
  search own = {0};
  for (int bin = 1; bin < BINS; bin++) {
    const int64_t first = (int64_t)(bin + RHO_FIRST_AXIS_BIN) << RHO_AXIS_SHIFT;
    own.squares[bin] =
        sqrt(rho_pair_bin_centre(first) * rho_pair_bin_centre(first + (1 << RHO_AXIS_SHIFT) - 1));
  }
  double sides[3], units[3];
  rho_triangles in_box, rounded;
  RHO_TRY(rho_triangles_in_cube(context, triangles, weights, sides, &in_box));
  for (int axis = 0; axis < 3; axis++) {
    own.is_varied[axis] = sides[axis] > 0;
    own.axes += own.is_varied[axis];
    own.first_axis += own.axes == 0;
    sigmas[axis] = rho_max(FIRST_SIGMA * sides[axis], least[axis]);
  }
  double stretches[3] = {1, 1, 1}, unevenness = INFINITY;
  for (int count = 0; count < MOST_COUNTS && unevenness > NEARLY_ROUND; count++) {
    RHO_TRY(rho_triangles_stretch(context, &in_box, stretches, NULL, &rounded));
    const double diagonal = rho_triangles_diagonal(&rounded);
    double finest = 1, coarsest = 0;
    for (int axis = 0; axis < 3; axis++) {
      units[axis] = own.is_varied[axis] ? diagonal * sides[axis] / stretches[axis] : 1;
      own.narrowest[axis] = rho_max(least[axis] / units[axis], NARROWEST);
      own.widest[axis] =
          (triangles->period[axis] > 0 ? RHO_WIDEST_IN_PERIOD : WIDEST) * sides[axis] / units[axis];
      own.best[axis].sigma = sigmas[axis] / units[axis];
    }
    RHO_TRY(rho_search_pairs(context, &rounded, 0.5 * NARROWEST * diagonal, true, minimise, &own));
    rho_release(context, rounded.items);
    for (int axis = 0; axis < 3; axis++) {
      if (!own.is_varied[axis])
        continue;
      sigmas[axis] = own.best[axis].sigma * units[axis];
      stretches[axis] = sides[axis] / sigmas[axis];
      finest = rho_min(own.best[axis].sigma, finest);
      coarsest = rho_max(own.best[axis].sigma, coarsest);
    }
    unevenness = coarsest / finest;
  }
  rho_release(context, in_box.items);
  double mean;
  RHO_TRY(tabulate(context, &own, units, &mean, result));
  for (int axis = 0; axis < 3; axis++) /* Across a plane there is nothing to choose by. */
    if (!own.is_varied[axis])
      sigmas[axis] = rho_max(mean, least[axis]);
  choice->is_at_end = own.best[0].end || own.best[1].end || own.best[2].end;
  if (choice->warns_of_ends)
    warn_of_ends(context, &own, sigmas);
  return RHO_OK;
}
