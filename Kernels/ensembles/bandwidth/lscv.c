/* The search for the least score. Sigma is measured in diagonals of the surfaces' box, to which
 * the scan is tied, so that the choice does not depend on the grid. */
#include "ensembles/bandwidth/lscv.h"

#include "base/memory.h"

/* The golden steps narrow two steps of the scan down to 0.1% of sigma. */
enum { STEPS_PER_OCTAVE = 4, GOLDEN_STEPS = 13 };
/* The narrowest is that of the finest level of pairs. */
static const double WIDEST = 0.5, NARROWEST = 0x1p-22;

double rho_score(const rho_score_curve *curve, double sigma) {
  const double narrowing = sqrt(1 << curve->axes);
  double sum = 0;
  for (int bin = 0; bin < curve->count; bin++) {
    const double wide = exp(-curve->squares[bin] / (4 * sigma * sigma));
    if (wide < 1e-20)
      break;
    sum += wide * (curve->masses[bin].all / narrowing - 2 * wide * curve->masses[bin].left_out);
  }
  return sum / pow(sqrt(2 * RHO_PI) * sigma, curve->varied);
}

static double scanned(double widest, double step) {
  return widest * exp2(-step / STEPS_PER_OCTAVE);
}

/* Golden section between two steps of the scan. */
static double refine(const rho_score_curve *curve, double widest, double low, double high) {
  const double golden = 0.5 * (sqrt(5) - 1);
  for (int i = 0; i < GOLDEN_STEPS; i++) {
    const double part = golden * (high - low);
    if (rho_score(curve, scanned(widest, high - part)) <
        rho_score(curve, scanned(widest, low + part)))
      high = low + part;
    else
      low = high - part;
  }
  return 0.5 * (low + high);
}

static double last_step_of(double narrowest, double widest) {
  return STEPS_PER_OCTAVE * log2(widest / narrowest);
}

rho_minimum rho_minimise_score(const rho_score_curve *curve, double narrowest, double widest) {
  const double last_step = last_step_of(narrowest, widest);
  const int steps = (int)rho_max(ceil(last_step), 0);
  int best = steps; /* stands for the end, which lies between two steps */
  double lowest = rho_score(curve, narrowest);
  for (int step = steps - 1; step >= 0; step--) {
    const double found = rho_score(curve, scanned(widest, step));
    best = found < lowest ? step : best;
    lowest = rho_min(found, lowest);
  }
  const double chosen = refine(curve, widest, rho_max(best - 1, 0), best + 1);
  return chosen >= last_step ? (rho_minimum){narrowest, -1}
                             : (rho_minimum){scanned(widest, chosen), chosen < 0.01};
}

typedef struct round_search {
  rho_score_curve curve;
  double narrowest, widest;
  rho_minimum best;
} round_search;

static double search_round(void *data, const rho_pair_masses *histogram) {
  round_search *own = data;
  own->curve.masses = histogram;
  own->best = rho_minimise_score(&own->curve, own->narrowest, own->widest);
  return own->best.sigma;
}

rho_status rho_choose_bandwidth(rho_context *context, const rho_triangles *triangles,
                                rho_bandwidth_choice *choice, rho_surface_result *result) {
  double *sigmas = choice->sigmas;
  const double diagonal = rho_triangles_diagonal(triangles);
  double narrowest = NARROWEST, widest = WIDEST, *squares;
  for (int axis = 0; axis < 3; axis++) {
    narrowest = rho_max(choice->least[axis] / diagonal, narrowest);
    if (triangles->period[axis] > 0)
      widest = rho_min(RHO_WIDEST_IN_PERIOD * triangles->period[axis] / diagonal, widest);
  }
  RHO_NEW(context, squares, RHO_PAIR_BINS);
  for (int bin = 0; bin < RHO_PAIR_BINS; bin++)
    squares[bin] = rho_pair_bin_centre(bin);
  const int axes = triangles->flat_axis < 0 ? 3 : 2;
  round_search own = {{NULL, squares, RHO_PAIR_BINS, axes, axes}, narrowest, widest};
  RHO_TRY(
      rho_search_pairs(context, triangles, 0.5 * narrowest * diagonal, false, search_round, &own));
  const rho_minimum best = own.best;
  sigmas[0] = sigmas[1] = sigmas[2] = best.sigma * diagonal;
  choice->is_at_end = best.end != 0;
  if (choice->is_at_end && choice->warns_of_ends)
    rho_warn(context,
             "The LSCV score is least at the %s. The bandwidth is %g; you can set "
             "BandwidthSelection to Auto or Manual, or to LSCV Per Axis if the axes have different "
             "units.",
             best.end < 0 ? "lower end of the search, half a grid spacing: the members are few "
                            "or alike, or Dimensions are too coarse for their spread"
                          : "upper end of the search: the members hardly overlap",
             sigmas[0]);

  const int steps = (int)rho_max(ceil(last_step_of(narrowest, widest)), 0);
  RHO_NEW_RESULT(context, result->bandwidths, steps + 2);
  RHO_NEW_RESULT(context, result->scores, steps + 2);
  double at = narrowest;
  for (int step = steps - 1; result->score_count < steps + 2;) {
    result->bandwidths[result->score_count] = at * diagonal;
    result->scores[result->score_count++] = rho_score(&own.curve, at) / pow(diagonal, axes);
    if (step < 0)
      break;
    at = at < best.sigma && best.sigma < scanned(widest, step) ? best.sigma
                                                               : scanned(widest, step--);
  }
  return RHO_OK;
}
