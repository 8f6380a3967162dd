/* Particles to a density volume or image. */
#ifndef RHO_PARTICLES_H
#define RHO_PARTICLES_H

#include "rho/grid.h"

/* This rank's particles: any share of the whole, or none. */
typedef struct rho_particles {
  int64_t count;
  rho_array position[3];
  rho_array mass;             /* optional */
  double uniform_mass;        /* used where there is no `mass` */
  rho_array smoothing_length; /* optional; SPH's radius of support */
  const uint8_t *ignored;     /* optional [count]; non-zero marks a ghost, which is no particle */
  int averaged_count;         /* the same on every rank, as are the components */
  const int *averaged_components; /* [averaged_count] */
  const rho_array *averaged;      /* one view for each component, array after array */
} rho_particles;

typedef enum rho_estimator {
  RHO_TESS,
  RHO_SPH,
  RHO_ACIC,
  RHO_CIC,
  RHO_NGP,
  RHO_TSC,
  RHO_PCS
} rho_estimator;
typedef enum rho_kernel { RHO_GAUSSIAN, RHO_CUBIC_SPLINE, RHO_WENDLAND_C2 } rho_kernel;
typedef enum rho_weighting {
  RHO_WEIGHT_GAUSSIAN,
  RHO_WEIGHT_LINEAR,
  RHO_WEIGHT_UNIFORM
} rho_weighting;
typedef enum rho_outer_cells { RHO_CLIP_TO_HULL, RHO_CLIP_TO_BOX, RHO_DISCARD } rho_outer_cells;
typedef enum rho_tessellator { RHO_CLIPPING, RHO_QHULL } rho_tessellator;

typedef struct rho_periodicity {
  bool axes[3];
  double box[6]; /* xmin, xmax, ymin, ...; read on the periodic axes only */
} rho_periodicity;

typedef struct rho_density_options {
  rho_estimator estimator;
  rho_periodicity periodic;
  int neighbors;               /* SPH and ACIC */
  rho_kernel kernel;           /* SPH */
  rho_weighting weighting;     /* ACIC */
  rho_outer_cells outer_cells; /* TESS */
  rho_tessellator tessellator; /* TESS */
} rho_density_options;

typedef struct rho_density {
  rho_field field;
  int averaged_count;
  void **averaged; /* [averaged_count] arrays like field.values, with components innermost */
  /* Over all ranks: */
  double input_mass;
  double grid_mass;
  int64_t skipped_particles;
} rho_density;

/* The points of one piece of a mesh or an image, which has those on its faces in common with the
 * pieces beside it. */
typedef struct rho_mesh_piece {
  int64_t mesh; /* the same for all pieces of one, on any rank */
  int64_t count;
  rho_array position[3];
  uint8_t *ignored; /* [count], as in rho_particles */
} rho_mesh_piece;

/* Sets `ignored` to 1 for each point that an earlier piece of its mesh has too, to rounding, and
 * does not ignore. Pieces are in the order of their ranks. Collective. */
RHO_API rho_status rho_ignore_shared_points(rho_context *context, const rho_mesh_piece *pieces,
                                            int64_t count);

/* No particles, of mass 1. */
RHO_API rho_particles rho_particles_defaults(void);

/* TESS clipped to the hull, not periodic; 32 neighbours and Gaussians for SPH and ACIC. */
RHO_API rho_density_options rho_density_defaults(void);

/* Estimates the density of `particles` on this rank's part of `grid`. With no particles and no
 * bounds to go by, the field has no values.
 * Collective: every rank of the context calls it, and all get the same status. */
RHO_API rho_status rho_particle_density(rho_context *context, const rho_particles *particles,
                                        const rho_grid *grid, const rho_density_options *options,
                                        rho_density *density);

RHO_API void rho_density_free(rho_density *density);

#endif
