/* Gas and dark matter fill the same space, so each species gets its own neighbours and cells. A
 * call surveys all its particles once, and then works on one species after another as an input of
 * its own. None is copied: a species is a range of the particles, with the others in it ignored,
 * or some blocks of a stream. */
#ifndef RHO_POINTS_SPECIES_H
#define RHO_POINTS_SPECIES_H

#include "points/particle_set.h"

typedef struct rho_species {
  rho_input input;
  int64_t first;        /* its particle i is the set's first + i */
  bool is_point_masses; /* Among several, it is black holes or has at most Neighbors particles. */
} rho_species;

typedef rho_status rho_species_function(void *data, rho_species *species);

/* Collective: calls `work` for each species that has usable particles on any rank, with its share
 * of the progress and its name before each warning. `whole` is the set's input. */
rho_status rho_for_each_species(rho_context *context, rho_particle_set *set,
                                const rho_settings *settings, const rho_input *whole,
                                rho_species_function *work, void *data);

#endif
