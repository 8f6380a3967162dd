/* The public calls that read a selection into memory. */
#include "atoms/atoms.h"
#include "common/box_checks.h"
#include "common/frame.h"
#include "common/step.h"
#include "selection/sifting.h"
#include "selection/thinning.h"

#include <stdlib.h>

rho_selection *rho_selection_create(void) {
  rho_selection *selection = malloc(sizeof *selection);
  if (selection)
    *selection = (rho_selection){.fraction = 1};
  return selection;
}

void rho_selection_free(rho_selection *selection) {
  free(selection);
}

void rho_selection_set_region(rho_selection *selection, const double region[6]) {
  selection->has_region = true;
  memcpy(selection->region, region, sizeof selection->region);
}

void rho_selection_set_fraction(rho_selection *selection, double fraction) {
  selection->fraction = fraction;
}

void rho_selection_set_limit(rho_selection *selection, int64_t most) {
  selection->limit = most;
}

void rho_selection_take_cells(rho_selection *selection) {
  selection->takes_cells = true;
}

bool rho_selection_cell(const rho_selection *selection, const rho_snapshot *snapshot, int64_t step,
                        double edges[9]) {
  RHO_REQUIRE(rho_keeps_cells(selection) && step >= 0 && step < snapshot->steps.count);
  const rho_unit_cell *cell = rho_cell_of_step(snapshot, step);
  RHO_REQUIRE(rho_is_triclinic(cell));
  memcpy(edges, cell->edges, sizeof cell->edges);
  return true;
}

/* One type's share of the progress. */
typedef struct progress {
  const rho_read_options *options;
  double start, share;
} progress;

static bool report(double fraction, void *data) {
  const progress *own = data;
  return own->options->progress(own->start + own->share * fraction, own->options->user);
}

static bool read_plan(const rho_plan *plan, const rho_read_options *options, rho_frame *frame) {
  rho_snapshot *snapshot = plan->snapshot;
  RHO_REQUIRE(rho_frame_open(snapshot, frame));
  frame->declared = plan->kinds.declared;
  double all = 1;
  for (int type = 0; type < frame->type_count; type++)
    all += (double)rho_runs_rows(&plan->runs[type]);
  int64_t kept = 0;
  progress done = {options};
  rho_read_options each = *options;
  each.progress = options->progress ? report : NULL;
  each.user = &done;
  for (int type = 0; type < frame->type_count; type++, done.start += done.share) {
    const int64_t rows = rho_runs_rows(&plan->runs[type]);
    rho_runs part = {0};
    done.share = (double)rows / all;
    const bool succeeded = !options->types[type] ||
                           (rho_cut_runs(snapshot, &plan->runs[type], rho_part_of(options, rows),
                                         &(rho_range){0}, &part) &&
                            rho_sift(plan, &each, type, &part, frame));
    free(part.items);
    RHO_REQUIRE(succeeded);
    kept += frame->types[type].count;
  }
  if (kept == 0 && options->parts == 1)
    rho_note(snapshot, "Region and Fraction leave none of its particles.");
  return true;
}

static bool read_selection(rho_snapshot *snapshot, rho_read_options options,
                           rho_selection selection, rho_plan *plan, rho_frame *frame) {
  RHO_REQUIRE(rho_complete_options(snapshot, &options));
  snapshot->keeps_cells = rho_keeps_cells(&selection);
  if (selection.limit != 0) {
    RHO_REQUIRE(rho_make_plan(snapshot, &options, &selection, plan) &&
                rho_estimate_counts(plan, &options) && rho_thin_plan(plan, selection.limit));
    if (plan->share < selection.fraction)
      return read_plan(plan, &options, frame);
    rho_plan_free(plan);
    selection.limit = 0;
  }
  plan->share = 1;
  if (!selection.has_region && selection.fraction == 1)
    return rho_read_step(snapshot, &options, NULL, frame);
  return rho_make_plan(snapshot, &options, &selection, plan) && read_plan(plan, &options, frame);
}

rho_status rho_snapshot_read_selection(rho_snapshot *snapshot, const rho_read_options *options,
                                       const rho_selection *selection, double *share,
                                       rho_frame *frame) {
  *frame = (rho_frame){0};
  if (!rho_start_call(snapshot))
    return snapshot->status;
  const struct rho_allocation *mark = snapshot->allocations;
  rho_plan plan = {0};
  if (!read_selection(snapshot, *options, *selection, &plan, frame))
    rho_frame_free(frame);
  *share = plan.share;
  rho_plan_free(&plan);
  rho_free_since(snapshot, mark);
  return snapshot->status;
}

rho_status rho_snapshot_read(rho_snapshot *snapshot, const rho_read_options *options,
                             rho_frame *frame) {
  return rho_snapshot_read_selection(snapshot, options, &(rho_selection){.fraction = 1},
                                     &(double){0}, frame);
}

rho_status rho_snapshot_describe(rho_snapshot *snapshot, const rho_read_options *options,
                                 const rho_selection *selection, rho_frame *frame) {
  *frame = (rho_frame){0};
  if (!rho_start_call(snapshot))
    return snapshot->status;
  const struct rho_allocation *mark = snapshot->allocations;
  rho_read_options complete = *options;
  rho_plan plan = {0};
  if (rho_complete_options(snapshot, &complete) &&
      rho_make_plan(snapshot, &complete, selection, &plan) &&
      rho_estimate_counts(&plan, &complete)) {
    *frame = plan.kinds;
    plan.kinds = (rho_frame){0};
  }
  rho_plan_free(&plan);
  rho_free_since(snapshot, mark);
  return snapshot->status;
}

double rho_snapshot_constant(const rho_snapshot *snapshot, int type, int array) {
  double constant = NAN;
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    if (source->type != type || source->array != array)
      continue;
    if (source->path || (source->first > 0 && source->constant != constant))
      return NAN;
    constant = source->constant;
  }
  return constant;
}

double rho_frame_bytes(const rho_frame *frame) {
  double bytes = 0;
  for (const rho_type_part *type = frame->types; type < frame->types + frame->type_count; type++)
    bytes += (double)type->count * (double)rho_particle_bytes(type, frame->array_count);
  return bytes;
}
