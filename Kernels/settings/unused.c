#include "settings/unused.h"

void rho_warn_unless_default(rho_context *context, const rho_settings *settings,
                             rho_setting setting, const char *since) {
  rho_warn_if_unused(context,
                     !rho_is_default(settings, setting) && !settings->values[setting].is_derived,
                     rho_setting_name(setting), since);
}

static void warn_by_estimator(rho_context *context, const rho_settings *settings) {
  static const struct {
    rho_setting setting;
    rho_estimator estimator;
    const char *since;
  } owned[] = {{RHO_SETTING_KERNEL, RHO_SPH, "Estimator is not SPH"},
               {RHO_SETTING_SMOOTHING_LENGTH_ARRAY, RHO_SPH, "Estimator is not SPH"},
               {RHO_SETTING_SMOOTHING_LENGTH_FACTOR, RHO_SPH, "Estimator is not SPH"},
               {RHO_SETTING_USE_INPUT_LENGTHS, RHO_SPH, "Estimator is not SPH"},
               {RHO_SETTING_WEIGHTING, RHO_ACIC, "Estimator is not ACIC"},
               {RHO_SETTING_OUTER_CELLS, RHO_TESS, "Estimator is not TESS"},
               {RHO_SETTING_TESSELLATOR, RHO_TESS, "Estimator is not TESS"},
               {RHO_SETTING_BANDWIDTH, RHO_KDE, "Estimator is not KDE"},
               {RHO_SETTING_BANDWIDTH_SCALE, RHO_KDE, "Estimator is not KDE"}};
  const int estimator = rho_whole_setting(settings, RHO_SETTING_ESTIMATOR);
  for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
    if (estimator != (int)owned[i].estimator)
      rho_warn_unless_default(context, settings, owned[i].setting, owned[i].since);
  if (estimator != RHO_SPH && estimator != RHO_ACIC)
    rho_warn_unless_default(context, settings, RHO_SETTING_NEIGHBORS,
                            "Estimator is not SPH or ACIC, but for TESS's choice of point masses");
  if (rho_validates_neighbors(settings))
    rho_warn_unless_default(context, settings, RHO_SETTING_NEIGHBORS,
                            "NeighborSelection is Cross Validation");
  else
    rho_warn_unless_default(context, settings, RHO_SETTING_NEIGHBOR_SELECTION,
                            "Estimator is not SPH or ACIC");
  if (estimator == RHO_KDE)
    rho_warn_unless_default(context, settings, RHO_SETTING_EDGES, "KDE's edges are always open");
}

void rho_warn_of_unused_in_box(rho_context *context, const rho_settings *settings) {
  const rho_periodicity periodic = rho_settings_periodicity(settings);
  if (!RHO_IS_PERIODIC(periodic)) {
    rho_warn_unless_default(context, settings, RHO_SETTING_PERIODIC_BOX, "Periodic is off");
    rho_warn_unless_default(context, settings, RHO_SETTING_PERIODIC_CELL, "Periodic is off");
  }
  if (!periodic.axes[0] || !periodic.axes[1] || !periodic.axes[2])
    return;
  const char *since = "every axis is periodic";
  rho_warn_unless_default(context, settings, RHO_SETTING_OUTER_CELLS, since);
  rho_warn_if_unused(context, rho_is_set(settings, RHO_SETTING_WALLS), "Turning UseInputBounds off",
                     since);
}

void rho_warn_of_unused_settings(rho_context *context, const rho_settings *settings) {
  warn_by_estimator(context, settings);
  const bool has_masses = rho_is_set(settings, RHO_SETTING_MASS_ARRAY);
  if (has_masses)
    rho_warn_unless_default(context, settings, RHO_SETTING_PARTICLE_MASS, "MassArray is given");
  if (has_masses || rho_is_set(settings, RHO_SETTING_PARTICLE_MASS))
    rho_warn_unless_default(context, settings, RHO_SETTING_USE_INPUT_MASSES, "a mass is given");
  if (rho_whole_setting(settings, RHO_SETTING_USE_INPUT_SETTINGS))
    return;
  for (rho_setting one = RHO_SETTING_USE_INPUT_MASSES; one <= RHO_SETTING_USE_INPUT_LENGTHS; one++)
    rho_warn_unless_default(context, settings, one, "UseInputSettings is off");
}
