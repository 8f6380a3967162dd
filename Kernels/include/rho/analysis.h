/* Tools to judge an estimate by. A field given to them is this rank's part of an image, which may
 * be empty or overlap others; its `dimensions` are not read. */
#ifndef RHO_ANALYSIS_H
#define RHO_ANALYSIS_H

#include "rho/particles.h"

typedef struct rho_comparison {
  rho_field ratio;    /* reference over input, and NaN where the input is 0 */
  double *difference; /* input less reference, like ratio.values */
  double psnr;        /* in dB: the reference's peak over the root mean squared difference */
  double relative_l1; /* the sum of |difference| over that of |reference| */
} rho_comparison;

/* Compares two fields on one grid, and gives this rank the points of `extent`. Collective. */
RHO_API rho_status rho_compare_fields(rho_context *context, const rho_field *input,
                                      const rho_field *reference, const int64_t extent[6],
                                      rho_comparison *comparison);

RHO_API void rho_comparison_free(rho_comparison *comparison);

typedef enum rho_boundary {
  RHO_ISOLATED, /* the field is padded with zeros to twice its size */
  RHO_PERIODIC  /* the field is one period */
} rho_boundary;

/* The unit of the points' power. */
typedef enum rho_normalization {
  RHO_WHITE_NOISE, /* |sum m exp(-i k x)|^2 / sum m^2, which is 1 for white noise */
  RHO_VOLUME       /* that times V sum m^2 / (sum m)^2: the cosmologist's P(k) */
} rho_normalization;

typedef struct rho_spectrum_options {
  /* Fields: */
  rho_boundary boundary; /* what lies beyond the field */
  bool of_contrast;      /* of the field over its mean, less 1 */
  /* Points: */
  bool use_input_bounds; /* take the points' bounds for `bounds` */
  double bounds[6];      /* the box whose modes are measured: xmin, xmax, ... */
  int shells;            /* 0 reaches a few times past the points' mean spacing */
  /* Fields: 1 to 4 divides out the window of NGP, CIC, TSC or PCS; 0 none. */
  int assignment_order;
  /* Points: */
  bool weighs_by_mass;             /* otherwise each has m = 1, whatever its mass */
  rho_normalization normalization; /* the unit of the power */
  bool subtracts_shot_noise;       /* the power of white noise */
  double tolerance;                /* of a shell's power, relative; 1e-5 to 0.1, and 0 is 1e-5 */
} rho_spectrum_options;

/* A row for each shell of modes, as wide as the lowest wave number. The same on every rank. */
typedef struct rho_spectrum {
  int64_t count;      /* of shells, and the length of each array */
  double *k;          /* the modes' mean of 2 pi over the wavelength */
  double *power;      /* the modes' mean power */
  double *anisotropy; /* in dB: the variance of the power in the shell, over its mean squared */
  int64_t *modes;     /* how many are in the shell */
} rho_spectrum;

/* Whether a field is one period of the box along each axis that it spans, and so wants
 * RHO_PERIODIC. Reads its dimensions, spacing and direction. */
RHO_API bool rho_field_is_one_period(const rho_field *field, const rho_periodicity *periodic);

/* Isolated, of the field itself, on the input's bounds. */
RHO_API rho_spectrum_options rho_spectrum_defaults(void);

/* A field's power is its Fourier transform squared over its volume. Each mode's is averaged over
 * the `count` samples first. Collective. */
RHO_API rho_status rho_field_spectrum(rho_context *context, const rho_field *samples, int count,
                                      const rho_spectrum_options *options, rho_spectrum *spectrum);
RHO_API rho_status rho_point_spectrum(rho_context *context, const rho_particles *samples, int count,
                                      const rho_spectrum_options *options, rho_spectrum *spectrum);

RHO_API void rho_spectrum_free(rho_spectrum *spectrum);

#endif
