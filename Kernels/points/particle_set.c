#include "points/particle_set.h"

#include "points/flatness.h"
#include "points/images.h"
#include "points/streaming/survey.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

rho_particle_set *rho_particle_set_create(void) {
  rho_particle_set *set = calloc(1, sizeof *set);
  if (set) {
    set->particles = rho_particles_defaults();
    set->allowance.limit = INFINITY;
  }
  return set;
}

void rho_particle_set_forget(rho_particle_set *set, int first) {
  for (int i = first; set->memos && i < RHO_MOST_SPECIES; i++)
    rho_memo_forget(&set->memos[i]);
}

void rho_particle_set_free(rho_particle_set *set) {
  if (!set)
    return;
  rho_particle_set_forget(set, 0);
  rho_free(set->memos);
  free(set);
}

void rho_particle_set_assign(rho_particle_set *set, const rho_particles *particles) {
  *set = (rho_particle_set){*particles, .allowance = set->allowance, .surveys = set->surveys,
                            .memos = set->memos};
}

void rho_particle_set_stream(rho_particle_set *set, const rho_stream *stream) {
  const rho_particles none = rho_particles_defaults();
  rho_particle_set_assign(set, &none);
  rho_particle_set_forget(set, 0);
  set->stream = stream;
}

void rho_particle_set_blocks(rho_particle_set *set, const int64_t *counts, int blocks) {
  set->block_counts = counts;
  set->block_count = blocks;
}

void rho_particle_set_declared_species(rho_particle_set *set, const uint8_t *species) {
  set->declared = species;
}

void rho_particle_set_labels(rho_particle_set *set, rho_array labels) {
  set->labels = labels;
}

void rho_particle_set_radii(rho_particle_set *set, rho_array radii) {
  set->radii = radii;
}

void rho_particle_set_version(rho_particle_set *set, uint64_t version) {
  set->version = version;
}

void rho_particle_set_limit(rho_particle_set *set, double bytes) {
  set->allowance.limit = bytes > 0 ? bytes : 0;
  if ((double)set->allowance.kept > set->allowance.limit)
    rho_particle_set_forget(set, 0);
}

int64_t rho_particle_set_kept_bytes(const rho_particle_set *set) {
  return set->allowance.kept;
}

const char *rho_particle_set_species(const rho_particle_set *set) {
  return set->species;
}

int rho_particle_set_lids(const rho_particle_set *set) {
  return set->lids;
}

rho_result_units rho_particle_set_units(const rho_particle_set *set, const rho_settings *settings,
                                        const char *mass_unit) {
  rho_result_units units = {0};
  const char *length = rho_settings_text(settings, RHO_SETTING_LENGTH_UNIT);
  if (!*length || set->dimensions == 0)
    return units;
  const bool is_word = !strchr(length, ' ');
  snprintf(units.measure, sizeof units.measure, "%s%.200s%s%s", is_word ? "" : "(", length,
           is_word ? "" : ")",
           set->dimensions == 3   ? "^3"
           : set->dimensions == 2 ? "^2"
                                  : "");
  if (!*rho_settings_text(settings, RHO_SETTING_MASS_ARRAY)) {
    const bool counts = rho_is_default(settings, RHO_SETTING_PARTICLE_MASS) ||
                        settings->values[RHO_SETTING_PARTICLE_MASS].is_derived;
    mass_unit = counts ? "1" : "";
  }
  if (*mass_unit)
    snprintf(units.density, sizeof units.density, "%.200s / %.220s", mass_unit, units.measure);
  return units;
}

rho_status rho_particle_set_open(rho_context *context, rho_particle_set *set,
                                 const rho_settings *settings, rho_particles *particles) {
  RHO_TRY(rho_check_settings(context, settings));
  set->species[0] = '\0';
  set->dimensions = 0;
  if (!rho_has_room(context, &set->allowance, 0))
    rho_particle_set_forget(set, 0);
  *particles = set->particles;
  if (rho_is_set(settings, RHO_SETTING_PARTICLE_MASS))
    particles->uniform_mass = rho_settings_number(settings, RHO_SETTING_PARTICLE_MASS, 0);
  if (set->stream)
    *particles = rho_stream_likeness(set->stream, NULL, particles->uniform_mass);
  return RHO_OK;
}

rho_status rho_input_open_in_cell(rho_context *context, const rho_particles *particles,
                                  const rho_settings *settings, rho_input *input,
                                  rho_periodic_cell *cell, int *flat_axis) {
  const bool is_skewed = rho_settings_have_skewed_cell(settings);
  rho_periodicity periodic = is_skewed ? (rho_periodicity){0} : rho_settings_periodicity(settings);
  *cell = is_skewed ? rho_cell_of(settings) : (rho_periodic_cell){0};
  RHO_TRY(rho_input_open_flat(context, particles, &periodic, input, flat_axis));
  if (is_skewed)
    *flat_axis = rho_open_flat_edge(input, cell);
  return RHO_OK;
}

rho_status rho_particle_set_open_in_memory(rho_context *context, rho_particle_set *set,
                                           const rho_settings *settings, rho_particles *particles) {
  if (set->stream)
    return RHO_REFUSE(context, "A result for each particle needs them in memory, not in a stream.");
  return rho_particle_set_open(context, set, settings, particles);
}
