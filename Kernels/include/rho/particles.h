/* Particles to a density volume or image. */
#ifndef RHO_PARTICLES_H
#define RHO_PARTICLES_H

#include "rho/grid.h"

/* This rank's particles: any share of the whole, or none. */
typedef struct rho_particles {
  int64_t count;              /* of particles, ignored ones included */
  rho_array position[3];      /* x, y and z */
  rho_array mass;             /* optional */
  double uniform_mass;        /* used where there is no `mass` */
  rho_array smoothing_length; /* optional; SPH's radius of support */
  const uint8_t *ignored;     /* optional [count]; non-zero marks a ghost, which is no particle */
  int averaged_count; /* of arrays to average; the same on every rank, as are the components */
  const int *averaged_components; /* [averaged_count] */
  const rho_array *averaged;      /* one view for each component, array after array */
} rho_particles;

typedef enum rho_estimator {
  RHO_TESS, /* tessellation: evenly over the particle's Voronoi cell */
  RHO_SPH,  /* smoothed particle hydrodynamics: a kernel in a ball */
  RHO_ACIC, /* adaptive cloud in cell: a box that holds the neighbours */
  RHO_CIC,  /* cloud in cell: the B-spline of order 2 */
  RHO_NGP,  /* nearest grid point: of order 1 */
  RHO_TSC,  /* triangular-shaped cloud: of order 3 */
  RHO_PCS,  /* piecewise cubic spline: of order 4 */
  RHO_KDE,  /* kernel density estimate: one Gaussian for all */
} rho_estimator;

/* A grid that is fitted to the particles leaves KDE this many sigmas around them. */
enum { RHO_KDE_MARGIN = 4 };

/* "TESS" and so on, or NULL past the last. */
RHO_API const char *rho_estimator_name(rho_estimator estimator);

/* SPH's weight, where q, the distance over the radius of support, is below 1. */
typedef enum rho_kernel {
  RHO_GAUSSIAN,     /* exp(-4.5 q^2) */
  RHO_CUBIC_SPLINE, /* (1 - q)^3 - 4 max(1/2 - q, 0)^3 */
  RHO_WENDLAND_C2   /* (1 - q)^4 (1 + 4 q) */
} rho_kernel;

/* ACIC's weight along each axis, where u, the offset over the box's half width, is below 1. */
typedef enum rho_weighting {
  RHO_WEIGHT_GAUSSIAN, /* exp(-4.5 u^2) */
  RHO_WEIGHT_LINEAR,   /* 1 - u */
  RHO_WEIGHT_UNIFORM   /* 1 */
} rho_weighting;

/* Where the outermost Voronoi cells end. */
typedef enum rho_outer_cells {
  RHO_CLIP_TO_HULL, /* the particles' convex hull; with a periodic axis, the box */
  RHO_CLIP_TO_BOX,  /* the box around the particles, and any grid */
  RHO_DISCARD       /* a particle whose cell leaves the particles' box is dropped */
} rho_outer_cells;

/* How cells find their neighbours. Both give the same cells. */
typedef enum rho_tessellator {
  RHO_CLIPPING, /* by searching a tree */
  RHO_QHULL     /* from Delaunay tessellations of blocks, which is slower */
} rho_tessellator;

typedef struct rho_periodicity {
  bool axes[3];  /* whether the particles repeat along x, y and z */
  double box[6]; /* xmin, xmax, ymin, ...; read on the periodic axes only */
} rho_periodicity;
#define RHO_IS_PERIODIC(periodic) ((periodic).axes[0] || (periodic).axes[1] || (periodic).axes[2])

typedef struct rho_density_options {
  rho_estimator estimator;     /* the window that spreads a particle's mass */
  rho_periodicity periodic;    /* particles outside the box are wrapped into it */
  int neighbors;               /* SPH and ACIC: how many a window holds */
  rho_kernel kernel;           /* SPH */
  rho_weighting weighting;     /* ACIC */
  rho_outer_cells outer_cells; /* TESS */
  rho_tessellator tessellator; /* TESS */
  /* SPH with smoothing lengths: */
  double smoothing_length_factor; /* the radius of support over their value; 0 is 1 */
  bool finds_missing_lengths;     /* a particle whose length is 0 reaches its neighbours instead */
  double bandwidth;               /* KDE's sigma; 0 is Scott's rule */
  bool with_dispersions;          /* of the averaged arrays */
} rho_density_options;

typedef struct rho_density {
  rho_field field;    /* the mass over a voxel's volume, or a pixel's area */
  int averaged_count; /* as in the particles */
  void **averaged;    /* [averaged_count] arrays like field.values, with components innermost */
  /* Over all ranks: */
  double input_mass; /* of the usable particles */
  double grid_mass;  /* the part of it that is on the grid */
  /* with a number that is not finite, or a negative smoothing length */
  int64_t skipped_particles;
  double bandwidth;   /* that KDE took */
  void **dispersions; /* NULL, or like `averaged`: the root of the variance about that mean */
} rho_density;

/* The points of one piece of a mesh or an image, which has those on its faces in common with the
 * pieces beside it. */
typedef struct rho_mesh_piece {
  int64_t mesh;          /* the same for all pieces of one, on any rank */
  int64_t count;         /* of points */
  rho_array position[3]; /* x, y and z */
  uint8_t *ignored;      /* [count], as in rho_particles */
} rho_mesh_piece;

/* Sets `ignored` to 1 for each point that an earlier piece of its mesh has too, to rounding, and
 * does not ignore. Pieces are in the order of their ranks. Collective. */
RHO_API rho_status rho_ignore_shared_points(rho_context *context, const rho_mesh_piece *pieces,
                                            int64_t count);

/* The same in every piece that has the point, the first too. */
RHO_API rho_status rho_ignore_all_shared_points(rho_context *context, const rho_mesh_piece *pieces,
                                                int64_t count);

/* Gives the count and the xmin, xmax, ymin, ... of the particles of all ranks that are neither
 * ignored nor at a position that is not finite. With none, each min is above its max. Collective.
 */
RHO_API rho_status rho_particle_bounds(rho_context *context, const rho_particles *particles,
                                       int64_t *count, double bounds[6]);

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

/* For each particle that this rank gave; zeros for one that is ignored or skipped. */
typedef struct rho_local_density {
  double *density;          /* from all particles, itself included */
  double *smoothing_length; /* SPH's radius of support; NULL with KDE */
  double bandwidth;         /* that KDE took */
} rho_local_density;

/* The density at the particles, by RHO_SPH over their neighbours or by RHO_KDE. Collective. */
RHO_API rho_status rho_density_at_particles(rho_context *context, const rho_particles *particles,
                                            const rho_density_options *options,
                                            rho_local_density *result);

RHO_API void rho_local_density_free(rho_local_density *result);

#endif
