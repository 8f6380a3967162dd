/* The unit of an array: a number of cgs units, and powers of the scale factor and of h. */
#ifndef RHO_UNITS_UNIT_H
#define RHO_UNITS_UNIT_H

#include "rho/units.h"

/* In cgs. The solar mass is the IAU's nominal one. */
static const double RHO_KPC = 3.0856775814913673e21, RHO_SOLAR_MASS = 1.98841e33, RHO_KM = 1e5,
                    RHO_YEAR = 3.15576e7;

enum { RHO_HEADER_VALUES = RHO_OMEGA_LAMBDA + 1, RHO_UNIT_TEXT_SIZE = 160 };

/* The powers of each. Codes count in velocities, and not in times. */
typedef struct rho_dimensions {
  double length, mass, velocity, temperature;
} rho_dimensions;

typedef struct rho_unit {
  rho_dimensions dimensions;
  double to_cgs; /* 0 if the unit is unknown */
  double a, h;   /* a value times to_cgs and these powers is physical */
} rho_unit;

/* The unit of these dimensions in kpc, solar masses, km/s and K. A time is in Gyr, and a mass per
 * time in solar masses per year. */
rho_unit rho_physical_unit(rho_dimensions dimensions);

void rho_spell_unit(const rho_unit *unit, char text[RHO_UNIT_TEXT_SIZE]);

#endif
