/* The inside of settings, and their translation to and from the options of release 1.1. */
#ifndef RHO_SETTINGS_SETTINGS_H
#define RHO_SETTINGS_SETTINGS_H

#include "rho/settings.h"

#include "base/errors.h"
#include "geometry/periodic_cell.h"

enum { RHO_SETTINGS = RHO_SETTING_SAMPLE_BOUNDARY + 1, RHO_MOST_NUMBERS = 9, RHO_FOOTPRINT = 7 };

typedef struct rho_value {
  rho_firmness firmness;
  bool wins; /* over the file's */
  int count;
  double numbers[RHO_MOST_NUMBERS];
  void *owned;     /* a text, or a list of any length */
  bool is_derived; /* Resolving has set it, and not the caller. */
} rho_value;

/* A zeroed one is valid, and needs no freeing until it is given a text or a list. */
struct rho_settings {
  rho_value values[RHO_SETTINGS];
  rho_status status; /* of the first setter that failed */
  char error[RHO_TEXT_SIZE / 4];
};

/* Fails if a setter has. */
rho_status rho_check_settings(rho_context *context, const rho_settings *settings);

static inline bool rho_is_set(const rho_settings *settings, rho_setting setting) {
  return settings->values[setting].wins;
}

bool rho_is_default(const rho_settings *settings, rho_setting setting);

/* A setting that is one whole number: a choice, a flag or a count. */
static inline int rho_whole_setting(const rho_settings *settings, rho_setting setting) {
  return (int)rho_settings_number(settings, setting, 0);
}

static inline bool rho_validates_neighbors(const rho_settings *settings) {
  const int estimator = rho_whole_setting(settings, RHO_SETTING_ESTIMATOR);
  return rho_whole_setting(settings, RHO_SETTING_NEIGHBOR_SELECTION) == RHO_CROSS_VALIDATION &&
         (estimator == RHO_SPH || estimator == RHO_ACIC);
}

static inline void rho_set_number(rho_settings *settings, rho_setting setting, double number) {
  rho_settings_set(settings, setting, RHO_EXPLICIT, &number, 1);
}

/* That of PeriodicCell, or else of PeriodicBox. Checked settings have a valid one where they give
 * it. */
rho_periodic_cell rho_cell_of(const rho_settings *settings);

/* Leaves the settings without a PeriodicCell. */
void rho_set_periodicity(rho_settings *settings, const rho_periodicity *periodic);

rho_density_options rho_options_of(const rho_settings *settings);
rho_settings rho_settings_of(const rho_density_options *options);

#endif
