/* What an ensemble says in shares of its members: probabilities, and contour boxplots. */
#ifndef RHO_PROBABILITY_H
#define RHO_PROBABILITY_H

#include "rho/surfaces.h"

/* The share of the members that pass within `distance` of each point of `grid`, which is as for
 * rho_surface_density(). Collective. */
RHO_API rho_status rho_ensemble_proximity(rho_context *context, const rho_ensemble *ensemble,
                                          const rho_grid *grid, const rho_periodicity *periodic,
                                          double distance, rho_field *probability);

/* Members that are fields on one grid. A NaN is a missing value. */
typedef struct rho_field_ensemble {
  int64_t member_count; /* the same on every rank */
  /* [member_count]: this rank's part of each, which may be empty or overlap others. The
   * `dimensions` are not read. */
  const rho_field *members;
  double isovalue; /* For a member of floats it is rounded to a float. */
  /* A periodic axis holds one period, so that its last point adjoins its first. A box other than
   * 0 to 1 must agree with that, or else have the last point repeat the first. */
  rho_periodicity periodic;
} rho_field_ensemble;

typedef struct rho_member_grid {
  rho_field points; /* whole, and without values */
  /* The same with the first point again after the last, on each periodic axis that lacks it. */
  rho_field closed;
} rho_member_grid;

/* Refuses members that are not on one grid. Collective, as all that follow are. They give this rank
 * the points of `extent`, or all if that is NULL. */
RHO_API rho_status rho_field_ensemble_grid(rho_context *context, const rho_field_ensemble *ensemble,
                                           rho_member_grid *grid);

typedef enum rho_measure {
  RHO_PROXIMITY,      /* of surfaces or curves, and not of fields */
  RHO_EXCEEDANCE,     /* the share of the members that are above the isovalue */
  RHO_LEVEL_CROSSING, /* the share that are above it at some corners of a cell, but not at all */
  RHO_FUZZY /* a / b - b / a, for a members above and b others; at most their number, either way */
} rho_measure;

/* Counts only the members that have values at a place, and gives NaN where none has. The points of
 * RHO_LEVEL_CROSSING are the centres of the closed grid's cells, numbered as their first corners.
 */
RHO_API rho_status rho_field_probability(rho_context *context, const rho_field_ensemble *ensemble,
                                         rho_measure measure, const int64_t *extent,
                                         rho_type precision, rho_field *probability);

typedef enum rho_standing {
  RHO_DEEP,    /* in the deeper half, which has the middle one of an odd number */
  RHO_SHALLOW, /* in the other half */
  /* Its shortfall, ln((N - 1) / (N depth)), is above Q3 + 3 IQR of all members' shortfalls, and
   * above 2.5 times their median. */
  RHO_OUTLIER
} rho_standing;

/* The same on every rank, but for the extent and the bands. Points at which any member lacks a
 * value are left out. */
typedef struct rho_boxplot {
  int64_t member_count; /* as in the ensemble */
  double *depths;       /* [member_count]: the epsilon inclusion depth */
  uint8_t *standings;   /* [member_count]: a rho_standing */
  int64_t median;       /* the deepest member */
  rho_field grid;       /* without values */
  uint8_t *band;        /* on it: 1 where some of the deeper half are above the isovalue, not all */
  uint8_t *envelope;    /* the same for all members but the outliers */
} rho_boxplot;

RHO_API rho_status rho_contour_boxplot(rho_context *context, const rho_field_ensemble *ensemble,
                                       const int64_t *extent, rho_boxplot *boxplot);

RHO_API void rho_boxplot_free(rho_boxplot *boxplot);

/* The least and the greatest value among the chosen members, less the isovalue, on the closed grid.
 * Their contours at 0 are the edges of those members' band. NaN is where any lacks a value. */
RHO_API rho_status rho_member_range(rho_context *context, const rho_field_ensemble *ensemble,
                                    const uint8_t *is_chosen, const int64_t *extent,
                                    rho_field range[2]);

#endif
