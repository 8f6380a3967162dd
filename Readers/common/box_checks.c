#include "common/box_checks.h"

#include <stdlib.h>

static const double LARGEST_SHARE = 0.25;
/* Particles drift a little way out of a periodic box before they are wrapped. */
static const double BOX_MARGIN = 0.02;
enum { SAMPLE_RUNS = 8, SAMPLE_RUN = 64, LONGEST_RUN = 1 << 16, LONGEST_PACKED_RUN = 1 << 21 };

/* Gets positions in the file's order, until it returns false. */
typedef bool visitor(const rho_snapshot *snapshot, const rho_column *positions, int64_t count,
                     void *data);

static bool visit_runs(rho_snapshot *snapshot, bool is_sample, visitor *visit, void *data,
                       double *x) {
  int64_t next[RHO_MOST_TYPES] = {0};
  for (int64_t i = 0;
       i < snapshot->sources.count && snapshot->sources.items[i].array == RHO_POSITIONS; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    const int64_t count = snapshot->counts[source->type];
    const int64_t run = is_sample ? SAMPLE_RUN : LONGEST_RUN,
                  gap = is_sample ? count / SAMPLE_RUNS : 0, end = source->first + source->count;
    int64_t *at = &next[source->type];
    while (*at < end) {
      const rho_range rows = {*at - source->first, rho_least(*at + run, end) - source->first};
      RHO_REQUIRE(rho_read_reals(snapshot, source, rows, x));
      if (!visit(snapshot, &(rho_column){RHO_FLOAT64, 3, x}, rows.end - rows.first, data))
        return true;
      *at = source->first + rows.end + gap;
    }
  }
  return true;
}

static bool visit_positions(rho_snapshot *snapshot, bool is_sample, visitor *visit, void *data) {
  double *x = rho_allocate_values(snapshot, LONGEST_RUN, 3 * sizeof *x);
  const bool succeeded = x && visit_runs(snapshot, is_sample, visit, data, x);
  free(x);
  return succeeded;
}

static bool find_outsider(const rho_snapshot *snapshot, const rho_column *positions, int64_t count,
                          void *has_outsider) {
  const rho_periodicity *periodic = &snapshot->declared.periodic;
  double middle[3], reach[3];
  for (int axis = 0; axis < 3; axis++) {
    const double side = periodic->box[2 * axis + 1] - periodic->box[2 * axis];
    middle[axis] = periodic->box[2 * axis] + side / 2;
    reach[axis] = periodic->axes[axis] ? (0.5 + BOX_MARGIN) * side : INFINITY;
  }
  const float *floats = positions->values;
  const double *doubles = positions->values;
  bool found = false;
  for (int64_t i = 0; i < 3 * count; i += 3)
    for (int axis = 0; axis < 3; axis++) {
      const double x = positions->number == RHO_FLOAT32 ? floats[i + axis] : doubles[i + axis];
      found |= fabs(x - middle[axis]) > reach[axis];
    }
  *(bool *)has_outsider |= found;
  return !found;
}

typedef struct survey_task {
  const rho_source *source;
  rho_range rows;
} survey_task;

typedef struct surveying {
  rho_snapshot *snapshot;
  RHO_VECTOR(survey_task) tasks;
  bool *has_outsider;
} surveying;

static bool survey_run(void *data, int64_t task) {
  const surveying *job = data;
  const survey_task *own = &job->tasks.items[task];
  const rho_source *source = own->source;
  if (__atomic_load_n(job->has_outsider, __ATOMIC_RELAXED))
    return true;
  const int64_t count = own->rows.end - own->rows.first;
  rho_column positions;
  bool found = false;
  const bool succeeded =
      rho_column_open(job->snapshot, count,
                      source->number == RHO_FLOAT32 ? RHO_FLOAT32 : RHO_FLOAT64, 3, &positions) &&
      rho_read_source(job->snapshot, source, own->rows, &positions);
  if (succeeded && !find_outsider(job->snapshot, &positions, count, &found))
    __atomic_store_n(job->has_outsider, true, __ATOMIC_RELAXED);
  free(positions.values);
  return succeeded;
}

bool rho_survey_part(rho_snapshot *snapshot, const rho_read_options *options, bool *has_outsider) {
  surveying job = {snapshot};
  job.has_outsider = has_outsider;
  for (const rho_source *source = snapshot->sources.items;
       snapshot->needs_survey && source < snapshot->sources.items + snapshot->sources.count &&
       source->array == RHO_POSITIONS;
       source++) {
    const rho_range part = rho_part_of(options, snapshot->counts[source->type]);
    const int64_t each = source->fetch ? LONGEST_PACKED_RUN : LONGEST_RUN,
                  end = rho_least(part.end - source->first, source->count);
    for (int64_t first = rho_most(part.first - source->first, 0); first < end; first += each)
      RHO_APPEND(snapshot, job.tasks, (survey_task){source, {first, rho_least(first + each, end)}});
  }
  return rho_run_reading(snapshot, options, job.tasks.count, survey_run, &job);
}

bool rho_survey_box(rho_snapshot *snapshot, const rho_read_options *options, bool *has_outsider) {
  rho_read_options whole = *options;
  whole.part = 0;
  whole.parts = 1;
  return rho_survey_part(snapshot, &whole, has_outsider);
}

static void open_box(rho_snapshot *snapshot) {
  memset(snapshot->declared.periodic.axes, 0, sizeof snapshot->declared.periodic.axes);
  snapshot->needs_survey = false;
}

void rho_settle_box(rho_snapshot *snapshot, bool has_outsider) {
  if (snapshot->needs_survey && has_outsider) {
    open_box(snapshot);
    if (!snapshot->expects_outsiders)
      rho_note(snapshot, "Some of its particles lie far outside its box, so it is taken as not "
                         "periodic. Set Periodic if the box does repeat.");
  }
  snapshot->needs_survey = false;
}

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

static void include(const double box[6], const double x[3], spread *own) {
  if (!isfinite(x[0] + x[1] + x[2]))
    return;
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
}

static bool measure(const rho_snapshot *snapshot, const rho_column *positions, int64_t count,
                    void *data) {
  spread *own = data;
  for (int64_t i = 0; i < count && !(own->is_cutout && own->has_anchor); i++)
    include(snapshot->declared.periodic.box, (const double *)positions->values + 3 * i, own);
  return !own->is_wide && !(own->is_cutout && own->has_anchor);
}

static bool check_extract(rho_snapshot *snapshot, bool is_cutout) {
  const rho_periodicity *periodic = &snapshot->declared.periodic;
  spread own = {.is_cutout = is_cutout};
  for (int axis = 0; axis < 3; axis++)
    if (periodic->axes[axis])
      own.extract.periods[axis] = periodic->box[2 * axis + 1] - periodic->box[2 * axis];
  /* A sample tells at once that a whole run is none. */
  RHO_REQUIRE(visit_positions(snapshot, true, measure, &own));
  if (!own.is_wide && !is_cutout)
    RHO_REQUIRE(visit_positions(snapshot, false, measure, &own));
  if (own.is_wide || !own.has_anchor)
    return true;
  snapshot->extract = own.extract;
  open_box(snapshot);
  rho_note(snapshot,
           "%s, so it is taken as an extract: not periodic, and unwrapped into one piece. Set "
           "Periodic if the box does repeat.",
           is_cutout ? "Its header says that it was cut out of a run"
                     : "Its particles fit in a quarter of its box on every axis");
  return true;
}

bool rho_check_box(rho_snapshot *snapshot, rho_box_claim claim) {
  if (!RHO_IS_PERIODIC(snapshot->declared.periodic))
    return true;
  snapshot->needs_survey = !claim.is_certain;
  snapshot->expects_outsiders = claim.expects_outsiders;
  bool has_outsider = false;
  RHO_REQUIRE(claim.is_certain || visit_positions(snapshot, true, find_outsider, &has_outsider));
  if (has_outsider)
    rho_settle_box(snapshot, true);
  return has_outsider || check_extract(snapshot, claim.is_cutout);
}

/* A frame that holds all particles spares the survey its reading. */
static bool settle_with(rho_snapshot *snapshot, const rho_read_options *options,
                        const rho_frame *frame) {
  bool has_outsider = false, has_all = true;
  for (int type = 0; type < frame->type_count && snapshot->needs_survey; type++) {
    const rho_type_part *own = &frame->types[type];
    has_all &= own->count == snapshot->counts[type];
    find_outsider(snapshot, &own->columns[RHO_POSITIONS], own->count, &has_outsider);
  }
  RHO_REQUIRE(has_all || has_outsider || rho_survey_box(snapshot, options, &has_outsider));
  rho_settle_box(snapshot, has_outsider);
  return true;
}

bool rho_read_in_box(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  RHO_REQUIRE(rho_read_sources(snapshot, options, frame) &&
              (snapshot->window || settle_with(snapshot, options, frame)));
  frame->declared = snapshot->declared;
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
