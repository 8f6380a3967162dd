#include "ensembles/clustering/member_fields.h"

#include "base/tasks.h"
#include "parallel/device.h"
#include "parallel/send_queue.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Of the tolerance: where a member's field ends. */
static const double NEGLIGIBLE = 0.02;
/* There must be room for so many more members like the present one. */
static const double MEMBERS_AHEAD = 64;

/* One thread, which deposits one member at a time, so that equal members get equal bricks. */
typedef struct member_workspace {
  rho_context *context;
  const rho_member_fields *fields;
  rho_integration_workspace workspace;
  rho_binned_triangles binned;
  rho_triangle_list handed_back;
  RHO_LIST(rho_brick) bricks;
  int32_t *numbers; /* for each place, 1 more than its brick's number, or 0 */
  double gain, least;
} member_workspace;

typedef struct deposition {
  const rho_ensemble_setup *setup;
  rho_member_fields *fields;
  int64_t *starts, *counts;
  double tolerance;
  member_workspace *workspaces;
  bool is_on_device;
} deposition;

/* `place` is the brick's, and `offset` that of the values in it. */
static rho_status add_to_brick(member_workspace *own, const double *values, int64_t count,
                               int64_t place, int64_t offset) {
  if (!own->numbers[place]) {
    RHO_PUSH(own->context, own->bricks, (rho_brick){.place = place});
    own->numbers[place] = (int32_t)own->bricks.count;
  }
  float *to = own->bricks.items[own->numbers[place] - 1].values + offset;
  const double gain = own->gain, least = 1e-3 * own->least; /* keeps denormal squares away */
  for (int64_t i = 0; i < count; i++)
    to[i] += (float)(values[i] > least ? gain * values[i] : 0);
  return RHO_OK;
}

static rho_status receive(void *receiver, const rho_view *view, const rho_box *box) {
  member_workspace *own = receiver;
  const int64_t *places = own->fields->places, side = rho_brick_side(own->fields, 0),
                height = rho_brick_side(own->fields, 1), depth = rho_brick_side(own->fields, 2);
  const int shift = __builtin_ctzll((uint64_t)side);
  for (int64_t z = box->low[2]; z < box->high[2]; z++)
    for (int64_t y = box->low[1]; y < box->high[1]; y++) {
      const int64_t place = (z / depth * places[1] + y / height) * places[0],
                    offset = (z % depth * height + y % height) * side;
      for (int64_t x = box->low[0], count; x < box->high[0]; x += count) {
        const double *values =
            rho_view_row(view, y - box->low[1], z - box->low[2]) + (x - box->low[0]);
        count = rho_min_index(RHO_BRICK_SIDE - x % RHO_BRICK_SIDE, box->high[0] - x);
        double sum = 0;
        for (int64_t i = 0; i < count; i++)
          sum += values[i];
        if (sum > own->least)
          RHO_TRY(
              add_to_brick(own, values, count, place + (x >> shift), offset + (x & (side - 1))));
      }
    }
  return RHO_OK;
}

static rho_status keep_bricks(deposition *job, member_workspace *own, int64_t member) {
  const int64_t count = job->counts[member] = own->bricks.count;
  const double later = (double)(job->fields->block_count - member) / own->context->ranks;
  RHO_TRY(rho_require_memory(own->context,
                             (double)count * sizeof(rho_brick) * rho_clamp(later, 1, MEMBERS_AHEAD),
                             "The fields of the members from number %" PRId64 " on", member));
  RHO_NEW(own->context, job->fields->blocks[member], count);
  for (int64_t i = 0; i < count; i++) {
    own->numbers[own->bricks.items[i].place] = 0;
    own->bricks.items[i].member = member;
    job->fields->blocks[member][i] = own->bricks.items[i];
  }
  own->bricks.count = 0;
  return RHO_OK;
}

static rho_status deposit_member(void *data, int64_t member, int thread) {
  deposition *job = data;
  member_workspace *own = &job->workspaces[thread];
  const rho_triangles *triangles = &job->setup->placed.triangles;
  double whitened_area = 0;
  for (int64_t i = job->starts[member]; i < job->starts[member + 1]; i++)
    whitened_area += rho_triangle_measure(&triangles->items[i]);
  /* A sheet's density peaks at 1 / sqrt(2 pi) of its mass over its area, a curve's at the square of
   * that, and a speck's no higher. */
  const double peak =
      0.4 * triangles->shares[member] /
      rho_max(triangles->are_segments ? sqrt(2 * RHO_PI) * whitened_area : whitened_area,
              2 * RHO_PI);
  own->least = NEGLIGIBLE * rho_max(job->tolerance, 1e-6) * peak;
  const rho_triangle *items = triangles->items + job->starts[member];
  int64_t count = job->starts[member + 1] - job->starts[member];
  if (job->is_on_device && count > 0) {
    own->handed_back.count = 0;
    RHO_TRY(rho_device_deposit_triangles(job->setup->integrator, items, count, &own->workspace,
                                         NULL, &own->handed_back));
    items = own->handed_back.items;
    count = own->handed_back.count;
  }
  RHO_TRY(rho_bin_triangles(job->setup->integrator, items, count, &own->binned));
  for (int64_t task = 0; task < own->binned.tasks.count; task++)
    RHO_TRY(rho_deposit_task(job->setup->integrator, &own->binned, task, &own->workspace));
  return keep_bricks(job, own, member);
}

/* Sends each row of places to one rank, which then has a single block. */
static rho_status send_bricks(rho_context *context, rho_member_fields *fields, int64_t *counts) {
  rho_send_queue queue = {.size = sizeof(rho_brick)};
  for (int64_t block = 0; block < fields->block_count; block++) {
    for (int64_t i = 0; i < counts[block]; i++) {
      const rho_brick *brick = &fields->blocks[block][i];
      RHO_TRY(rho_pack_copy(context, &queue,
                            (int)(brick->place / fields->places[0] % context->ranks), brick));
    }
    rho_release(context, fields->blocks[block]);
  }
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, &queue, 1, &received));
  fields->block_count = 1;
  fields->blocks[0] = received.items;
  counts[0] = received.count;
  return RHO_OK;
}

static int compare_members(const void *first, const void *second) {
  const int64_t a = (*(const rho_brick *const *)first)->member,
                b = (*(const rho_brick *const *)second)->member;
  return (a > b) - (a < b);
}

static rho_status index_bricks(rho_context *context, rho_member_fields *fields,
                               const int64_t *counts) {
  const int64_t places = rho_place_count(fields);
  RHO_NEW(context, fields->starts, places + 2);
  for (int64_t block = 0; block < fields->block_count; block++)
    for (int64_t i = 0; i < counts[block]; i++)
      fields->starts[fields->blocks[block][i].place + 2]++;
  for (int64_t place = 0; place < places; place++)
    fields->starts[place + 2] += fields->starts[place + 1];
  RHO_NEW(context, fields->bricks, fields->starts[places + 1]);
  for (int64_t block = 0; block < fields->block_count; block++)
    for (int64_t i = 0; i < counts[block]; i++)
      fields->bricks[fields->starts[fields->blocks[block][i].place + 1]++] =
          &fields->blocks[block][i];
  for (int64_t place = 0; context->ranks > 1 && place < places; place++)
    qsort((void *)(fields->bricks + fields->starts[place]),
          (size_t)(fields->starts[place + 1] - fields->starts[place]), sizeof *fields->bricks,
          compare_members);
  return RHO_OK;
}

rho_status rho_deposit_members(rho_ensemble_setup *setup, const rho_surface_result *result,
                               double tolerance, rho_member_fields *fields) {
  rho_context *context = setup->integrator->context;
  rho_triangles *triangles = &setup->placed.triangles;
  deposition job = {setup, fields, .tolerance = tolerance};
  /* Values near 1 leave a float its whole range. */
  const double gain =
      rho_max(triangles->area / pow(result->summary.bandwidth, triangles->are_segments ? 1 : 2), 1);
  *fields = (rho_member_fields){result->field, context->ranks, triangles->flat_axis >= 0,
                                setup->integrator->scale / gain, .block_count = triangles->members};
  for (int axis = 0; axis < 3; axis++)
    fields->places[axis] =
        rho_divide_up(result->field.dimensions[axis], rho_brick_side(fields, axis));
  RHO_TRY(rho_redistribute_by_member(context, triangles, &job.starts));
  rho_whiten(setup->integrator, setup->placed.offset, triangles->items, triangles->count);
  RHO_NEW(context, fields->blocks, triangles->members);
  RHO_NEW(context, job.counts, triangles->members);
  RHO_NEW(context, job.workspaces, context->threads);
  for (member_workspace *own = job.workspaces; own < job.workspaces + context->threads; own++) {
    *own = (member_workspace){context, fields, {receive, own}, .gain = gain};
    RHO_TRY(rho_integration_workspace_open(setup->integrator, &own->workspace));
    RHO_NEW(context, own->numbers, rho_place_count(fields));
  }
  job.is_on_device =
      rho_takes_device(context, (rho_device_load){RHO_JOB_MEMBERS, (double)triangles->count,
                                                  (double)triangles->members / context->ranks *
                                                      rho_box_volume(&setup->integrator->grid)});
  RHO_TRY(rho_run_tasks(context, triangles->members, deposit_member, &job));
  rho_release(context, triangles->items);
  if (context->ranks > 1)
    RHO_TRY(send_bricks(context, fields, job.counts));
  return index_bricks(context, fields, job.counts);
}

void rho_keep_member_fields(rho_member_fields *fields) {
  for (int64_t block = 0; block < fields->block_count; block++)
    rho_keep(fields->blocks[block]);
  rho_keep((void *)fields->blocks);
  rho_keep((void *)fields->bricks);
  rho_keep(fields->starts);
}
