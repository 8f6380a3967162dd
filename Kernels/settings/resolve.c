/* The caller's settings against the file's, for every front end. */
#include "base/call.h"
#include "base/memory.h"
#include "parallel/communication.h"
#include "settings/mass_names.h"
#include "settings/unused.h"

#include <string.h>

/* Of the largest coordinate. A filter may have rounded the points to floats. */
static const double MOVE_TOLERANCE = 1e-6;

typedef struct resolving {
  rho_context *context;
  rho_settings *settings;
  const rho_settings *declared;
  const char *names, *names_end; /* of the arrays of all ranks, each with its closing zero */
  bool has_particles, have_moved;
  bool are_all_there; /* as many as the file has */
} resolving;

#define FOR_NAMES(name, job)                                                                       \
  for (const char *(name) = (job)->names; (name) < (job)->names_end; (name) += strlen(name) + 1)

/* A rank without particles may not know their arrays. */
static rho_status gather_names(resolving *job, const char *const *arrays, int count) {
  RHO_LIST(char) own = {0};
  for (int i = 0; i < count; i++)
    for (size_t k = 0, length = strlen(arrays[i]); k <= length; k++)
      RHO_PUSH(job->context, own, arrays[i][k]);
  rho_message_buffer all;
  RHO_TRY(rho_gather(job->context, 1, own.items, own.count, &all));
  job->names = all.items;
  job->names_end = job->names + all.count;
  return RHO_OK;
}

static bool has_array(const resolving *job, const char *wanted) {
  FOR_NAMES(name, job)
    if (*wanted && strcmp(name, wanted) == 0)
      return true;
  return false;
}

/* Filters pass declarations on even if they move the points. Tells whether these can no longer be
 * the particles that were read, or some of them. */
static bool have_moved(const rho_value *footprints, int64_t count, const double *bounds) {
  const double *first = footprints->owned;
  const int rows = footprints->count / RHO_FOOTPRINT;
  if (!bounds || rows == 0 || count == 0)
    return false;
  double whole[6], tolerance = 0;
  for (int i = 0; i < 6; i++) {
    whole[i] = first[1 + i];
    for (int row = 1; row < rows; row++)
      whole[i] = (i % 2 ? fmax : fmin)(first[RHO_FOOTPRINT * row + 1 + i], whole[i]);
    tolerance = fmax(MOVE_TOLERANCE * fabs(whole[i]), tolerance);
  }
  bool is_as_many = false, is_as_read = false, is_outside = false;
  for (const double *read = first; read < first + RHO_FOOTPRINT * rows; read += RHO_FOOTPRINT) {
    bool is_same = true;
    for (int i = 0; i < 6; i++)
      is_same &= fabs(read[1 + i] - bounds[i]) <= tolerance;
    is_as_many |= read[0] == (double)count;
    is_as_read |= is_same;
  }
  for (int i = 0; i < 6; i++)
    is_outside |= (i % 2 ? 1 : -1) * (bounds[i] - whole[i]) > tolerance;
  return (is_as_many && !is_as_read) || is_outside;
}

/* Warns that `consequence` follows, if they have. */
static bool warn_if_moved(const resolving *job, const char *consequence, rho_setting flag) {
  if (job->have_moved)
    rho_warn(job->context,
             "The particles have been moved or scaled since they were read, so %s. Set what holds "
             "now, or turn %s off.",
             consequence, rho_setting_name(flag));
  return job->have_moved;
}

static bool uses(const resolving *job, rho_setting flag) {
  return rho_whole_setting(job->settings, RHO_SETTING_USE_INPUT_SETTINGS) &&
         rho_whole_setting(job->settings, flag);
}

static void take_numbers(const resolving *job, rho_setting setting) {
  const rho_value *value = &job->declared->values[setting];
  if (value->wins)
    rho_settings_set(job->settings, setting, RHO_EXPLICIT, value->numbers, value->count);
}

static void resolve_masses(const resolving *job) {
  rho_settings *settings = job->settings;
  const char *declared = rho_settings_text(job->declared, RHO_SETTING_MASS_ARRAY);
  if (rho_is_set(settings, RHO_SETTING_MASS_ARRAY) ||
      rho_is_set(settings, RHO_SETTING_PARTICLE_MASS) || !uses(job, RHO_SETTING_USE_INPUT_MASSES))
    return;
  if (has_array(job, declared)) {
    rho_settings_set_text(settings, RHO_SETTING_MASS_ARRAY, RHO_EXPLICIT, declared);
    return;
  }
  FOR_NAMES(name, job) {
    if (rho_mass_name_of(name, (int64_t)strlen(name)) < RHO_NAME_M)
      continue;
    if (rho_whole_setting(settings, RHO_SETTING_FIND_MASS_ARRAY)) {
      rho_settings_set_text(settings, RHO_SETTING_MASS_ARRAY, RHO_EXPLICIT, name);
      return;
    }
    rho_warn(job->context,
             "Input has the array '%.200s', but every particle is given a mass of 1. Choose it as "
             "MassArray, or turn UseInputMasses off to count particles.",
             name);
  }
  if (*declared && job->has_particles)
    rho_warn(job->context,
             "The file has masses, but their array '%.200s' has not reached Input, so every "
             "particle is given a mass of 1. Read and pass it, or turn UseInputMasses off to count "
             "particles.",
             declared);
}

/* A subsample stands for all the particles. The reader has seen to that for the file's masses.
 * It is the caller's choice and not the file's, so no switch turns this off. */
static void scale_masses(const resolving *job) {
  rho_settings *settings = job->settings;
  const double fraction = rho_settings_number(job->declared, RHO_SETTING_FRACTION, 0);
  const char *array = rho_settings_text(settings, RHO_SETTING_MASS_ARRAY);
  if (!(fraction > 0 && fraction < 1))
    return;
  if (!*array) {
    const double mass = rho_settings_number(settings, RHO_SETTING_PARTICLE_MASS, 0);
    rho_set_number(settings, RHO_SETTING_PARTICLE_MASS, mass / fraction);
    settings->values[RHO_SETTING_PARTICLE_MASS].is_derived = mass == 1;
  } else if (strcmp(array, rho_settings_text(job->declared, RHO_SETTING_MASS_ARRAY)) != 0) {
    rho_warn(
        job->context,
        "Only %.3g%% of the particles were read, and only their array Mass has been scaled up "
        "for the others. Unless MassArray is made from that, the density is that much too low.",
        100 * fraction);
  }
}

static bool repeats(const rho_settings *settings) {
  const rho_periodicity periodic = rho_settings_periodicity(settings);
  return RHO_IS_PERIODIC(periodic);
}

static rho_status resolve_box(const resolving *job) {
  rho_settings *settings = job->settings;
  /* The axes of a triclinic cell say nothing of another box. */
  const bool is_triclinic = rho_is_set(job->declared, RHO_SETTING_PERIODIC_CELL),
             has_cell = !rho_is_default(settings, RHO_SETTING_PERIODIC_CELL),
             has_box = has_cell || rho_is_set(settings, RHO_SETTING_PERIODIC_BOX),
             uses_file = uses(job, RHO_SETTING_USE_INPUT_BOX) &&
                         rho_is_set(job->declared, RHO_SETTING_PERIODIC_BOX),
             takes_axes = uses_file && !rho_is_set(settings, RHO_SETTING_PERIODIC) &&
                          repeats(job->declared) && !(is_triclinic && has_box),
             takes_box = uses_file && !has_box && (takes_axes || repeats(settings));
  if (!takes_box ||
      !warn_if_moved(job, "the file's periodic box is not used", RHO_SETTING_USE_INPUT_BOX)) {
    if (takes_axes)
      take_numbers(job, RHO_SETTING_PERIODIC);
    if (takes_box) {
      take_numbers(job, RHO_SETTING_PERIODIC_BOX);
      take_numbers(job, RHO_SETTING_PERIODIC_CELL);
    }
  }
  if (has_box && settings->values[RHO_SETTING_PERIODIC].firmness == RHO_UNSET)
    rho_settings_set(settings, RHO_SETTING_PERIODIC, RHO_EXPLICIT, (double[]){1, 1, 1}, 3);
  /* A property's default box passes only with axes that are a property too. */
  if (repeats(settings) && !has_cell && !rho_is_set(settings, RHO_SETTING_PERIODIC_BOX) &&
      settings->values[RHO_SETTING_PERIODIC].firmness == RHO_EXPLICIT)
    return RHO_REFUSE(job->context,
                      "Periodic needs a PeriodicBox, since no box is taken from the input. Give "
                      "periodic_box in Python, or --periodic on the command line.");
  return RHO_OK;
}

/* The file's are no more than a property's default, and so are told apart from the caller's. */
static void resolve_walls(const resolving *job) {
  const rho_value *walls = &job->declared->values[RHO_SETTING_WALLS];
  if (walls->wins && !rho_is_set(job->settings, RHO_SETTING_WALLS) &&
      rho_whole_setting(job->settings, RHO_SETTING_OUTER_CELLS) == RHO_CLIP_TO_BOX &&
      uses(job, RHO_SETTING_USE_INPUT_BOX) &&
      !warn_if_moved(job, "the file's walls are not used", RHO_SETTING_USE_INPUT_BOX))
    rho_settings_set(job->settings, RHO_SETTING_WALLS, RHO_PROPERTY, walls->numbers, walls->count);
}

static void resolve_lengths(const resolving *job) {
  rho_settings *settings = job->settings;
  const rho_setting array = RHO_SETTING_SMOOTHING_LENGTH_ARRAY,
                    factor = RHO_SETTING_SMOOTHING_LENGTH_FACTOR;
  const char *declared = rho_settings_text(job->declared, array);
  const bool uses_file = uses(job, RHO_SETTING_USE_INPUT_LENGTHS);
  bool are_files = uses(job, RHO_SETTING_USE_INPUT_SETTINGS) && rho_is_set(job->declared, factor) &&
                   has_array(job, declared);
  if (rho_is_set(settings, array))
    are_files &= strcmp(rho_settings_text(settings, array), declared) == 0;
  else
    are_files = are_files && uses_file &&
                !warn_if_moved(job, "the file's smoothing lengths are not used",
                               RHO_SETTING_USE_INPUT_LENGTHS);
  if (uses_file && job->are_all_there && *declared && !has_array(job, declared) &&
      !rho_is_set(settings, array))
    rho_warn(job->context,
             "The file has smoothing lengths, but their array '%.200s' has not reached Input, so "
             "every radius comes from the neighbours. Merge Blocks drops it unless all types have "
             "it. Pass it on, or turn UseInputLengths off.",
             declared);
  if (are_files) {
    rho_settings_set_text(settings, array, RHO_EXPLICIT, declared);
    rho_set_number(settings, RHO_SETTING_FIND_MISSING_LENGTHS, 1);
  }
  if (are_files && uses_file && !rho_is_set(settings, factor))
    take_numbers(job, factor);
  if (are_files && uses_file && !rho_is_set(settings, RHO_SETTING_KERNEL))
    take_numbers(job, RHO_SETTING_KERNEL);
  if (!*rho_settings_text(settings, array))
    rho_warn_unless_default(job->context, settings, factor, "there are no smoothing lengths");
}

static void resolve_species(const resolving *job) {
  rho_settings *settings = job->settings;
  const int choice = rho_whole_setting(settings, RHO_SETTING_SPECIES);
  const char *declared = rho_settings_text(job->declared, RHO_SETTING_SPECIES_ARRAY);
  const bool has_labels = *rho_settings_text(settings, RHO_SETTING_SPECIES_ARRAY),
             uses_file = *declared && uses(job, RHO_SETTING_USE_INPUT_SETTINGS);
  if (choice == RHO_SPECIES_TOGETHER && has_labels) {
    rho_warn(job->context, "SpeciesArray has no effect, since Species is Together.");
    rho_settings_set_text(settings, RHO_SETTING_SPECIES_ARRAY, RHO_UNSET, "");
  }
  if (choice != RHO_SPECIES_AUTO || has_labels || (uses_file && has_array(job, declared)))
    return;
  if (uses_file && job->has_particles)
    rho_warn(job->context,
             "The file has several species, but their array '%.200s' has not reached Input, so all "
             "particles are taken as one species. Pass it on, or choose Species.",
             declared);
  rho_set_number(settings, RHO_SETTING_SPECIES, RHO_SPECIES_TOGETHER);
  settings->values[RHO_SETTING_SPECIES].is_derived = true;
}

static rho_status resolve(resolving *job, const char *const *arrays, int array_count) {
  rho_settings *settings = job->settings;
  RHO_TRY(rho_check_settings(job->context, settings));
  RHO_TRY(rho_check_settings(job->context, job->declared));
  RHO_TRY(gather_names(job, arrays, array_count));
  if (rho_whole_setting(settings, RHO_SETTING_KERNEL) == RHO_AUTO_KERNEL)
    settings->values[RHO_SETTING_KERNEL] = (rho_value){RHO_UNSET};
  rho_warn_of_unused_settings(job->context, settings);
  resolve_masses(job);
  scale_masses(job);
  RHO_TRY(resolve_box(job));
  rho_warn_of_unused_in_box(job->context, settings);
  resolve_walls(job);
  if (rho_whole_setting(settings, RHO_SETTING_ESTIMATOR) == RHO_SPH)
    resolve_lengths(job);
  else
    rho_settings_set_text(settings, RHO_SETTING_SMOOTHING_LENGTH_ARRAY, RHO_UNSET, "");
  if (!rho_is_set(settings, RHO_SETTING_KERNEL))
    rho_set_number(settings, RHO_SETTING_KERNEL, RHO_GAUSSIAN);
  resolve_species(job);
  if (!job->have_moved && rho_whole_setting(settings, RHO_SETTING_USE_INPUT_SETTINGS))
    rho_settings_set_text(settings, RHO_SETTING_LENGTH_UNIT, RHO_EXPLICIT,
                          rho_settings_text(job->declared, RHO_SETTING_LENGTH_UNIT));
  return rho_check_settings(job->context, settings);
}

rho_status rho_settings_resolve(rho_context *context, rho_settings *settings,
                                const rho_settings *declared, const char *const *arrays,
                                int array_count, int64_t count, const double *bounds) {
  static const rho_settings nothing;
  resolving job = {context, settings, declared ? declared : &nothing, .has_particles = count > 0};
  const rho_value *footprints = &job.declared->values[RHO_SETTING_FOOTPRINTS];
  job.have_moved = have_moved(footprints, count, bounds);
  job.are_all_there = (double)count == rho_settings_number(job.declared, RHO_SETTING_FOOTPRINTS,
                                                           footprints->count - RHO_FOOTPRINT);
  rho_begin(context);
  resolve(&job, arrays, array_count);
  return rho_end(context);
}
