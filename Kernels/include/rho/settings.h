/* What a caller asks for, what a file declares, and the one rule that joins them. Each setting is
 * named after the property that docs/reference.md describes, and has that property's default. */
#ifndef RHO_SETTINGS_H
#define RHO_SETTINGS_H

#include "rho/particles.h"

typedef struct rho_settings rho_settings;

/* One number each, unless more or a text is stated. Later releases add to the end. */
typedef enum rho_setting {
  RHO_SETTING_ESTIMATOR,               /* a rho_estimator */
  RHO_SETTING_NEIGHBORS,               /* also the most particles of a species of point masses */
  RHO_SETTING_KERNEL,                  /* a rho_kernel, or RHO_AUTO_KERNEL */
  RHO_SETTING_WEIGHTING,               /* a rho_weighting */
  RHO_SETTING_OUTER_CELLS,             /* a rho_outer_cells */
  RHO_SETTING_TESSELLATOR,             /* a rho_tessellator */
  RHO_SETTING_BANDWIDTH,               /* KDE's sigma; 0 is Scott's rule */
  RHO_SETTING_COMPUTE_DISPERSION,      /* 0 or 1 */
  RHO_SETTING_WITH_POLYHEDRA,          /* 0 or 1, for Voronoi cells */
  RHO_SETTING_WALLS,                   /* six numbers, for Voronoi cells; unset means none */
  RHO_SETTING_MASS_ARRAY,              /* a text; "" is none */
  RHO_SETTING_PARTICLE_MASS,           /* if it is set, it replaces the particles' uniform_mass */
  RHO_SETTING_FIND_MASS_ARRAY,         /* 1 takes an array named like a mass, and 0 warns of it */
  RHO_SETTING_PERIODIC,                /* three numbers, each 0 or 1 */
  RHO_SETTING_PERIODIC_BOX,            /* six numbers */
  RHO_SETTING_SMOOTHING_LENGTH_ARRAY,  /* a text */
  RHO_SETTING_SMOOTHING_LENGTH_FACTOR, /* the radius of support over the smoothing length */
  RHO_SETTING_FIND_MISSING_LENGTHS,    /* 1: a particle whose length is 0 reaches its neighbours */
  RHO_SETTING_SPECIES,                 /* a rho_species_choice */
  RHO_SETTING_SPECIES_ARRAY,           /* a text */
  RHO_SETTING_USE_INPUT_SETTINGS,      /* 0 turns off all that the file declares */
  RHO_SETTING_USE_INPUT_MASSES,        /* 0 or 1 */
  RHO_SETTING_USE_INPUT_BOX,           /* 0 or 1 */
  RHO_SETTING_USE_INPUT_LENGTHS,       /* 0 or 1; with them go their factor and their kernel */
  /* Only declared: the count and the six bounds of each type as it was read, and last of all. */
  RHO_SETTING_FOOTPRINTS,
  RHO_SETTING_EDGES,           /* a rho_edges */
  RHO_SETTING_BOUNDS_ARE,      /* a rho_bounds_are */
  RHO_SETTING_BANDWIDTH_SCALE, /* three numbers: KDE's sigma along x, y and z over the Bandwidth */
  /* Only declared: the share of the file's particles that was kept, by which its masses have been
     divided. */
  RHO_SETTING_FRACTION,
  RHO_SETTING_SCALE_AXES,    /* 1: distances are measured with each side of the box scaled to 1 */
  RHO_SETTING_CLUSTER_SCALE, /* a rho_cluster_scale */
  RHO_SETTING_NEIGHBOR_SELECTION, /* a rho_neighbor_selection */
  /* A text. If there is one, the last averaged array weighs the others, and has no result. */
  RHO_SETTING_AVERAGE_WEIGHT_ARRAY,
  RHO_SETTING_TURN_VECTORS, /* 1: averaged arrays of three components are along the grid's axes */
  RHO_SETTING_NAN_WHERE_EMPTY, /* 1: an average is NaN, and not 0, where it has no weight */
  /* Nine numbers: three edges from the lower corner of PeriodicBox. Zeros mean that box. */
  RHO_SETTING_PERIODIC_CELL,
  RHO_SETTING_MINIMUM_FACE_AREA, /* of a face between Voronoi neighbours */
  /* Only declared: a text. It holds unless the particles have been moved or scaled. */
  RHO_SETTING_LENGTH_UNIT,
  RHO_SETTING_CONFLICT_RULE,  /* a rho_conflict_rule */
  RHO_SETTING_FEATURE_ANGLE,  /* in degrees; 0 is none */
  RHO_SETTING_SAMPLE_BOUNDARY /* 1: a region's boundary gets its points before the inside */
} rho_setting;

typedef enum rho_neighbor_selection {
  RHO_GIVEN_NEIGHBORS, /* the setting Neighbors */
  RHO_CROSS_VALIDATION /* those that give SPH or ACIC the least error on the grid */
} rho_neighbor_selection;

/* Over what a particle's weights sum to 1. */
typedef enum rho_edges {
  RHO_KEEP_MASS, /* the lattice around the grid and all particles */
  RHO_OPEN_EDGES /* the endless lattice, so that every grid is a part of one field */
} rho_edges;

/* The kernel of the file's smoothing lengths where those are used, and otherwise the Gaussian. */
enum { RHO_AUTO_KERNEL = -1 };

typedef enum rho_species_choice {
  RHO_SPECIES_AUTO,     /* the values of SpeciesArray, or else the declared species */
  RHO_SPECIES_SEPARATE, /* the same, but without SpeciesArray no two blocks share a species */
  RHO_SPECIES_TOGETHER  /* all particles are one species */
} rho_species_choice;

/* How firmly a setting is meant. */
typedef enum rho_firmness {
  RHO_UNSET, /* it has its default, and gives way to the file */
  /* For a front end whose properties always have a value. The default gives way to the file, and
   * any other value wins. */
  RHO_PROPERTY,
  RHO_EXPLICIT /* it wins, whatever its value */
} rho_firmness;

/* All are unset at first. Returns NULL when out of memory. */
RHO_API rho_settings *rho_settings_create(void);
RHO_API void rho_settings_free(rho_settings *settings);

/* Makes `settings` equal to `other`. A failure is kept like that of a setter. */
RHO_API void rho_settings_copy(rho_settings *settings, const rho_settings *other);

/* "PeriodicBox" and so on, or NULL past the last. */
RHO_API const char *rho_setting_name(rho_setting setting);

/* These copy the value. If one fails, every call that is given the settings fails and says why. */
RHO_API void rho_settings_set(rho_settings *settings, rho_setting setting, rho_firmness firmness,
                              const double *numbers, int count);
RHO_API void rho_settings_set_text(rho_settings *settings, rho_setting setting,
                                   rho_firmness firmness, const char *text);

RHO_API void rho_settings_unset(rho_settings *settings, rho_setting setting);

/* These give the default of a setting that is unset. The text lives until it is set again. */
RHO_API double rho_settings_number(const rho_settings *settings, rho_setting setting, int index);
RHO_API const char *rho_settings_text(const rho_settings *settings, rho_setting setting);
/* A PeriodicCell along the axes is given as its box. The second tells whether it is skewed instead,
 * and the box then gives only its corner. */
RHO_API rho_periodicity rho_settings_periodicity(const rho_settings *settings);
RHO_API bool rho_settings_have_skewed_cell(const rho_settings *settings);

/* Fills in `settings` from those that a file has `declared`, which may be NULL, and warns of any
 * that cannot be used. Afterwards MassArray, SmoothingLengthArray and SpeciesArray name the arrays
 * to give to a particle set, and Species is Together if nothing divides the particles.
 *
 * A file declares MassArray, Periodic, PeriodicBox, PeriodicCell, SmoothingLengthArray with its
 * factor and Kernel, Walls, and in SpeciesArray the name of its declared species. `arrays` names
 * this rank's arrays of one number for each particle. `count` and `bounds` are as from
 * rho_particle_bounds(). The bounds are compared with the declared footprints, and may be NULL if
 * the particles cannot have moved. Collective. */
RHO_API rho_status rho_settings_resolve(rho_context *context, rho_settings *settings,
                                        const rho_settings *declared, const char *const *arrays,
                                        int array_count, int64_t count, const double *bounds);

#endif
