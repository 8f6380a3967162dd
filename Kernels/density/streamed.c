#include "density/streamed.h"

#include "base/scratch.h"
#include "base/tasks.h"
#include "density/adaptive.h"
#include "density/footprint.h"
#include "density/route.h"
#include "points/streaming/shell.h"

#include <inttypes.h>

typedef struct spreading {
  const rho_estimate *estimate;
  int64_t missing; /* particles that have no smoothing length */
} spreading;

/* Flags the particles whose smoothing length is 0. */
static rho_status flag_missing(rho_context *context, const rho_particles *particles,
                               uint8_t **flags) {
  RHO_NEW(context, *flags, particles->count);
#pragma omp parallel for num_threads(context->threads)
  for (int64_t i = 0; i < particles->count; i++)
    (*flags)[i] = (particles->ignored && particles->ignored[i]) ||
                  rho_array_at(&particles->smoothing_length, i) == 0;
  return RHO_OK;
}

static rho_status spread_given(void *data, rho_part *part) {
  spreading *job = data;
  rho_context *context = job->estimate->context;
  rho_input given = part->input;
  if (job->estimate->options->finds_missing_lengths) {
    uint8_t *ignored;
    RHO_TRY(flag_missing(context, &given.particles, &ignored));
    given.particles.ignored = ignored;
    RHO_TRY(rho_input_survey(context, &given, &(bool){false}));
    given.bounds = part->input.bounds;
    given.rounding = part->input.rounding;
    job->missing += part->input.total - given.total;
  }
  if (given.total > 0)
    RHO_TRY(rho_deposit_adaptive(job->estimate, &given));
  return rho_accumulator_flush(job->estimate->accumulator);
}

typedef struct wrapping {
  rho_context *context;
  rho_doubles vertices;
} wrapping;

static rho_status add_hull_vertices(void *data, rho_part *part) {
  wrapping *job = data;
  rho_tree unsorted = {0};
  rho_doubles own;
  RHO_TRY(rho_input_points(job->context, &part->input, &unsorted.points));
  RHO_TRY(rho_hull_vertices(job->context, &unsorted, &own));
  for (int64_t i = 0; i < own.count; i++)
    RHO_PUSH(job->context, job->vertices, own.items[i]);
  if (job->vertices.items)
    rho_make_oldest(job->context, job->vertices.items);
  return RHO_OK;
}

static rho_status deposit_block(rho_adaptive *job, rho_stored_block *block) {
  const rho_block_store *store = block->store;
  rho_context *context = store->context;
  const double each = (double)store->layout.size + rho_working_bytes(&job->estimate);
  RHO_TRY(rho_require_memory(context, (double)block->count * each,
                             "A block of %" PRId64
                             " particles, which lie too close together to be parted,",
                             block->count));
  double budget = 0;
  if (rho_chooses_way(&job->estimate, RHO_WAY_BY_NEAREST))
    RHO_TRY(rho_find_budget(context, &budget));
  rho_input input;
  RHO_TRY(rho_read_with_shell(block, budget / each, &input));
  RHO_TRY(rho_deposit_stored(*job, &input, block));
  return rho_accumulator_flush(job->estimate.accumulator);
}

static rho_status deposit_blocks(rho_adaptive *job, rho_input *input) {
  const rho_estimate *estimate = &job->estimate;
  rho_context *context = estimate->context;
  rho_note_way(estimate, RHO_WAY_BLOCKS);
  double capacity;
  RHO_TRY(rho_find_block_capacity(estimate, &capacity));
  wrapping hull = {context};
  if (estimate->type->is_voronoi_cell && rho_has_hull(input, estimate->options->outer_cells))
    RHO_TRY(rho_for_each_part(context, input,
                              &(rho_pass){add_hull_vertices, &hull, 0.05, .bytes = 48}));
  rho_block_store store;
  RHO_TRY(rho_store_open(context, input, capacity, &store));
  const rho_progress_span span = rho_open_span(context, 1);
  const double blocks = store.blocks.count;
  for (int first = 0; first < store.blocks.count; first += context->ranks) {
    rho_start_within(context, &span, first / blocks, context->ranks / blocks);
    char *mark;
    RHO_NEW(context, mark, 1);
    rho_stored_block block = rho_describe_block(&store, first + context->rank);
    block.hull_vertices = &hull.vertices;
    RHO_TRY(deposit_block(job, &block));
    rho_release_newer(context, mark);
  }
  rho_close_span(context, &span);
  rho_scratch_close(context);
  return RHO_OK;
}

rho_status rho_deposit_streamed(const rho_estimate *common, rho_input *input) {
  rho_context *context = common->context;
  rho_density_options options;
  rho_adaptive job;
  rho_describe_adaptive(common, input, &options, &job);
  RHO_TRY(rho_fit_tiles(common));
  if (input->particles.smoothing_length.data) {
    spreading given = {common};
    RHO_TRY(rho_for_each_part(
        context, input,
        &(rho_pass){spread_given, &given, 1, true, 1 + rho_working_bytes(&job.estimate)}));
    if (given.missing == 0)
      return RHO_OK;
    job.has_spread_given = true;
  }
  RHO_TRY(rho_zoom_in(&job, input));
  RHO_TRY(rho_load_if_it_fits(&job.estimate, input));
  if (input->total == 0)
    return RHO_OK;
  if (input->streaming)
    return deposit_blocks(&job, input);
  RHO_TRY(rho_deposit_kept(&job, input));
  return rho_accumulator_flush(common->accumulator);
}
