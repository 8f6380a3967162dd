#include "formats/hdf5_units.h"

#include "formats/hdf5_run.h"

static double number_at(hid_t file, const char *object, const char *name) {
  double value = NAN;
  rho_hdf5_numbers(file, object, name, &value, 1);
  return isfinite(value) ? value : NAN;
}

/* The first of some names, which end with NULL, in any of the groups where codes keep such. */
static double find(hid_t file, const char *const *names) {
  static const char *const groups[] = {"Header", "Parameters", "Units", "Cosmology"};
  double value = NAN;
  for (; *names && isnan(value); names++)
    for (size_t i = 0; i < sizeof groups / sizeof *groups && isnan(value); i++)
      value = number_at(file, groups[i], *names);
  return value;
}
#define FIND(file, ...) find(file, (const char *const[]){__VA_ARGS__, NULL})

static void declare_cosmology(rho_snapshot *snapshot, hid_t file) {
  const bool is_static = rho_hdf5_cosmological_flag(file) == 0;
  rho_declare_redshift(snapshot, is_static ? 0 : FIND(file, "Redshift"));
  double *header = snapshot->header;
  const double h = FIND(file, "HubbleParam", "h");
  /* Where nothing expands, h is only a part of the units, and 0 stands for none. */
  header[RHO_HUBBLE_PARAMETER] = h > 0 ? h : is_static || h == 0 ? 1 : NAN;
  header[RHO_OMEGA_MATTER] = FIND(file, "Omega0", "Omega_Matter", "Omega_m");
  header[RHO_OMEGA_LAMBDA] = FIND(file, "OmegaLambda", "Omega_Lambda", "Omega_lambda");
}

static rho_code_units known(rho_code_units code) {
  code.length = code.length > 0 ? code.length : 0;
  code.mass = code.mass > 0 ? code.mass : 0;
  code.velocity = code.velocity > 0 ? code.velocity : 0;
  return code;
}

rho_code_units rho_declare_hdf5_units(rho_snapshot *snapshot, hid_t file) {
  declare_cosmology(snapshot, file);
  if (rho_is_swift(file)) {
    const double length = FIND(file, "Unit length in cgs (U_L)");
    snapshot->missing_units = length > 0 ? "it lacks the attribute 'Unit mass in cgs (U_M)'"
                                         : "it lacks the attribute 'Unit length in cgs (U_L)'";
    return known((rho_code_units){length, FIND(file, "Unit mass in cgs (U_M)"),
                                  length / FIND(file, "Unit time in cgs (U_t)"), .energy_a = -2});
  }
  /* GIZMO writes units that hold their factor of h already. */
  const bool is_gizmo = FIND(file, "UnitLength_In_CGS") > 0;
  const double length = FIND(file, is_gizmo ? "UnitLength_In_CGS" : "UnitLength_in_cm");
  snapshot->missing_units = is_gizmo     ? "it lacks the attribute UnitMass_In_CGS"
                            : length > 0 ? "it lacks the attribute UnitMass_in_g"
                                         : "it lacks the attribute UnitLength_in_cm";
  return known(
      (rho_code_units){length, FIND(file, is_gizmo ? "UnitMass_In_CGS" : "UnitMass_in_g"),
                       FIND(file, is_gizmo ? "UnitVelocity_In_CGS" : "UnitVelocity_in_cm_per_s"),
                       is_gizmo ? 0 : -1, 0.5, 0, true});
}

/* Returns false if the dataset does not give them. */
static bool read_dimensions(hid_t file, const char *dataset, rho_dimensions *found) {
  const double time = number_at(file, dataset, "U_t exponent");
  if (isnan(time))
    *found = (rho_dimensions){number_at(file, dataset, "length_scaling"),
                              number_at(file, dataset, "mass_scaling"),
                              number_at(file, dataset, "velocity_scaling")};
  else
    *found = (rho_dimensions){number_at(file, dataset, "U_L exponent") + time,
                              number_at(file, dataset, "U_M exponent"), -time,
                              number_at(file, dataset, "U_T exponent")};
  const bool has_current = fabs(number_at(file, dataset, "U_I exponent")) > 0;
  return !isnan(found->length + found->mass + found->velocity + found->temperature) && !has_current;
}

rho_unit rho_hdf5_unit(hid_t file, const char *dataset, const char *array) {
  /* Of AREPO and Gadget-4, of SWIFT, and of EAGLE. */
  static const char *const names[][3] = {
      {"to_cgs", "a_scaling", "h_scaling"},
      {"Conversion factor to CGS (not including cosmological corrections)", "a-scale exponent",
       "h-scale exponent"},
      {"CGSConversionFactor", "aexp-scale-exponent", "h-scale-exponent"}};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    rho_unit unit = {.to_cgs = number_at(file, dataset, names[i][0])};
    if (!(unit.to_cgs >= 0))
      continue;
    unit.a = number_at(file, dataset, names[i][1]);
    unit.h = number_at(file, dataset, names[i][2]);
    if (isnan(unit.a + unit.h))
      continue;
    /* A known name counts first, since AREPO's dimensions have no temperature. */
    const bool is_named = rho_dimensions_named(array, &unit.dimensions);
    if (unit.to_cgs == 0) /* a plain number, unless the name says otherwise */
      return (rho_unit){.to_cgs = is_named ? 0 : 1};
    if (is_named || read_dimensions(file, dataset, &unit.dimensions))
      return unit;
  }
  return (rho_unit){0};
}
