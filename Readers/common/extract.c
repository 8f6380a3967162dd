#include "common/extract.h"

static const double LARGEST_SHARE = 0.25;

/* Of the offsets from the anchor. */
typedef struct spread {
  rho_extract extract;
  double low[3], high[3];
  bool has_anchor, is_cutout, is_wide;
} spread;

static double unwrapped(const rho_extract *extract, int axis, double x) {
  const double period = extract->periods[axis];
  return period > 0 && isfinite(x) ? x - period * round((x - extract->anchor[axis]) / period) : x;
}

static bool measure(rho_snapshot *snapshot, const rho_source *source, const double x[3],
                    void *data) {
  (void)source;
  spread *own = data;
  const double *box = snapshot->declared.periodic.box;
  if (!isfinite(x[0] + x[1] + x[2]))
    return true;
  if (!own->has_anchor)
    memcpy(own->extract.anchor, x, sizeof own->extract.anchor);
  own->has_anchor = true;
  for (int axis = 0; axis < 3; axis++) {
    const double offset = unwrapped(&own->extract, axis, x[axis]) - own->extract.anchor[axis];
    own->low[axis] = fmin(offset, own->low[axis]);
    own->high[axis] = fmax(offset, own->high[axis]);
    own->is_wide |=
        own->high[axis] - own->low[axis] >= LARGEST_SHARE * (box[2 * axis + 1] - box[2 * axis]);
  }
  return !own->is_wide && !own->is_cutout;
}

bool rho_check_extract(rho_snapshot *snapshot, bool is_cutout) {
  rho_periodicity *periodic = &snapshot->declared.periodic;
  if (!periodic->axes[0] && !periodic->axes[1] && !periodic->axes[2])
    return true;
  spread own = {.is_cutout = is_cutout};
  for (int axis = 0; axis < 3; axis++)
    if (periodic->axes[axis])
      own.extract.periods[axis] = periodic->box[2 * axis + 1] - periodic->box[2 * axis];
  /* A sample tells at once that a whole run is none. */
  RHO_REQUIRE(rho_visit_positions(snapshot, RHO_A_SAMPLE, measure, &own));
  if (!own.is_wide && !is_cutout)
    RHO_REQUIRE(rho_visit_positions(snapshot, RHO_ALL_OF_THEM, measure, &own));
  if (own.is_wide || !own.has_anchor)
    return true;
  snapshot->extract = own.extract;
  memset(periodic->axes, 0, sizeof periodic->axes);
  rho_note(snapshot,
           "%s, so it is taken as an extract: not periodic, and unwrapped into one piece. Set "
           "Periodic if the box does repeat.",
           is_cutout ? "Its header says that it was cut out of a run"
                     : "Its particles fit in a quarter of its box on every axis");
  return true;
}

bool rho_read_unwrapped(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  RHO_REQUIRE(rho_read_sources(snapshot, options, frame));
  const rho_extract *extract = &snapshot->extract;
  if (extract->periods[0] + extract->periods[1] + extract->periods[2] == 0)
    return true;
  for (const rho_type_part *type = frame->types; type < frame->types + frame->type_count; type++) {
    const rho_column *positions = &type->columns[RHO_POSITIONS];
    float *floats = positions->values;
    double *doubles = positions->values;
    for (int64_t i = 0; i < type->count * positions->components; i++)
      if (positions->number == RHO_FLOAT32)
        floats[i] = (float)unwrapped(extract, (int)(i % 3), floats[i]);
      else
        doubles[i] = unwrapped(extract, (int)(i % 3), doubles[i]);
  }
  return true;
}
