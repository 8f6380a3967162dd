/* c^2 D_s / (4 pi G D_l D_ls), for the angular diameter distances D. */
#include "rho/lensing.h"

#include "base/call.h"
#include "base/errors.h"
#include "base/numbers.h"

/* In km/s, and in kpc (km/s)^2 per solar mass. */
static const double LIGHT = 299792.458, GRAVITY = 4.30091727e-6;
enum { STEPS = 256 };

/* In Hubble lengths, by Simpson's rule in the root of the scale factor, in which it is smooth. */
static double comoving_distance(double from, double to, double omega_matter) {
  const double start = 1 / sqrt(1 + to), step = (1 / sqrt(1 + from) - start) / STEPS;
  double sum = 0;
  for (int i = 0; i <= STEPS; i++)
    sum += (i % STEPS == 0 ? 1 : 2 + 2 * (i % 2)) * 2 /
           sqrt(omega_matter + (1 - omega_matter) * pow(start + i * step, 6));
  return sum * step / 3;
}

static rho_status find_density(rho_context *context, double lens, double source,
                               double hubble_parameter, double omega_matter, double *density) {
  if (!(lens > 0 && source > lens && isfinite(source)))
    return RHO_REFUSE(context,
                      "The redshifts are %g for the lens and %g for the source; they must be "
                      "positive, and the source's the greater.",
                      lens, source);
  if (!(hubble_parameter > 0 && hubble_parameter < 10))
    return RHO_REFUSE(context,
                      "The Hubble parameter is %g; give it in units of 100 km/s/Mpc, as in 0.7.",
                      hubble_parameter);
  if (!(omega_matter > 0 && omega_matter <= 1))
    return RHO_REFUSE(context, "Omega of matter is %g; it must be above 0 and at most 1.",
                      omega_matter);
  const double hubble_length = LIGHT / (0.1 * hubble_parameter),
               near = comoving_distance(0, lens, omega_matter),
               between = comoving_distance(lens, source, omega_matter);
  *density = LIGHT * LIGHT / (4 * RHO_PI * GRAVITY) * (1 + lens) * (near + between) /
             (hubble_length * near * between);
  return RHO_OK;
}

rho_status rho_critical_density(rho_context *context, double lens_redshift, double source_redshift,
                                double hubble_parameter, double omega_matter, double *density) {
  rho_begin(context);
  find_density(context, lens_redshift, source_redshift, hubble_parameter, omega_matter, density);
  return rho_end_with(context, density, sizeof *density);
}
