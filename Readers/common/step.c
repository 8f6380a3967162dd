#include "common/step.h"

#include "atoms/atoms.h"
#include "common/format.h"
#include "common/stamps.h"
#include "common/trajectory.h"
#include "units/declared.h"

#include <stdlib.h>

#ifdef _OPENMP
#include <omp.h>
#endif

/* Up to this size, all ranks read a text whole, and so get even parts. */
enum { SMALL_TEXT = 1 << 20 };

bool rho_list_contents(rho_snapshot *snapshot) {
  RHO_REQUIRE(rho_spell_units(snapshot));
  snapshot->contents = (rho_contents){
      snapshot->format->name, snapshot->files.count,       snapshot->files.items,
      snapshot->times.count,  snapshot->times.items,       (int)snapshot->types.count,
      snapshot->types.items,  (int)snapshot->arrays.count, snapshot->arrays.items};
  return true;
}

bool rho_start_call(rho_snapshot *snapshot) {
  RHO_REQUIRE(snapshot->contents.arrays);
  snapshot->status = RHO_OK;
  snapshot->error[0] = snapshot->warnings[0] = '\0';
  snapshot->has_noted_loss = snapshot->has_noted_excess = false;
  return rho_check_stamps(snapshot);
}

static const bool *all_chosen(rho_snapshot *snapshot, int count) {
  bool *flags = rho_own(snapshot, count, sizeof *flags);
  for (int i = 0; flags && i < count; i++)
    flags[i] = true;
  return flags;
}

bool rho_complete_options(rho_snapshot *snapshot, rho_read_options *options) {
  const rho_contents *contents = &snapshot->contents;
  options->parts = options->parts ? options->parts : 1;
  if (options->step < 0 || options->step >= contents->step_count)
    return RHO_BAD_FILE(snapshot, "It has %" PRId64 " time steps, so there is no step %" PRId64 ".",
                        contents->step_count, options->step);
  if (options->part < 0 || options->part >= options->parts || options->threads < 0)
    return RHO_BAD_FILE(snapshot, "There is no part %d of %d, on %d threads.", options->part,
                        options->parts, options->threads);
#ifdef _OPENMP
  /* More would gain nothing, and OpenMP ends the process if one cannot start. */
  options->threads = (int)rho_least(options->threads ? options->threads : omp_get_max_threads(),
                                    rho_most(omp_get_max_threads(), omp_get_num_procs()));
#endif
  options->types = options->types ? options->types : all_chosen(snapshot, contents->type_count);
  options->arrays = options->arrays ? options->arrays : all_chosen(snapshot, contents->array_count);
  return options->types && options->arrays;
}

bool rho_frame_open(rho_snapshot *snapshot, rho_frame *frame) {
  const rho_contents *contents = &snapshot->contents;
  /* The columns follow the types, in one allocation. */
  const size_t types = (size_t)contents->type_count, arrays = (size_t)contents->array_count;
  *frame = (rho_frame){snapshot->declared};
  frame->types = calloc(1, types * (sizeof(rho_type_part) + arrays * sizeof(rho_column)) + 1);
  if (!frame->types)
    return rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
  frame->type_count = contents->type_count;
  frame->array_count = contents->array_count;
  for (size_t type = 0; type < types; type++)
    frame->types[type].columns = (rho_column *)(frame->types + types) + type * arrays;
  return true;
}

int64_t rho_row_count(const rho_snapshot *snapshot, int64_t step, int type) {
  return !snapshot->format->is_sequential ? snapshot->counts[type]
         : snapshot->is_divisible         ? snapshot->steps.items[step].size
                                          : 1;
}

bool rho_reads_own_lines(const rho_snapshot *snapshot, const rho_read_options *options) {
  return snapshot->is_divisible && options->parts > 1 && options->step >= 0 &&
         options->step < snapshot->steps.count &&
         rho_row_count(snapshot, options->step, 0) > SMALL_TEXT;
}

bool rho_read_step(rho_snapshot *snapshot, const rho_read_options *options,
                   const rho_window *window, rho_frame *frame) {
  rho_range part;
  const rho_window own_lines = {0, &part, 1, 1};
  if (!window && rho_reads_own_lines(snapshot, options)) {
    part = rho_part_of(options, rho_row_count(snapshot, options->step, 0));
    window = &own_lines;
  }
  const struct rho_allocation *mark = snapshot->allocations;
  snapshot->window = window;
  const bool succeeded =
      rho_frame_open(snapshot, frame) &&
      (snapshot->atoms ? rho_read_chosen_atoms : snapshot->format->read)(snapshot, options, frame);
  snapshot->window = NULL;
  rho_free_since(snapshot, mark);
  if (!succeeded)
    rho_frame_free(frame);
  return succeeded;
}

void rho_frame_free(rho_frame *frame) {
  for (int type = 0; type < frame->type_count; type++)
    for (int array = 0; array < frame->array_count; array++)
      free(frame->types[type].columns[array].values);
  free(frame->types);
  free(frame->text);
  *frame = (rho_frame){0};
}
