/* A logarithmic scale and a frame for a picture of a field, from the field's own distribution. */
#ifndef RHO_PICTURE_H
#define RHO_PICTURE_H

#include "rho/grid.h"

enum {
  RHO_BINS_PER_OCTAVE = 32,
  RHO_LEVEL_BINS = 512 * RHO_BINS_PER_OCTAVE,
  RHO_PROFILE_BINS = 256
};

/* Sums over the positive, finite values. Those of a field's parts add up, number by number. */
typedef struct rho_field_survey {
  double counts[RHO_LEVEL_BINS];        /* of values, by their logarithm, from 2^-256 to 2^256 */
  double profiles[3][RHO_PROFILE_BINS]; /* of the values, in equal slabs across each axis */
} rho_field_survey;

/* Adds this part of a field, whose `dimensions` are those of the whole. */
RHO_API void rho_survey_field(const rho_field *field, rho_field_survey *survey);

typedef enum rho_picture_kind {
  RHO_PICTURE_OF_IMAGE,  /* each value is seen by itself */
  RHO_PICTURE_OF_VOLUME, /* faint values are transparent */
  RHO_PICTURE_OF_CELLS   /* each value is seen, and they belong to cells of unequal sizes */
} rho_picture_kind;

typedef struct rho_picture {
  double bottom, top; /* the values at the ends of the scale, both positive */
  double frame[6];    /* the part to show: xmin, xmax, ... in fractions of the grid's sides */
  /* Of a volume: the length over which rho_picture_opacity() is reached, in fractions of the
   * frame's mean side. */
  double unit_distance;
} rho_picture;

/* Returns false if the survey has no value. `points` is the count of the whole field. */
RHO_API bool rho_plan_picture(const rho_field_survey *survey, double points, rho_picture_kind kind,
                              rho_picture *picture);

/* Sums over the points that have mass. Those of a field's parts add up, number by number. */
typedef struct rho_average_survey {
  double counts[RHO_LEVEL_BINS]; /* of the positive values, as above */
  double negatives;              /* their count */
  double mass, sum, squares;     /* the last two of the values, each times its mass */
} rho_average_survey;

/* Adds `count` points of an average or a dispersion, with the density at each. */
RHO_API void rho_survey_average(rho_array values, rho_array density, int64_t count,
                                rho_average_survey *survey);

typedef enum rho_scale_kind {
  RHO_LOGARITHMIC_SCALE, /* for positive values over decades */
  RHO_LINEAR_SCALE,      /* for others of one sign */
  RHO_DIVERGING_SCALE    /* about the mean, as for a velocity */
} rho_scale_kind;

typedef struct rho_scale {
  rho_scale_kind kind;
  double bottom, top;
} rho_scale;

/* The end of a magnification's scale. It is infinite on the critical curves. */
enum { RHO_MOST_MAGNIFICATION = 10 };

/* One that `is_signed` diverges even if its values have one sign. Returns false without values. */
RHO_API bool rho_plan_scale(const rho_average_survey *survey, bool is_signed, rho_scale *scale);

/* A volume's opacity at a fraction of the way from the bottom of its scale to the top. */
RHO_API double rho_picture_opacity(double fraction);

/* The colours of particles' density, evenly spaced from the bottom of its scale to the top: red,
 * green and blue for each, from 0 to 1. They rise evenly in lightness. */
enum { RHO_DENSITY_COLORS = 7 };
RHO_API const double *rho_density_colors(void);

#endif
