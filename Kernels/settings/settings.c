#include "settings/settings.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum kind { WHOLE, REAL, TEXT, LIST } kind;

static const struct {
  const char *name;
  kind kind;
  int count;
  double defaults[RHO_MOST_NUMBERS];
} TABLE[RHO_SETTINGS] = {
    [RHO_SETTING_ESTIMATOR] = {"Estimator", WHOLE, 1, {RHO_TESS}},
    [RHO_SETTING_NEIGHBORS] = {"Neighbors", WHOLE, 1, {32}},
    [RHO_SETTING_KERNEL] = {"Kernel", WHOLE, 1, {RHO_AUTO_KERNEL}},
    [RHO_SETTING_WEIGHTING] = {"Weighting", WHOLE, 1},
    [RHO_SETTING_OUTER_CELLS] = {"OuterCells", WHOLE, 1},
    [RHO_SETTING_TESSELLATOR] = {"Tessellator", WHOLE, 1},
    [RHO_SETTING_BANDWIDTH] = {"Bandwidth", REAL, 1},
    [RHO_SETTING_COMPUTE_DISPERSION] = {"ComputeDispersion", WHOLE, 1},
    [RHO_SETTING_WITH_POLYHEDRA] = {"WithPolyhedra", WHOLE, 1},
    [RHO_SETTING_WALLS] = {"Walls", REAL, 6},
    [RHO_SETTING_MASS_ARRAY] = {"MassArray", TEXT},
    [RHO_SETTING_PARTICLE_MASS] = {"ParticleMass", REAL, 1, {1}},
    [RHO_SETTING_FIND_MASS_ARRAY] = {"FindMassArray", WHOLE, 1},
    [RHO_SETTING_PERIODIC] = {"Periodic", WHOLE, 3},
    [RHO_SETTING_PERIODIC_BOX] = {"PeriodicBox", REAL, 6, {0, 1, 0, 1, 0, 1}},
    [RHO_SETTING_SMOOTHING_LENGTH_ARRAY] = {"SmoothingLengthArray", TEXT},
    [RHO_SETTING_SMOOTHING_LENGTH_FACTOR] = {"SmoothingLengthFactor", REAL, 1, {1}},
    [RHO_SETTING_FIND_MISSING_LENGTHS] = {"FindMissingLengths", WHOLE, 1},
    [RHO_SETTING_SPECIES] = {"Species", WHOLE, 1},
    [RHO_SETTING_SPECIES_ARRAY] = {"SpeciesArray", TEXT},
    [RHO_SETTING_USE_INPUT_SETTINGS] = {"UseInputSettings", WHOLE, 1, {1}},
    [RHO_SETTING_USE_INPUT_MASSES] = {"UseInputMasses", WHOLE, 1, {1}},
    [RHO_SETTING_USE_INPUT_BOX] = {"UseInputBox", WHOLE, 1, {1}},
    [RHO_SETTING_USE_INPUT_LENGTHS] = {"UseInputLengths", WHOLE, 1, {1}},
    [RHO_SETTING_FOOTPRINTS] = {"Footprints", LIST},
    [RHO_SETTING_EDGES] = {"Edges", WHOLE, 1},
    [RHO_SETTING_BOUNDS_ARE] = {"BoundsAre", WHOLE, 1},
    [RHO_SETTING_BANDWIDTH_SCALE] = {"BandwidthScale", REAL, 3, {1, 1, 1}},
    [RHO_SETTING_FRACTION] = {"Fraction", REAL, 1, {1}},
    [RHO_SETTING_SCALE_AXES] = {"ScaleAxes", WHOLE, 1},
    [RHO_SETTING_CLUSTER_SCALE] = {"ClusterScale", WHOLE, 1},
    [RHO_SETTING_NEIGHBOR_SELECTION] = {"NeighborSelection", WHOLE, 1},
    [RHO_SETTING_AVERAGE_WEIGHT_ARRAY] = {"AverageWeightArray", TEXT},
    [RHO_SETTING_TURN_VECTORS] = {"TurnVectors", WHOLE, 1},
    [RHO_SETTING_NAN_WHERE_EMPTY] = {"NanWhereEmpty", WHOLE, 1},
    [RHO_SETTING_PERIODIC_CELL] = {"PeriodicCell", REAL, 9},
    [RHO_SETTING_MINIMUM_FACE_AREA] = {"MinimumFaceArea", REAL, 1},
    [RHO_SETTING_LENGTH_UNIT] = {"LengthUnit", TEXT},
    [RHO_SETTING_CONFLICT_RULE] = {"ConflictRule", WHOLE, 1},
    [RHO_SETTING_FEATURE_ANGLE] = {"FeatureAngle", REAL, 1},
    [RHO_SETTING_SAMPLE_BOUNDARY] = {"SampleBoundary", WHOLE, 1}};

rho_settings *rho_settings_create(void) {
  return calloc(1, sizeof(rho_settings));
}

void rho_settings_free(rho_settings *settings) {
  for (int i = 0; settings && i < RHO_SETTINGS; i++)
    free(settings->values[i].owned);
  free(settings);
}

const char *rho_setting_name(rho_setting setting) {
  return (unsigned)setting < RHO_SETTINGS ? TABLE[setting].name : NULL;
}

static void fail(rho_settings *settings, rho_setting setting, rho_status status,
                 const char *cause) {
  if (settings->status != RHO_OK)
    return;
  const char *name = rho_setting_name(setting);
  settings->status = status;
  snprintf(settings->error, sizeof settings->error, "%s %s.", name ? name : "An unknown setting",
           cause);
}

/* Keeps a copy of the `bytes` at `data`, if there are any. */
static void store(rho_settings *settings, rho_setting setting, rho_value value, const void *data,
                  size_t bytes) {
  if (value.firmness == RHO_UNSET) {
    value = (rho_value){RHO_UNSET};
  } else if (bytes > 0) {
    value.owned = malloc(bytes);
    if (!value.owned) {
      fail(settings, setting, RHO_ERROR_MEMORY, "could not be copied: out of memory");
      return;
    }
    memcpy(value.owned, data, bytes);
  }
  free(settings->values[setting].owned);
  settings->values[setting] = value;
}

void rho_settings_copy(rho_settings *settings, const rho_settings *other) {
  settings->status = other->status;
  memmove(settings->error, other->error, sizeof other->error);
  for (rho_setting setting = 0; (int)setting < RHO_SETTINGS; setting++) {
    const rho_value *value = &other->values[setting];
    store(settings, setting, *value, value->owned,
          !value->owned                 ? 0
          : TABLE[setting].kind == TEXT ? strlen(value->owned) + 1
                                        : (size_t)value->count * sizeof(double));
  }
}

void rho_settings_set(rho_settings *settings, rho_setting setting, rho_firmness firmness,
                      const double *numbers, int count) {
  if (!rho_setting_name(setting) || TABLE[setting].kind == TEXT || count < 0 ||
      (TABLE[setting].kind != LIST && count != TABLE[setting].count)) {
    fail(settings, setting, RHO_ERROR_INPUT, "was given the wrong count of numbers");
    return;
  }
  const bool is_list = TABLE[setting].kind == LIST;
  rho_value value = {firmness, firmness == RHO_EXPLICIT || is_list, count};
  for (int i = 0; i < count && !is_list; i++) {
    if (TABLE[setting].kind == WHOLE &&
        !(numbers[i] == floor(numbers[i]) && numbers[i] >= INT_MIN && numbers[i] <= INT_MAX)) {
      fail(settings, setting, RHO_ERROR_INPUT, "must be a whole number below 2^31");
      return;
    }
    value.numbers[i] = numbers[i];
    value.wins |= numbers[i] != TABLE[setting].defaults[i];
  }
  store(settings, setting, value, numbers, is_list ? (size_t)count * sizeof *numbers : 0);
}

void rho_settings_set_text(rho_settings *settings, rho_setting setting, rho_firmness firmness,
                           const char *text) {
  if (!rho_setting_name(setting) || TABLE[setting].kind != TEXT || !text)
    fail(settings, setting, RHO_ERROR_INPUT, "cannot take the text that it was given");
  else
    store(settings, setting, (rho_value){firmness, firmness == RHO_EXPLICIT || *text}, text,
          *text ? strlen(text) + 1 : 0);
}

void rho_settings_unset(rho_settings *settings, rho_setting setting) {
  if (rho_setting_name(setting))
    store(settings, setting, (rho_value){RHO_UNSET}, NULL, 0);
}

double rho_settings_number(const rho_settings *settings, rho_setting setting, int index) {
  if (!rho_setting_name(setting) || index < 0)
    return NAN;
  const rho_value *value = &settings->values[setting];
  if (TABLE[setting].kind == LIST)
    return index < value->count ? ((const double *)value->owned)[index] : NAN;
  if (index >= TABLE[setting].count)
    return NAN;
  return (value->wins ? value->numbers : TABLE[setting].defaults)[index];
}

const char *rho_settings_text(const rho_settings *settings, rho_setting setting) {
  const bool is_text = rho_setting_name(setting) && TABLE[setting].kind == TEXT;
  return is_text && settings->values[setting].owned ? settings->values[setting].owned : "";
}

bool rho_is_default(const rho_settings *settings, rho_setting setting) {
  bool is = !settings->values[setting].owned;
  for (int i = 0; i < TABLE[setting].count; i++)
    is &= rho_settings_number(settings, setting, i) == TABLE[setting].defaults[i];
  return is;
}

rho_status rho_check_settings(rho_context *context, const rho_settings *settings) {
  if (settings->status != RHO_OK)
    return RHO_FAIL(context, settings->status, "%s", settings->error);
  rho_periodic_cell cell = rho_cell_of(settings);
  if (!rho_is_default(settings, RHO_SETTING_PERIODIC_CELL) && !rho_complete_cell(&cell))
    return RHO_REFUSE(context,
                      "PeriodicCell is singular: its edges lie in one plane, or are not finite.");
  RHO_TRY(rho_check_choice(context, "Edges", rho_whole_setting(settings, RHO_SETTING_EDGES),
                           RHO_OPEN_EDGES));
  RHO_TRY(rho_check_choice(context, "BoundsAre",
                           rho_whole_setting(settings, RHO_SETTING_BOUNDS_ARE), RHO_CELL_EDGES));
  return rho_check_choice(context, "Species", rho_whole_setting(settings, RHO_SETTING_SPECIES),
                          RHO_SPECIES_TOGETHER);
}

rho_periodic_cell rho_cell_of(const rho_settings *settings) {
  rho_periodic_cell cell = {0};
  for (int edge = 0; edge < 3; edge++) {
    cell.repeats[edge] = rho_settings_number(settings, RHO_SETTING_PERIODIC, edge) != 0;
    cell.origin[edge] = rho_settings_number(settings, RHO_SETTING_PERIODIC_BOX, 2 * edge);
    for (int axis = 0; axis < 3; axis++)
      cell.edges[edge][axis] =
          rho_settings_number(settings, RHO_SETTING_PERIODIC_CELL, 3 * edge + axis);
    if (rho_is_default(settings, RHO_SETTING_PERIODIC_CELL))
      cell.edges[edge][edge] =
          rho_settings_number(settings, RHO_SETTING_PERIODIC_BOX, 2 * edge + 1) - cell.origin[edge];
  }
  rho_complete_cell(&cell);
  return cell;
}

bool rho_settings_have_skewed_cell(const rho_settings *settings) {
  const rho_periodic_cell cell = rho_cell_of(settings);
  return !rho_is_default(settings, RHO_SETTING_PERIODIC_CELL) && rho_is_skewed(&cell);
}

rho_periodicity rho_settings_periodicity(const rho_settings *settings) {
  rho_periodicity periodic;
  for (int i = 0; i < 6; i++) {
    periodic.axes[i / 2] = rho_settings_number(settings, RHO_SETTING_PERIODIC, i / 2) != 0;
    periodic.box[i] = rho_settings_number(settings, RHO_SETTING_PERIODIC_BOX, i);
  }
  for (int axis = 0; axis < 3 && !rho_is_default(settings, RHO_SETTING_PERIODIC_CELL); axis++) {
    const rho_periodic_cell cell = rho_cell_of(settings);
    if (periodic.axes[axis])
      periodic.box[2 * axis + 1] =
          cell.origin[axis] + sqrt(rho_dot(cell.edges[axis], cell.edges[axis]));
  }
  return periodic;
}

void rho_set_periodicity(rho_settings *settings, const rho_periodicity *periodic) {
  const double axes[3] = {periodic->axes[0], periodic->axes[1], periodic->axes[2]};
  rho_settings_set(settings, RHO_SETTING_PERIODIC, RHO_EXPLICIT, axes, 3);
  rho_settings_set(settings, RHO_SETTING_PERIODIC_BOX, RHO_EXPLICIT, periodic->box, 6);
  settings->values[RHO_SETTING_PERIODIC_CELL] = (rho_value){RHO_UNSET};
}

rho_density_options rho_options_of(const rho_settings *settings) {
  const int kernel = rho_whole_setting(settings, RHO_SETTING_KERNEL);
  return (rho_density_options){
      .estimator = (rho_estimator)rho_whole_setting(settings, RHO_SETTING_ESTIMATOR),
      .periodic = rho_settings_periodicity(settings),
      .neighbors = rho_whole_setting(settings, RHO_SETTING_NEIGHBORS),
      .kernel = kernel == RHO_AUTO_KERNEL ? RHO_GAUSSIAN : (rho_kernel)kernel,
      .weighting = (rho_weighting)rho_whole_setting(settings, RHO_SETTING_WEIGHTING),
      .outer_cells = (rho_outer_cells)rho_whole_setting(settings, RHO_SETTING_OUTER_CELLS),
      .tessellator = (rho_tessellator)rho_whole_setting(settings, RHO_SETTING_TESSELLATOR),
      .smoothing_length_factor =
          rho_settings_number(settings, RHO_SETTING_SMOOTHING_LENGTH_FACTOR, 0),
      .finds_missing_lengths = rho_whole_setting(settings, RHO_SETTING_FIND_MISSING_LENGTHS),
      .bandwidth = rho_settings_number(settings, RHO_SETTING_BANDWIDTH, 0),
      .with_dispersions = rho_whole_setting(settings, RHO_SETTING_COMPUTE_DISPERSION)};
}

rho_settings rho_settings_of(const rho_density_options *options) {
  rho_settings settings = {0};
  rho_set_number(&settings, RHO_SETTING_ESTIMATOR, (int)options->estimator);
  rho_set_periodicity(&settings, &options->periodic);
  rho_set_number(&settings, RHO_SETTING_NEIGHBORS, options->neighbors);
  rho_set_number(&settings, RHO_SETTING_KERNEL, (int)options->kernel);
  rho_set_number(&settings, RHO_SETTING_WEIGHTING, (int)options->weighting);
  rho_set_number(&settings, RHO_SETTING_OUTER_CELLS, (int)options->outer_cells);
  rho_set_number(&settings, RHO_SETTING_TESSELLATOR, (int)options->tessellator);
  if (options->smoothing_length_factor != 0)
    rho_set_number(&settings, RHO_SETTING_SMOOTHING_LENGTH_FACTOR,
                   options->smoothing_length_factor);
  rho_set_number(&settings, RHO_SETTING_FIND_MISSING_LENGTHS, options->finds_missing_lengths);
  rho_set_number(&settings, RHO_SETTING_BANDWIDTH, options->bandwidth);
  rho_set_number(&settings, RHO_SETTING_COMPUTE_DISPERSION, options->with_dispersions);
  return settings;
}

rho_density_options rho_density_defaults(void) {
  rho_density_options options = rho_options_of(&(rho_settings){0});
  options.smoothing_length_factor = 0; /* which stands for 1 in these options */
  return options;
}
