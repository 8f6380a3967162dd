/* A density's peaks hold few points and its voids little mass, so the scale goes by mass: by area
 * alone it would be spent on the rim, and from the peak down on a few specks. The constants were
 * chosen by eye, on N-body boxes, haloes, galaxies, molecules and forecasts. */
#include "rho/picture.h"

#include "base/numbers.h"

#include <string.h>

/* Shares of the mass that lie below the scale, above it, and outside the frame on each side. */
static const double MASS_BELOW = 0.02, MASS_ABOVE = 0.01, MASS_OUTSIDE = 0.03;
/* A volume hides its faintest points, up to the first share of the frame and the second of the
 * mass. */
static const double HIDDEN_POINTS = 0.7, HIDDEN_MASS = 0.15;
/* Its cores are seen through their envelopes, so its scale ends at most this factor above the
 * value that this share of the mass exceeds. */
static const double CORE_FACTOR = 1.5, CORE_MASS = 0.12;
/* The mean optical depth of a volume's frame, and how steeply the opacity rises. */
static const double OPTICAL_DEPTH = 0.9, OPACITY_POWER = 2, TOP_OPACITY = 0.9;
/* Of the frame's side, added at each end of an image; and of the grid's, to be shown whole. */
static const double FRAME_MARGIN = 0.15, NEARLY_WHOLE = 0.85;
/* The top over the bottom. A flat field's noise should not fill the scale. */
static const double LEAST_RATIO = 1.3;
/* An average's scale leaves out this share of the points at each end, and is linear up to this
 * ratio. About a mean it reaches so many deviations, or at least this share of the mean. */
static const double POINTS_BEYOND = 0.005, LINEAR_RATIO = 20, DEVIATIONS = 2.5, LEAST_REACH = 1e-6;

/* The exponent and the first five bits of the mantissa. */
static int64_t bin_of(double value) {
  int64_t bits;
  memcpy(&bits, &value, sizeof bits);
  const int64_t bin = (bits >> 47) - (1023 - 256) * RHO_BINS_PER_OCTAVE;
  return rho_min_index(rho_max_index(bin, 0), RHO_LEVEL_BINS - 1);
}

static double value_in(int bin) {
  return ldexp(1 + (bin % RHO_BINS_PER_OCTAVE + 0.5) / RHO_BINS_PER_OCTAVE,
               bin / RHO_BINS_PER_OCTAVE - 256);
}

static double *slab_of(const rho_field *field, int axis, int64_t index, rho_field_survey *survey) {
  const double place = ((double)index + 0.5) / (double)field->dimensions[axis];
  return &survey->profiles[axis][(int)rho_min(rho_max(place * RHO_PROFILE_BINS, 0),
                                              RHO_PROFILE_BINS - 1)];
}

void rho_survey_field(const rho_field *field, rho_field_survey *survey) {
  const rho_array values = {field->values, field->type, 1};
  const int64_t *extent = field->extent;
  for (int64_t k = extent[4], at = 0; field->values && k <= extent[5]; k++)
    for (int64_t j = extent[2]; j <= extent[3]; j++) {
      double row = 0;
      for (int64_t i = extent[0]; i <= extent[1]; i++) {
        const double value = rho_array_at(&values, at++);
        if (!(value > 0 && isfinite(value)))
          continue;
        survey->counts[bin_of(value)]++;
        *slab_of(field, 0, i, survey) += value;
        row += value;
      }
      *slab_of(field, 1, j, survey) += row;
      *slab_of(field, 2, k, survey) += row;
    }
}

static double sum_of(const double *weights, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += weights[i];
  return sum;
}

/* The first bin with which the weights pass `share` of their sum. */
static int quantile(const double *weights, int count, double share) {
  double left = share * sum_of(weights, count);
  int bin = 0;
  while (bin < count - 1 && (left -= weights[bin]) >= 0)
    bin++;
  return bin;
}

/* Returns the share of the grid that it holds. */
static double find_frame(const rho_field_survey *survey, rho_picture_kind kind, double frame[6]) {
  double share = 1;
  for (int axis = 0; axis < 3; axis++) {
    const double low = quantile(survey->profiles[axis], RHO_PROFILE_BINS, MASS_OUTSIDE),
                 high = quantile(survey->profiles[axis], RHO_PROFILE_BINS, 1 - MASS_OUTSIDE) + 1;
    const double margin = high - low > NEARLY_WHOLE * RHO_PROFILE_BINS ? RHO_PROFILE_BINS
                          : kind == RHO_PICTURE_OF_IMAGE               ? FRAME_MARGIN * (high - low)
                                                                       : 1;
    frame[2 * axis] = rho_max((low - margin) / RHO_PROFILE_BINS, 0);
    frame[2 * axis + 1] = rho_min((high + margin) / RHO_PROFILE_BINS, 1);
    share *= frame[2 * axis + 1] - frame[2 * axis];
  }
  return share;
}

double rho_picture_opacity(double fraction) {
  return TOP_OPACITY * pow(rho_min(rho_max(fraction, 0), 1), OPACITY_POWER);
}

static double unit_distance(const rho_field_survey *survey, double framed,
                            const rho_picture *picture) {
  double extinction = 0;
  for (int bin = 0; bin < RHO_LEVEL_BINS; bin++) {
    const double fraction =
        log(value_in(bin) / picture->bottom) / log(picture->top / picture->bottom);
    extinction -= survey->counts[bin] * log1p(-rho_picture_opacity(fraction));
  }
  return extinction > 0 ? extinction / framed / OPTICAL_DEPTH : 1;
}

bool rho_plan_picture(const rho_field_survey *survey, double points, rho_picture_kind kind,
                      rho_picture *picture) {
  const double count = sum_of(survey->counts, RHO_LEVEL_BINS);
  *picture = (rho_picture){0};
  if (count == 0)
    return false;
  const double framed = points * find_frame(survey, kind, picture->frame);
  double masses[RHO_LEVEL_BINS];
  for (int bin = 0; bin < RHO_LEVEL_BINS; bin++)
    masses[bin] = survey->counts[bin] * (kind == RHO_PICTURE_OF_CELLS ? 1 : value_in(bin));
  picture->bottom = value_in(quantile(masses, RHO_LEVEL_BINS, MASS_BELOW));
  picture->top = value_in(quantile(masses, RHO_LEVEL_BINS, 1 - MASS_ABOVE));
  if (kind == RHO_PICTURE_OF_VOLUME) {
    const double hidden = rho_max(1 - (1 - HIDDEN_POINTS) * framed / count, 0);
    const double limit =
        value_in((int)rho_min_index(quantile(survey->counts, RHO_LEVEL_BINS, hidden),
                                    quantile(masses, RHO_LEVEL_BINS, HIDDEN_MASS)));
    picture->bottom = rho_max(limit, picture->bottom);
    picture->top = rho_min(CORE_FACTOR * value_in(quantile(masses, RHO_LEVEL_BINS, 1 - CORE_MASS)),
                           picture->top);
  }
  const double widening = sqrt(rho_max(LEAST_RATIO * picture->bottom / picture->top, 1));
  picture->bottom /= widening;
  picture->top *= widening;
  picture->unit_distance = unit_distance(survey, framed, picture);
  return true;
}

void rho_survey_average(rho_array values, rho_array density, int64_t count,
                        rho_average_survey *survey) {
  for (int64_t i = 0; i < count; i++) {
    const double value = rho_array_at(&values, i), mass = rho_array_at(&density, i);
    /* A mean is 0 where the species that have its array have no mass. */
    if (value == 0 || !(mass > 0) || !isfinite(mass * value * value))
      continue;
    *(value > 0 ? &survey->counts[bin_of(value)] : &survey->negatives) += 1;
    survey->mass += mass;
    survey->sum += mass * value;
    survey->squares += mass * value * value;
  }
}

bool rho_plan_scale(const rho_average_survey *survey, bool is_signed, rho_scale *scale) {
  *scale = (rho_scale){0};
  if (!(survey->mass > 0))
    return false;
  const double mean = survey->sum / survey->mass,
               deviation = sqrt(rho_max(survey->squares / survey->mass - mean * mean, 0)),
               reach = rho_max(DEVIATIONS * deviation, LEAST_REACH * fabs(mean)),
               low = value_in(quantile(survey->counts, RHO_LEVEL_BINS, POINTS_BEYOND)),
               high = value_in(quantile(survey->counts, RHO_LEVEL_BINS, 1 - POINTS_BEYOND));
  if (is_signed || survey->negatives > 0)
    *scale = (rho_scale){RHO_DIVERGING_SCALE, mean - reach, mean + reach};
  else if (high > LINEAR_RATIO * low)
    *scale = (rho_scale){RHO_LOGARITHMIC_SCALE, low, high};
  else if (high > LEAST_RATIO * low)
    *scale = (rho_scale){RHO_LINEAR_SCALE, low, high};
  else /* The bins are too coarse. */
    *scale = (rho_scale){RHO_LINEAR_SCALE, mean - reach, mean + reach};
  return true;
}

const double *rho_density_colors(void) {
  static const double colors[RHO_DENSITY_COLORS][3] = {
      {0, 0, 0.02},      {0.11, 0.07, 0.33}, {0.36, 0.1, 0.52}, {0.68, 0.2, 0.45},
      {0.93, 0.4, 0.22}, {1, 0.74, 0.25},    {1, 1, 0.88}};
  return (const double *)colors;
}
