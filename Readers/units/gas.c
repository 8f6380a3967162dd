#include "units/gas.h"

#include "common/text.h"
#include "units/declared.h"

#include <stdlib.h>

/* Primordial, ideal and monatomic gas. */
static const double HYDROGEN = 0.76, GAMMA = 5.0 / 3, PROTON_OVER_BOLTZMANN = 1.211475e-8;
/* Without an electron abundance, gas is neutral below this and fully ionised above. */
static const double IONISING_TEMPERATURE = 1e4;
enum { ROWS_AT_ONCE = 1 << 20 }; /* about a packed chunk */

static const char DENSITIES[] = "Density Densities rho",
                  ENERGIES[] = "InternalEnergy InternalEnergies",
                  TEMPERATURES[] = "Temperatures temp", ELECTRONS[] = "ElectronAbundance";

/* The first source of a type's array of one number that has one of these names, or NULL. */
static const rho_source *find(const rho_snapshot *snapshot, int type, const char *names) {
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    if (source->type == type && source->first == 0 && source->components == 1 &&
        rho_is_one_of(rho_text_of(snapshot->arrays.items[source->array]), names))
      return source;
  }
  return NULL;
}

/* Takes the first source of an array, which the others follow. */
static bool read_array(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                       double *values) {
  for (int64_t row = rows.first; row < rows.end; source++) {
    const int64_t end = rho_least(rows.end, source->first + source->count);
    RHO_REQUIRE(row >= end || rho_read_reals(snapshot, source,
                                             (rho_range){row - source->first, end - source->first},
                                             values + row - rows.first));
    row = rho_most(row, end);
  }
  return true;
}

/* A value from those of one or two arrays. The second is NaN if there is none. */
typedef struct formula {
  double (*evaluate)(double first, double second, double factor);
  const rho_source *arrays[2];
  double factor;
} formula;

static bool evaluate(rho_snapshot *snapshot, const formula *own, rho_range rows, rho_number number,
                     void *values) {
  const int64_t room = rho_least(rows.end - rows.first, ROWS_AT_ONCE);
  double *given = rho_allocate_values(snapshot, 2 * room, sizeof *given);
  bool succeeded = given != NULL;
  for (int64_t first = rows.first; succeeded && first < rows.end; first += room) {
    const rho_range part = {first, rho_least(first + room, rows.end)};
    succeeded = read_array(snapshot, own->arrays[0], part, given) &&
                (!own->arrays[1] || read_array(snapshot, own->arrays[1], part, given + room));
    for (int64_t i = 0; succeeded && i < part.end - first; i++) {
      const double value =
          own->evaluate(given[i], own->arrays[1] ? given[room + i] : NAN, own->factor);
      if (number == RHO_FLOAT32)
        ((float *)values)[first - rows.first + i] = (float)value;
      else
        ((double *)values)[first - rows.first + i] = value;
    }
  }
  free(given);
  return succeeded;
}

/* Initial conditions have densities of 0. */
static double volume_of(double mass, double density, double factor) {
  return density > 0 ? factor * mass / density : NAN;
}

static double as_given(double value, double unused, double factor) {
  (void)unused;
  return factor * value;
}

/* `electrons` are those for each hydrogen atom. */
static double temperature_of(double energy, double electrons, double to_cgs) {
  const double hot = (GAMMA - 1) * energy * to_cgs * PROTON_OVER_BOLTZMANN * 4;
  if (!isnan(electrons))
    return hot / (1 + 3 * HYDROGEN + 4 * HYDROGEN * electrons);
  const double neutral = hot / (1 + 3 * HYDROGEN), ionised = hot / (3 + 5 * HYDROGEN);
  return fmin(neutral, fmax(ionised, IONISING_TEMPERATURE));
}

static bool fetch_volumes(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                          rho_number number, void *values) {
  const formula own = {
      volume_of,
      {find(snapshot, source->type, "Mass"), find(snapshot, source->type, DENSITIES)},
      1};
  return evaluate(snapshot, &own, rows, number, values);
}

/* Its factor is 0 if the gas lacks what is needed. */
static formula formula_of_temperature(const rho_snapshot *snapshot, int type) {
  const rho_source *given = find(snapshot, type, TEMPERATURES),
                   *first = given ? given : find(snapshot, type, ENERGIES);
  const rho_unit unit = rho_unit_of(snapshot, type, first ? first->array : -1);
  const double factor = rho_physical_cgs(snapshot, &unit);
  return (formula){given ? as_given : temperature_of,
                   {first, given ? NULL : find(snapshot, type, ELECTRONS)},
                   isfinite(factor) ? factor : 0};
}

static bool fetch_temperatures(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                               rho_number number, void *values) {
  const formula own = formula_of_temperature(snapshot, source->type);
  return evaluate(snapshot, &own, rows, number, values);
}

static rho_unit volume_unit(rho_unit mass, rho_unit density) {
  const bool is_known = mass.to_cgs > 0 && density.to_cgs > 0;
  return (rho_unit){
      {3}, is_known ? mass.to_cgs / density.to_cgs : 0, mass.a - density.a, mass.h - density.h};
}

/* It has the precision of the array `like`. */
static bool add(rho_snapshot *snapshot, const char *name, const rho_source *like, rho_unit unit,
                rho_source derived) {
  derived.type = like->type;
  derived.count = snapshot->counts[like->type];
  derived.width = derived.components = 1;
  derived.number = like->number == RHO_FLOAT32 ? RHO_FLOAT32 : RHO_FLOAT64;
  derived.path = snapshot->path;
  derived.is_derived = true;
  return rho_add_source(snapshot, name, derived) &&
         rho_declare_unit(snapshot, derived.type, rho_find_array(snapshot, name), unit);
}

bool rho_derive_gas_arrays(rho_snapshot *snapshot) {
  for (int type = 0; type < snapshot->types.count; type++) {
    if (snapshot->species[type] != RHO_GAS)
      continue;
    const rho_source *mass = find(snapshot, type, "Mass"),
                     *density = find(snapshot, type, DENSITIES);
    if (mass && density && rho_find_array(snapshot, "Volume") < 0)
      RHO_REQUIRE(add(snapshot, "Volume", density,
                      volume_unit(rho_unit_of(snapshot, type, mass->array),
                                  rho_unit_of(snapshot, type, density->array)),
                      (rho_source){.fetch = fetch_volumes}));
    const formula temperature = formula_of_temperature(snapshot, type);
    if (temperature.factor > 0 && rho_find_array(snapshot, "Temperature") < 0)
      RHO_REQUIRE(add(snapshot, "Temperature", temperature.arrays[0], (rho_unit){{0, 0, 0, 1}, 1},
                      (rho_source){.fetch = fetch_temperatures}));
  }
  return true;
}
