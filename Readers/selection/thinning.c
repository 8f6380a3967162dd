#include "selection/thinning.h"

#include "common/format.h"
#include "common/step.h"
#include "selection/sifting.h"

#include <stdlib.h>

/* For an estimate: the runs, and the particles or the bytes of each. */
enum { COUNTED_RUNS = 2048, COUNTED_PACKED_RUNS = 4, COUNTED_PARTICLES = 32, COUNTED_TEXT = 256 };
/* For a preview: what takes about a second to go through, in bytes of values or of text, and as
 * many reads as a disk then serves in a few. */
static const double QUICK_VALUES = 1e9, QUICK_TEXT = 1e8, MOST_READS = 1 << 17;

/* Takes one run of `length` rows, drawn by a hash, out of every `among`. */
static bool draw_runs(rho_snapshot *snapshot, const rho_runs *all, int type, int64_t length,
                      int64_t among, rho_runs *drawn) {
  const int64_t rows = rho_runs_rows(all);
  rho_range cursor = {0};
  for (int64_t start = 0; start < rows; start += length * among) {
    const int64_t first =
        start + length * (int64_t)(rho_hash_place(RHO_MOST_TYPES + type, start) % (uint64_t)among);
    RHO_REQUIRE(rho_cut_runs(snapshot, all, (rho_range){first, first + length}, &cursor, drawn));
  }
  return true;
}

static bool estimate_count(rho_plan *plan, const rho_read_options *options, int type,
                           rho_runs *drawn, rho_frame *frame) {
  rho_snapshot *snapshot = plan->snapshot;
  const bool is_sequential = snapshot->format->is_sequential;
  const int64_t rows = rho_runs_rows(&plan->runs[type]),
                runs = rho_is_packed(snapshot) ? COUNTED_PACKED_RUNS : COUNTED_RUNS,
                length = COUNTED_RUNS / runs * (is_sequential ? COUNTED_TEXT : COUNTED_PARTICLES),
                among = 1 + rows / (runs * length);
  double count = (double)rows;
  if (rows > 0 && (is_sequential || rho_region_cuts(&plan->region))) {
    rho_plan all = *plan;
    all.fraction = all.share = 1;
    RHO_REQUIRE(draw_runs(snapshot, &plan->runs[type], type, length, among, drawn) &&
                rho_sift(&all, options, type, drawn, frame));
    count = (double)frame->types[type].count * (double)among;
  }
  plan->kinds.types[type].count = (int64_t)ceil(count * plan->fraction);
  return true;
}

bool rho_estimate_counts(rho_plan *plan, const rho_read_options *options) {
  rho_read_options positions = *options;
  positions.progress = NULL;
  positions.arrays = rho_own(plan->snapshot, plan->kinds.array_count, sizeof(bool));
  rho_frame frame = {0};
  rho_runs drawn = {0};
  bool succeeded = positions.arrays && rho_frame_open(plan->snapshot, &frame);
  for (int type = 0; type < plan->kinds.type_count && succeeded; type++, drawn.count = 0)
    succeeded = estimate_count(plan, &positions, type, &drawn, &frame);
  free(drawn.items);
  rho_frame_free(&frame);
  return succeeded;
}

bool rho_thin_plan(rho_plan *plan, int64_t limit) {
  rho_snapshot *snapshot = plan->snapshot;
  const bool is_sequential = snapshot->format->is_sequential;
  double count = 0, bytes = 0, reads = 0; /* the last if each row were a run */
  for (int type = 0; type < plan->kinds.type_count; type++) {
    const rho_type_part *own = &plan->kinds.types[type];
    const double rows = (double)rho_runs_rows(&plan->runs[type]);
    count += (double)own->count;
    bytes += rows * (is_sequential ? 1 : (double)rho_particle_bytes(own, plan->kinds.array_count));
    for (int array = 0; array < (is_sequential ? 3 : plan->kinds.array_count); array++)
      reads += rows * (is_sequential || own->columns[array].components > 0);
  }
  const int64_t among = (int64_t)ceil(count / (double)limit);
  if (among <= 1)
    return true;
  plan->share /= (double)among;
  if (bytes < (is_sequential ? QUICK_TEXT : QUICK_VALUES) || rho_is_packed(snapshot)) {
    plan->fraction = plan->share;
    return true;
  }
  const int64_t length = (int64_t)ceil(reads / (double)among / MOST_READS);
  for (int type = 0; type < plan->kinds.type_count; type++) {
    rho_runs all = plan->runs[type];
    plan->runs[type] = (rho_runs){0};
    const bool succeeded = draw_runs(snapshot, &all, type, length, among, &plan->runs[type]);
    free(all.items);
    RHO_REQUIRE(succeeded);
  }
  return true;
}
