#include "units/unit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Codes' own constants for a parsec and a solar mass differ from ours by less than this. */
static const double SAME_UNIT = 1e-3;

static bool are(rho_dimensions own, double length, double mass, double velocity) {
  return own.length == length && own.mass == mass && own.velocity == velocity &&
         own.temperature == 0;
}

rho_unit rho_physical_unit(rho_dimensions dimensions) {
  if (are(dimensions, 1, 0, -1))
    return (rho_unit){dimensions, 1e9 * RHO_YEAR};
  if (are(dimensions, -1, 1, 1))
    return (rho_unit){dimensions, RHO_SOLAR_MASS / RHO_YEAR};
  return (rho_unit){dimensions, pow(RHO_KPC, dimensions.length) *
                                    pow(RHO_SOLAR_MASS, dimensions.mass) *
                                    pow(RHO_KM, dimensions.velocity)};
}

/* With `divides`, a negative power is written as a division. */
static void add_power(const char *name, double power, bool divides, char text[RHO_UNIT_TEXT_SIZE]) {
  const size_t used = strlen(text);
  const bool is_below = divides && power < 0;
  const char *before = is_below ? (used ? " / " : "1 / ") : used ? " " : "";
  if (power == (is_below ? -1 : 1))
    snprintf(text + used, RHO_UNIT_TEXT_SIZE - used, "%s%s", before, name);
  else if (power != 0)
    snprintf(text + used, RHO_UNIT_TEXT_SIZE - used, "%s%s^%.3g", before, name,
             is_below ? -power : power);
}

static void add_dimensions(rho_dimensions own, const char *length, char text[RHO_UNIT_TEXT_SIZE]) {
  if (are(own, 1, 0, -1) || are(own, -1, 1, 1)) {
    add_power(own.mass == 0 ? "Gyr" : "Msun / yr", 1, false, text);
    return;
  }
  const char *const names[] = {"Msun", length, are(own, 0, 0, 1) ? "km / s" : "(km / s)", "K"};
  const double powers[] = {own.mass, own.length, own.velocity, own.temperature};
  for (int sign = 1; sign >= -1; sign -= 2)
    for (int i = 0; i < 4; i++)
      if (sign * powers[i] > 0)
        add_power(names[i], powers[i], true, text);
}

static bool is_about_one(double factor) {
  return fabs(factor - 1) < SAME_UNIT;
}

void rho_spell_unit(const rho_unit *unit, char text[RHO_UNIT_TEXT_SIZE]) {
  text[0] = '\0';
  if (unit->to_cgs == 0)
    return;
  const double lengths = unit->dimensions.length;
  double factor = unit->to_cgs / rho_physical_unit(unit->dimensions).to_cgs;
  const bool has_length = lengths != 0 && unit->dimensions.velocity == 0,
             is_comoving = has_length && unit->a == lengths;
  /* A mass comes in 1e10 Msun, which a density in Mpc must keep. */
  const double in_mpc = factor / pow(1e3, lengths);
  const bool is_mpc = has_length && is_about_one(in_mpc / pow(1e10, unit->dimensions.mass));
  factor = is_mpc ? in_mpc : factor;
  const double round_factor = pow(10, round(log10(factor)));
  if (!is_about_one(factor / round_factor))
    snprintf(text, RHO_UNIT_TEXT_SIZE, "%.5g", factor);
  else if (round_factor != 1)
    snprintf(text, RHO_UNIT_TEXT_SIZE, "1e%.0f", log10(round_factor));
  add_power("a", is_comoving ? 0 : unit->a, false, text);
  add_power("h", fmax(unit->h, 0), false, text);
  add_dimensions(unit->dimensions,
                 is_mpc ? (is_comoving ? "cMpc" : "Mpc") : (is_comoving ? "ckpc" : "kpc"), text);
  add_power("h", fmin(unit->h, 0), true, text);
}
