/* A projected density as a thin gravitational lens. Lengths stay those of the image, and vectors
 * have their components along its two axes. */
#ifndef RHO_LENSING_H
#define RHO_LENSING_H

#include "rho/analysis.h"

/* A line on which the magnification is infinite. */
typedef struct rho_critical_curve {
  int64_t first, count;   /* its points; a closed one ends with its first again */
  bool is_tangential;     /* 1 - convergence is |shear| there, and not -|shear| */
  double einstein_radius; /* of the circle with its area, or NaN if it leaves the image */
} rho_critical_curve;

typedef struct rho_lensing {
  rho_field convergence; /* this rank's part, in doubles */
  double *potential;     /* like its values */
  double *deflection;    /* the same with two components, innermost */
  double *shear;         /* likewise */
  double *magnification; /* like its values */
  /* Of the first curve, if that is tangential, and otherwise NaN. The same on every rank. */
  double einstein_radius;
  /* Only the first rank has these: */
  int64_t curve_count, point_count;
  rho_critical_curve
      *curves;      /* [curve_count], the tangential ones first, each kind by falling size */
  double *points;   /* [point_count][3], in space */
  double *caustics; /* [point_count][3]: each point less its deflection */
} rho_lensing;

/* `image` is this rank's part of a column density, as in rho/analysis.h. With RHO_ISOLATED there is
 * no mass outside it, and with RHO_PERIODIC the convergence is less its mean. This rank gets the
 * points of `extent`, or all if that is NULL. Collective. */
RHO_API rho_status rho_lensing_maps(rho_context *context, const rho_field *image,
                                    double critical_density, rho_boundary boundary,
                                    const int64_t *extent, rho_lensing *lensing);

RHO_API void rho_lensing_free(rho_lensing *lensing);

/* In solar masses per square physical kpc, in a flat universe of matter and a cosmological
 * constant. The Hubble parameter is in 100 km/s/Mpc. Collective. */
RHO_API rho_status rho_critical_density(rho_context *context, double lens_redshift,
                                        double source_redshift, double hubble_parameter,
                                        double omega_matter, double *density);

#endif
