/* The weighted means of arrays on a grid, and their dispersions. Particles with NaN in an array do
 * not have it. Its mean is then over the others, whose mass takes a channel of its own. The deposit
 * multiplies each channel by the mass, so any other weight enters as a weight per mass. */
#ifndef RHO_DENSITY_AVERAGES_H
#define RHO_DENSITY_AVERAGES_H

#include "grid/accumulator.h"
#include "points/input.h"
#include "settings/settings.h"

/* What an accumulator's channels hold, in this order: the mass, each component of each array, with
 * `centres` the squares of those, and the weights of the arrays that some particles lack. */
typedef struct rho_averages {
  int arrays, components;
  int *sizes;           /* [arrays]: their components */
  int *weight_channels; /* [arrays]: 0, the mass, if all particles have it */
  /* [components], or NULL without dispersions: a typical value, from which the others are measured.
   * Without that, a large mean would leave the variance no digits. */
  double *centres;
  bool is_weighted; /* by an array that follows these in the input */
  double empty;     /* a result where there is no weight */
  bool turns_vectors;
  double direction[9]; /* the field's */
} rho_averages;

static inline bool rho_weighs_averages(const rho_settings *settings,
                                       const rho_particles *particles) {
  return *rho_settings_text(settings, RHO_SETTING_AVERAGE_WEIGHT_ARRAY) &&
         particles->averaged_count > 0;
}

static inline int rho_first_weight_channel(const rho_averages *averages) {
  return 1 + (averages->centres ? 2 : 1) * averages->components;
}

/* Collective: replaces the input's averaged arrays with its channels. With `earlier` averages of
 * the same arrays, it takes their centres and has at least their weights. */
rho_status rho_prepare_averages(rho_context *context, rho_input *input,
                                const rho_settings *settings, const double direction[9],
                                const rho_averages *earlier, rho_averages *averages);

/* Collective: whether the next function can find any. Of a stream, ask once it is deposited. */
rho_status rho_may_leave_out(rho_context *context, const rho_averages *averages,
                             const rho_input *input, bool *may);

/* Collective: adds the particles that lack an array which others of `input` have to `count`. */
rho_status rho_count_left_out(rho_context *context, const rho_averages *averages,
                              const rho_input *input, double *count);

/* Makes the results from the channels' `sums`, which have `points` values each. */
rho_status rho_finish_averages(rho_context *context, const rho_averages *averages,
                               double *const *sums, int64_t points, rho_density *density);

#endif
