/* The inside of a particle set. */
#ifndef RHO_POINTS_PARTICLE_SET_H
#define RHO_POINTS_PARTICLE_SET_H

#include "rho/particle_set.h"

#include "points/memo.h"
#include "settings/settings.h"

/* Each costs a pass over the particles, so an array of ids must not pass for species. */
enum { RHO_MOST_SPECIES = 256 };

/* A zeroed one keeps nothing, and so needs no freeing. */
struct rho_particle_set {
  rho_particles particles;
  const int64_t *block_counts;
  int block_count;
  const uint8_t *declared;
  rho_array labels, radii;
  uint64_t version;
  const rho_stream *stream; /* or NULL; it takes the place of all these */

  rho_allowance allowance;
  rho_surveys surveys;
  rho_memo *memos; /* [RHO_MOST_SPECIES], in the order of the species, or NULL */
  char species[RHO_TEXT_SIZE];
  int lids;
  int dimensions; /* in which the last result was measured, or 0 */
};

/* Starts a call on the set: checks the settings, frees what it keeps if memory has become short,
 * and gives its particles with their mass, or the likeness of its stream. The second refuses that.
 */
rho_status rho_particle_set_open(rho_context *context, rho_particle_set *set,
                                 const rho_settings *settings, rho_particles *particles);
rho_status rho_particle_set_open_in_memory(rho_context *context, rho_particle_set *set,
                                           const rho_settings *settings, rho_particles *particles);

/* Collective: rho_input_open_flat() with the settings' box. A skewed cell goes to `cell` instead,
 * and the input does not repeat; otherwise no edge of that does. */
rho_status rho_input_open_in_cell(rho_context *context, const rho_particles *particles,
                                  const rho_settings *settings, rho_input *input,
                                  rho_periodic_cell *cell, int *flat_axis);

/* Frees the memos from number `first` on. */
void rho_particle_set_forget(rho_particle_set *set, int first);

#endif
