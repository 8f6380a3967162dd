#include "units/declared.h"

#include "common/text.h"
#include "units/gas.h"

typedef enum scaling { FIXED, AS_VELOCITY, AS_ENERGY, AS_RATE } scaling;

/* What the codes' manuals agree on. */
static const struct quantity {
  const char *names;
  rho_dimensions dimensions;
  double a;
  scaling scaling;
} QUANTITIES[] = {
    {"Points SmoothingLength CenterOfMass Softening Softenings SubfindHsml StellarHsml BH_Hsml eps",
     {1},
     1},
    {"Mass GFM_InitialMass InitialMass InitialMasses BH_Mass SubgridMasses", {0, 1}},
    {"Velocity", {0, 0, 1}, 0, AS_VELOCITY},
    {"Density Densities SubfindDensity SubfindDMDensity rho", {-3, 1}, -3},
    {"Volume", {3}, 3},
    {"InternalEnergy InternalEnergies", {0, 0, 2}, 0, AS_ENERGY},
    {"Potential Potentials phi", {0, 0, 2}, -1},
    {"Temperature Temperatures temp", {0, 0, 0, 1}},
    {"StarFormationRate StarFormationRates", {-1, 1, 1}, 0, AS_RATE},
    {"tform", {1, 0, -1}},
    {"ElectronAbundance NeutralHydrogenAbundance Metallicity GFM_Metallicity GFM_Metals "
     "MetalMassFractions ElementMassFractions BirthScaleFactors metals"}};

static const struct quantity *quantity_named(const char *array) {
  for (size_t i = 0; i < sizeof QUANTITIES / sizeof *QUANTITIES; i++)
    if (rho_is_one_of(rho_text_of(array), QUANTITIES[i].names))
      return &QUANTITIES[i];
  return NULL;
}

bool rho_dimensions_named(const char *array, rho_dimensions *dimensions) {
  const struct quantity *quantity = quantity_named(array);
  if (quantity)
    *dimensions = quantity->dimensions;
  return quantity != NULL;
}

static rho_unit conventional_unit(const rho_code_units *code, const char *array) {
  const struct quantity *quantity = quantity_named(array);
  if (!quantity)
    return (rho_unit){0};
  const rho_dimensions own = quantity->dimensions;
  if (quantity->scaling == AS_RATE && code->has_rates_per_year)
    return rho_physical_unit(own);
  const double to_cgs =
      pow(code->length, own.length) * pow(code->mass, own.mass) * pow(code->velocity, own.velocity);
  return (rho_unit){own, isfinite(to_cgs) && to_cgs > 0 ? to_cgs : 0,
                    quantity->scaling == AS_VELOCITY ? code->velocity_a
                    : quantity->scaling == AS_ENERGY ? code->energy_a
                                                     : quantity->a,
                    code->h * (own.length + own.mass)};
}

rho_unit rho_unit_of(const rho_snapshot *snapshot, int type, int array) {
  return array >= 0 && array < snapshot->units[type].count ? snapshot->units[type].items[array]
                                                           : (rho_unit){0};
}

bool rho_declare_unit(rho_snapshot *snapshot, int type, int array, rho_unit unit) {
  while (snapshot->units[type].count <= array)
    RHO_APPEND(snapshot, snapshot->units[type], (rho_unit){0});
  snapshot->units[type].items[array] = unit;
  return true;
}

double rho_physical_cgs(const rho_snapshot *snapshot, const rho_unit *unit) {
  return unit->to_cgs * pow(snapshot->header[RHO_SCALE_FACTOR], unit->a) *
         pow(snapshot->header[RHO_HUBBLE_PARAMETER], unit->h);
}

/* That of the first type which has one. */
static rho_unit any_unit_of(const rho_snapshot *snapshot, int array) {
  rho_unit unit = {0};
  for (int type = 0; type < snapshot->types.count && unit.to_cgs == 0; type++)
    unit = rho_unit_of(snapshot, type, array);
  return unit;
}

bool rho_settle_units(rho_snapshot *snapshot, const rho_code_units *code) {
  rho_code_units own = *code;
  /* A run without h says so at its datasets alone. Masses in the header's table have none. */
  const rho_unit length = any_unit_of(snapshot, RHO_POSITIONS);
  own.h = length.to_cgs > 0 ? length.h : own.h;
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    const char *name = snapshot->arrays.items[source->array];
    rho_unit unit = rho_unit_of(snapshot, source->type, source->array);
    if (unit.to_cgs == 0 && (source->array == RHO_POSITIONS || strcmp(name, "Mass") == 0))
      unit = any_unit_of(snapshot, source->array);
    if (unit.to_cgs == 0 && strcmp(name, "SmoothingLength") == 0)
      unit = length;
    RHO_REQUIRE(rho_declare_unit(snapshot, source->type, source->array,
                                 unit.to_cgs > 0 ? unit : conventional_unit(&own, name)));
  }
  return rho_derive_gas_arrays(snapshot);
}

void rho_declare_redshift(rho_snapshot *snapshot, double redshift) {
  if (!(redshift > -1 && isfinite(redshift)))
    return;
  snapshot->header[RHO_REDSHIFT] = redshift;
  snapshot->header[RHO_SCALE_FACTOR] = 1 / (1 + redshift);
}

/* An array has a text only if its types agree on that. */
bool rho_spell_units(rho_snapshot *snapshot) {
  const char **texts = rho_own(snapshot, snapshot->arrays.count, sizeof *texts);
  RHO_REQUIRE(texts);
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    const rho_unit unit = rho_unit_of(snapshot, source->type, source->array);
    char text[RHO_UNIT_TEXT_SIZE];
    rho_spell_unit(&unit, text);
    const char **own = &texts[source->array];
    *own = !*own ? rho_own_text(snapshot, rho_text_of(text)) : strcmp(*own, text) == 0 ? *own : "";
    RHO_REQUIRE(*own);
  }
  const char *const names[] = {"Points", "Mass", "Velocity"};
  for (int i = 0; i < 3 && snapshot->named_units; i++)
    if (rho_find_array(snapshot, names[i]) >= 0)
      texts[rho_find_array(snapshot, names[i])] = snapshot->named_units[i];
  snapshot->unit_texts = texts;
  return true;
}

const char *rho_snapshot_unit(const rho_snapshot *snapshot, int array) {
  return array >= 0 && array < snapshot->contents.array_count && snapshot->unit_texts[array]
             ? snapshot->unit_texts[array]
             : "";
}

const char *rho_header_name(rho_header_value value) {
  static const char *const names[RHO_HEADER_VALUES] = {"Redshift", "ScaleFactor", "HubbleParameter",
                                                       "OmegaMatter", "OmegaLambda"};
  return (unsigned)value < RHO_HEADER_VALUES ? names[value] : NULL;
}

double rho_snapshot_header(const rho_snapshot *snapshot, rho_header_value value) {
  return rho_header_name(value) ? snapshot->header[value] : NAN;
}
