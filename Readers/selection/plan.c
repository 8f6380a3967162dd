#include "selection/plan.h"

#include "common/box_checks.h"
#include "common/format.h"
#include "common/step.h"

#include <stdlib.h>

/* Reading on through so few rows costs less than starting anew. A packed chunk has about 2^20. */
enum { SHORT_GAP = 1 << 10, PACKED_GAP = 1 << 20 };
/* An index is checked on so many patches, and on so many particles of each. */
enum { CHECKED_PATCHES = 128, CHECKED_PACKED_PATCHES = 4, CHECKED_PARTICLES = 32 };

bool rho_is_packed(const rho_snapshot *snapshot) {
  bool is = snapshot->gzip;
  for (int64_t i = 0; i < snapshot->sources.count; i++)
    is |= snapshot->sources.items[i].array == RHO_POSITIONS && snapshot->sources.items[i].fetch;
  return is;
}

int64_t rho_runs_rows(const rho_runs *runs) {
  return rho_window_rows(&(rho_window){0, runs->items, runs->count});
}

bool rho_add_run(rho_snapshot *snapshot, rho_range run, rho_runs *runs) {
  if (run.end <= run.first)
    return true;
  if (runs->count > 0 && runs->items[runs->count - 1].end == run.first) {
    runs->items[runs->count - 1].end = run.end;
    return true;
  }
  if (runs->count == runs->capacity) {
    rho_range *more = realloc(runs->items, (size_t)(2 * runs->capacity + 1) * sizeof *more);
    if (!more)
      return rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
    *runs = (rho_runs){more, runs->count, 2 * runs->capacity + 1};
  }
  runs->items[runs->count++] = run;
  return true;
}

bool rho_cut_runs(rho_snapshot *snapshot, const rho_runs *runs, rho_range rows, rho_range *cursor,
                  rho_runs *part) {
  for (int64_t *i = &cursor->first, *before = &cursor->end; *i < runs->count; ++*i) {
    const rho_range run = runs->items[*i];
    const int64_t shift = run.first - *before;
    RHO_REQUIRE(rho_add_run(
        snapshot,
        (rho_range){rho_most(rows.first + shift, run.first), rho_least(rows.end + shift, run.end)},
        part));
    if (rows.end + shift <= run.end)
      break;
    *before += run.end - run.first;
  }
  return true;
}

static int by_rows(const void *first, const void *second) {
  const rho_patch *a = first, *b = second;
  return (a->rows.first > b->rows.first) - (a->rows.first < b->rows.first);
}

/* Files get rewritten without their index, and some have one whose places mean nothing. */
static bool check_index(rho_plan *plan, const rho_read_options *options, int type,
                        const double periods[3], const rho_patches *patches, bool *holds) {
  rho_snapshot *snapshot = plan->snapshot;
  int64_t next = 0;
  for (int64_t i = 0; i < patches->count && next >= 0; i++)
    next = patches->items[i].rows.first == next ? patches->items[i].rows.end : -1;
  *holds = next == snapshot->counts[type];
  rho_read_options positions = *options;
  positions.arrays = rho_own(snapshot, snapshot->contents.array_count, sizeof(bool));
  positions.progress = NULL;
  RHO_REQUIRE(positions.arrays);
  const int64_t stride =
      1 + patches->count / (rho_is_packed(snapshot) ? CHECKED_PACKED_PATCHES : CHECKED_PATCHES);
  for (int64_t i = stride / 2; i < patches->count && *holds; i += stride) {
    const rho_patch *patch = &patches->items[i];
    const rho_range run = {rho_most(patch->rows.first, patch->rows.end - CHECKED_PARTICLES),
                           patch->rows.end};
    rho_frame frame;
    RHO_REQUIRE(rho_read_step(snapshot, &positions, &(rho_window){type, &run, 1, 1}, &frame));
    const rho_column *column = &frame.types[type].columns[RHO_POSITIONS];
    for (int64_t row = 0; row < run.end - run.first; row++) {
      rho_region spot = {{true, true, true}};
      for (int axis = 0; axis < 3; axis++)
        spot.low[axis] = spot.high[axis] =
            rho_real_at(column->values, 3 * row + axis, column->number);
      *holds &= rho_region_meets(&spot, periods, patch);
    }
    rho_frame_free(&frame);
  }
  return true;
}

static bool find_runs(rho_plan *plan, const rho_read_options *options, int type) {
  rho_snapshot *snapshot = plan->snapshot;
  rho_runs *runs = &plan->runs[type];
  rho_patches patches = {0};
  if (rho_region_cuts(&plan->region) && snapshot->format->list_patches)
    RHO_REQUIRE(snapshot->format->list_patches(snapshot, type, &patches));
  for (int64_t i = 0; i < patches.count && snapshot->length_scale != 1; i++)
    for (int axis = 0; axis < 3; axis++) {
      patches.items[i].low[axis] *= snapshot->length_scale;
      patches.items[i].high[axis] *= snapshot->length_scale;
    }
  double periods[3];
  for (int axis = 0; axis < 3; axis++) {
    const rho_periodicity *periodic = &snapshot->declared.periodic;
    periods[axis] = periodic->axes[axis] ? periodic->box[2 * axis + 1] - periodic->box[2 * axis]
                                         : snapshot->extract.periods[axis];
  }
  bool has_index = patches.count > 1;
  if (has_index) {
    qsort(patches.items, (size_t)patches.count, sizeof *patches.items, by_rows);
    RHO_REQUIRE(check_index(plan, options, type, periods, &patches, &has_index));
  }
  if (!has_index)
    return rho_add_run(snapshot, (rho_range){0, rho_row_count(snapshot, plan->step, type)}, runs);
  const int64_t gap = rho_is_packed(snapshot) ? PACKED_GAP : SHORT_GAP;
  for (const rho_patch *patch = patches.items; patch < patches.items + patches.count; patch++) {
    rho_range run = patch->rows;
    if (runs->count > 0 && run.first - runs->items[runs->count - 1].end < gap)
      run.first = runs->items[runs->count - 1].end;
    RHO_REQUIRE(!rho_region_meets(&plan->region, periods, patch) ||
                rho_add_run(snapshot, run, runs));
  }
  return true;
}

static bool find_kinds(rho_plan *plan, const rho_read_options *options) {
  rho_snapshot *snapshot = plan->snapshot;
  RHO_REQUIRE(rho_frame_open(snapshot, &plan->kinds));
  for (int type = 0; type < plan->kinds.type_count; type++) {
    rho_frame empty;
    RHO_REQUIRE(rho_read_step(snapshot, options, &(rho_window){type, .fraction = 1}, &empty));
    plan->kinds.declared = empty.declared;
    for (int array = 0; array < empty.array_count; array++) {
      const rho_column *column = &empty.types[type].columns[array];
      plan->kinds.types[type].columns[array] = (rho_column){column->number, column->components};
    }
    rho_frame_free(&empty);
  }
  return true;
}

bool rho_make_plan(rho_snapshot *snapshot, const rho_read_options *options,
                   const rho_selection *selection, rho_plan *plan) {
  const double fraction = selection->fraction;
  *plan = (rho_plan){snapshot, options->step, .fraction = fraction, .share = fraction};
  snapshot->keeps_cells = rho_keeps_cells(selection);
  if (!(fraction > 0 && fraction <= 1))
    return RHO_BAD_FILE(snapshot, "Fraction is %g; it must be above 0, and at most 1.", fraction);
  if (selection->limit < 0)
    return RHO_BAD_FILE(snapshot, "PreviewLimit is negative.");
  bool has_outsider = false;
  if (selection->limit == 0) {
    RHO_REQUIRE(rho_survey_box(snapshot, options, &has_outsider));
    rho_settle_box(snapshot, has_outsider);
  }
  rho_read_options quietly = *options;
  quietly.progress = NULL;
  RHO_REQUIRE(find_kinds(plan, &quietly));
  RHO_REQUIRE(!selection->has_region ||
              rho_place_region(snapshot, selection->region, &plan->kinds.declared, &plan->region));
  for (int type = 0; type < plan->kinds.type_count; type++)
    RHO_REQUIRE(!options->types[type] || find_runs(plan, options, type));
  return true;
}

void rho_plan_free(rho_plan *plan) {
  rho_frame_free(&plan->kinds);
  for (int type = 0; type < RHO_MOST_TYPES; type++)
    free(plan->runs[type].items);
  *plan = (rho_plan){0};
}
