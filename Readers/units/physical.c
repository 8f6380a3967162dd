/* Physical units are a factor for each source, so every way of reading has them. */
#include "common/binary.h"
#include "common/format.h"
#include "common/step.h"
#include "units/declared.h"

#include <stdio.h>

static double factor_of(const rho_snapshot *snapshot, const rho_unit *unit) {
  return rho_physical_cgs(snapshot, unit) / rho_physical_unit(unit->dimensions).to_cgs;
}

static bool refuse(rho_snapshot *snapshot, const char *lack) {
  return RHO_BAD_FILE(snapshot, "Units cannot be Physical, since %s. Leave Units at File.", lack);
}

static bool check(rho_snapshot *snapshot) {
  if (snapshot->named_units)
    return refuse(snapshot, "those are kpc and solar masses, and it is a molecular file");
  const char *lack = snapshot->missing_units ? snapshot->missing_units : "its format has no units";
  if (snapshot->format->is_sequential)
    return refuse(snapshot, lack);
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    const rho_unit unit = rho_unit_of(snapshot, source->type, source->array);
    const bool is_needed = source->array == RHO_POSITIONS ||
                           strcmp(snapshot->arrays.items[source->array], "Mass") == 0;
    if (unit.to_cgs == 0 && is_needed)
      return refuse(snapshot, lack);
    if (unit.to_cgs == 0)
      continue;
    if (unit.a != 0 && isnan(snapshot->header[RHO_SCALE_FACTOR]))
      return refuse(snapshot, "its header gives no Redshift");
    if (isnan(rho_physical_cgs(snapshot, &unit)))
      return refuse(snapshot, "its header gives no HubbleParam");
    if (!isnormal(factor_of(snapshot, &unit)))
      return refuse(snapshot, "one of its units is too large or too small to be true");
  }
  return true;
}

static void warn_of_unknown(rho_snapshot *snapshot) {
  char names[RHO_MESSAGE_SIZE / 2] = "";
  for (int64_t i = 0, last = -1; i < snapshot->sources.count; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    if (source->array == last || source->number > RHO_FLOAT64 ||
        rho_unit_of(snapshot, source->type, source->array).to_cgs > 0)
      continue;
    last = source->array;
    snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? ", " : "",
             snapshot->arrays.items[last]);
  }
  if (*names)
    rho_note(snapshot, "These arrays stay as they are, since it does not give their units: %s.",
             names);
}

static void scale_source(double factor, rho_source *source) {
  if (source->is_derived || factor == 1)
    return;
  if (source->path)
    source->scale = (source->scale != 0 ? source->scale : 1) * factor;
  else
    source->constant *= factor;
}

static void convert(rho_snapshot *snapshot) {
  double length = 1;
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    rho_source *source = &snapshot->sources.items[i];
    const rho_unit unit = rho_unit_of(snapshot, source->type, source->array);
    if (unit.to_cgs > 0)
      scale_source(factor_of(snapshot, &unit), source);
    if (source->array == RHO_POSITIONS)
      length = factor_of(snapshot, &unit);
  }
  for (int type = 0; type < snapshot->types.count; type++)
    for (int64_t array = 0; array < snapshot->units[type].count; array++) {
      rho_unit *unit = &snapshot->units[type].items[array];
      *unit = unit->to_cgs > 0 ? rho_physical_unit(unit->dimensions) : *unit;
    }
  for (int i = 0; i < 6; i++)
    snapshot->declared.periodic.box[i] *= length;
  for (int axis = 0; axis < 3; axis++) {
    snapshot->extract.anchor[axis] *= length;
    snapshot->extract.periods[axis] *= length;
  }
  snapshot->length_scale *= length;
}

rho_status rho_snapshot_use_physical_units(rho_snapshot *snapshot) {
  if (rho_start_call(snapshot) && check(snapshot)) {
    warn_of_unknown(snapshot);
    convert(snapshot);
    rho_spell_units(snapshot);
  }
  return snapshot->status;
}
