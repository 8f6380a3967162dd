/* The search for the least score. Sigma is measured in diagonals of the surfaces' box, to which
 * the scan is tied, so that the choice does not depend on the grid. */
#include "ensembles/bandwidth/lscv.h"

#include "base/memory.h"

/* The golden steps narrow two steps of the scan down to 0.1% of sigma. */
enum { STEPS_PER_OCTAVE = 4, GOLDEN_STEPS = 13 };
/* The narrowest is that of the finest level of pairs. */
static const double WIDEST = 0.5, NARROWEST = 0x1p-22;

static double score(const rho_pair_masses *histogram, double sigma) {
  double sum = 0;
  for (int bin = 0; bin < RHO_PAIR_BINS; bin++) {
    const double wide = exp(-rho_pair_bin_centre(bin) / (4 * sigma * sigma));
    if (wide < 1e-20)
      break;
    sum += wide * (histogram[bin].all / sqrt(8) - 2 * wide * histogram[bin].left_out);
  }
  return sum / pow(sqrt(2 * RHO_PI) * sigma, 3);
}

static double scanned(double step) {
  return WIDEST * exp2(-step / STEPS_PER_OCTAVE);
}

/* Golden section between two steps of the scan. */
static double refine(const rho_pair_masses *histogram, double low, double high) {
  const double golden = 0.5 * (sqrt(5) - 1);
  for (int i = 0; i < GOLDEN_STEPS; i++) {
    const double part = golden * (high - low);
    if (score(histogram, scanned(high - part)) < score(histogram, scanned(low + part)))
      high = low + part;
    else
      low = high - part;
  }
  return 0.5 * (low + high);
}

rho_status rho_choose_bandwidth(rho_context *context, const rho_triangles *triangles, double least,
                                rho_surface_result *result) {
  const double diagonal = rho_triangles_diagonal(triangles),
               narrowest = rho_max(least / diagonal, NARROWEST);
  rho_pair_masses *histogram;
  RHO_TRY(rho_count_pairs(context, triangles, 0.5 * narrowest * diagonal, &histogram));
  const double last_step = STEPS_PER_OCTAVE * log2(WIDEST / narrowest);
  const int steps = (int)rho_max(ceil(last_step), 0);
  int best = steps; /* stands for the end, which lies between two steps */
  double lowest = score(histogram, narrowest);
  for (int step = steps - 1; step >= 0; step--) {
    const double found = score(histogram, scanned(step));
    best = found < lowest ? step : best;
    lowest = rho_min(found, lowest);
  }
  const double chosen = rho_min(refine(histogram, rho_max(best - 1, 0), best + 1), last_step);
  const double sigma = chosen == last_step ? narrowest : scanned(chosen);
  result->summary.bandwidth = sigma * diagonal;
  if (chosen == last_step || chosen < 0.01)
    rho_warn(context,
             "The LSCV score is least at the %s. The bandwidth is %g; you can set "
             "BandwidthSelection to Manual.",
             chosen == last_step
                 ? "lower end of the search, half a grid spacing: the members are few "
                   "or alike, or Dimensions are too coarse for their spread"
                 : "upper end of the search: the members hardly overlap",
             result->summary.bandwidth);

  RHO_NEW_RESULT(context, result->bandwidths, steps + 2);
  RHO_NEW_RESULT(context, result->scores, steps + 2);
  double at = narrowest;
  for (int step = steps - 1; result->score_count < steps + 2;) {
    result->bandwidths[result->score_count] = at * diagonal;
    result->scores[result->score_count++] = score(histogram, at) / pow(diagonal, 3);
    if (step < 0)
      break;
    at = at < sigma && sigma < scanned(step) ? sigma : scanned(step--);
  }
  return RHO_OK;
}
