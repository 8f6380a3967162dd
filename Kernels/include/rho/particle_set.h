/* Particles that last from one call to the next: their species, and what has been computed from
 * them. A set keeps its tree, its hull, its particles' neighbours and their places on a coarse
 * grid, so a further view costs less. It checks them against the particles on each use, so they are
 * never stale. One set serves one call at a time. */
#ifndef RHO_PARTICLE_SET_H
#define RHO_PARTICLE_SET_H

#include "rho/analysis.h"
#include "rho/settings.h"
#include "rho/stream.h"
#include "rho/voronoi.h"

typedef struct rho_particle_set rho_particle_set;

/* The numbers of declared species are those of Gadget's types. */
enum {
  RHO_GAS = 0,
  RHO_DARK_MATTER = 1,
  RHO_STARS = 4,
  RHO_BLACK_HOLES = 5,
  RHO_UNDECLARED = 255 /* particles from an input that declares none */
};

/* It has no particles at first. Returns NULL when out of memory. */
RHO_API rho_particle_set *rho_particle_set_create(void);
RHO_API void rho_particle_set_free(rho_particle_set *set);

/* Makes these this rank's particles, as one block of one species. The set reads their arrays, and
 * those below, in place: they must be there during every call that it is given to.
 * A particle with NaN in an averaged array is left out of that array's mean. */
RHO_API void rho_particle_set_assign(rho_particle_set *set, const rho_particles *particles);

/* Makes a stream's particles those of all ranks instead, with its blocks, species and labels. It
 * must be there during every call. Such a set gives densities on a grid and spectra, which are
 * those of the same particles in memory, and keeps nothing. */
RHO_API void rho_particle_set_stream(rho_particle_set *set, const rho_stream *stream);

/* Each of these holds until the next rho_particle_set_assign(). */
/* How many particles each block has on this rank. They follow each other in this order. */
RHO_API void rho_particle_set_blocks(rho_particle_set *set, const int64_t *counts, int blocks);
/* The declared species of each particle. */
RHO_API void rho_particle_set_declared_species(rho_particle_set *set, const uint8_t *species);
/* The values of SpeciesArray: a whole number for each particle, in the place of both. */
RHO_API void rho_particle_set_labels(rho_particle_set *set, rho_array labels);
/* For Voronoi cells, as in rho_voronoi_options. */
RHO_API void rho_particle_set_radii(rho_particle_set *set, rho_array radii);
/* A promise that the arrays hold what they held when the set last had this version, if they are
 * where they were. The set then spares itself the pass that checks them. 0 promises nothing. */
RHO_API void rho_particle_set_version(rho_particle_set *set, uint64_t version);

/* A set keeps at most these `bytes` on this rank, and never more than a quarter of the memory that
 * is to spare. 0 keeps nothing, and must then be given on every rank. At first there is no limit.
 */
RHO_API void rho_particle_set_limit(rho_particle_set *set, double bytes);
RHO_API int64_t rho_particle_set_kept_bytes(const rho_particle_set *set);

/* The species that the last call has treated apart, as "gas, dark matter"; "" if there was one. */
RHO_API const char *rho_particle_set_species(const rho_particle_set *set);

/* Like rho_density_at_particles() and rho_voronoi_cells(), for each species as if it were alone.
 * The settings have been resolved, if there is a file. Collective. */
RHO_API rho_status rho_particle_set_local_density(rho_context *context, rho_particle_set *set,
                                                  const rho_settings *settings,
                                                  rho_local_density *result);
RHO_API rho_status rho_particle_set_cells(rho_context *context, rho_particle_set *set,
                                          const rho_settings *settings, rho_voronoi *cells);

enum { RHO_INDEX_SIZE = 6 };

/* Two particles are neighbours if their cells share a face of at least MinimumFaceArea, which for
 * flat particles is a length. The particles of all ranks are numbered in turn. Of several at one
 * place, only the first has neighbours. */
typedef struct rho_neighboring_cells {
  rho_voronoi cells;
  int32_t *coordination; /* [this rank's particles]: how many neighbours each has */
  /* [particles][RHO_INDEX_SIZE]: how many of those faces have 3, 4, 5, 6, 7, and 8 or more edges.
   * An edge below the root of MinimumFaceArea does not count. */
  int32_t *indices;
  int64_t
      pair_count; /* of the faces whose lower number is this rank's, in the order of the numbers */
  int64_t *pairs; /* [pair_count][2]. In a small periodic cell, a pair may have several faces. */
  double *face_areas; /* [pair_count] */
} rho_neighboring_cells;

/* rho_particle_set_cells() with the neighbours. Collective. */
RHO_API rho_status rho_particle_set_neighbors(rho_context *context, rho_particle_set *set,
                                              const rho_settings *settings,
                                              rho_neighboring_cells *result);
RHO_API void rho_neighboring_cells_free(rho_neighboring_cells *result);

/* The cells of flat particles are prisms, whose faces are the edges and some lids: so many, in the
 * last rho_particle_set_cells(). */
RHO_API int rho_particle_set_lids(const rho_particle_set *set);

enum { RHO_UNIT_SIZE = 512 };

/* Each is "" if it is unknown. */
typedef struct rho_result_units {
  char measure[RHO_UNIT_SIZE]; /* of a volume, or of an area where the density is per area */
  char density[RHO_UNIT_SIZE]; /* such as "Msun / kpc^2" */
} rho_result_units;

/* Those of the set's last density or cells. `mass_unit` is that of MassArray, or "". */
RHO_API rho_result_units rho_particle_set_units(const rho_particle_set *set,
                                                const rho_settings *settings,
                                                const char *mass_unit);

/* Like rho_point_spectrum(), for `count` sets that have settings of their own. With
 * `use_input_bounds`, the modes are those of the periodic box along its periodic axes. */
RHO_API rho_status rho_particle_set_spectrum(rho_context *context, rho_particle_set *const *sets,
                                             rho_settings *const *settings, int count,
                                             const rho_spectrum_options *options,
                                             rho_spectrum *spectrum);

/* The same power, of each mode by itself, as an image or a volume over the wave vector. It reaches
 * `shells` waves to either side of 0, where it is 0. Every rank gets all of it. */
RHO_API rho_status rho_particle_set_periodogram(rho_context *context, rho_particle_set *const *sets,
                                                rho_settings *const *settings, int count,
                                                const rho_spectrum_options *options,
                                                rho_field *periodogram);

#endif
