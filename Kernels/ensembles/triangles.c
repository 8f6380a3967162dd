#include "ensembles/triangles.h"

#include "base/memory.h"
#include "base/tasks.h"
#include "parallel/blocks.h"
#include "parallel/send_queue.h"

#include <float.h>
#include <inttypes.h>

/* The sample gives the blocks of 64 ranks their areas to about 6%. */
enum { SAMPLE_SIZE = 16384, POLL_EVERY = 1 << 16 };
static const double LARGEST_COORDINATE = 1e70; /* an area is squared */

enum { WITHOUT_AREA, NOT_FINITE, USABLE };

static int classify(const rho_triangle *triangle) {
  double farthest = 0;
  for (int i = 0; i < 9; i++) {
    const double size = fabs(triangle->vertices[i / 3][i % 3]);
    if (!(size < LARGEST_COORDINATE))
      return NOT_FINITE;
    farthest = rho_max(size, farthest);
  }
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  return rho_triangle_area(triangle) > DBL_EPSILON * farthest * rho_bounds_longest_side(&bounds)
             ? USABLE
             : WITHOUT_AREA;
}

static rho_status read_triangle(rho_context *context, const rho_mesh *mesh, int64_t i,
                                int64_t members, rho_triangle *triangle) {
  triangle->member = mesh->members ? mesh->members[i] : mesh->member;
  if (triangle->member < 0 || triangle->member >= members)
    return RHO_REFUSE(context, "A triangle names member %" PRId64 " of %" PRId64 ".",
                      triangle->member, members);
  for (int vertex = 0; vertex < 3; vertex++) {
    const int64_t point = mesh->corners[3 * i + vertex];
    if (point < 0 || point >= mesh->point_count)
      return RHO_REFUSE(context, "A triangle names point %" PRId64 " of %" PRId64 ".", point,
                        mesh->point_count);
    for (int axis = 0; axis < 3; axis++)
      triangle->vertices[vertex][axis] = rho_array_at(&mesh->position[axis], point);
  }
  return i % POLL_EVERY ? RHO_OK : rho_poll(context);
}

static rho_status make_room(rho_context *context, const rho_ensemble *ensemble,
                            rho_triangles *triangles) {
  int64_t count = 0;
  if (ensemble->member_count < 0 || ensemble->mesh_count < 0)
    return RHO_REFUSE(context, "The count of members or of meshes is negative.");
  for (int64_t i = 0; i < ensemble->mesh_count; i++) {
    const rho_mesh *mesh = &ensemble->meshes[i];
    if (mesh->triangle_count < 0 ||
        (mesh->triangle_count > 0 && !(mesh->corners && mesh->position[0].data &&
                                       mesh->position[1].data && mesh->position[2].data)))
      return RHO_REFUSE(context, "Mesh %" PRId64 " lacks its points or its triangles.", i);
    count += mesh->triangle_count;
  }
  double members[2] = {(double)ensemble->member_count, -(double)ensemble->member_count};
  RHO_TRY(rho_reduce(context, RHO_MAX, members, 2));
  if (members[0] != -members[1])
    return RHO_REFUSE(context, "The ranks disagree on the number of members.");
  RHO_TRY(rho_require_memory(context, 2.0 * sizeof(rho_triangle) * (double)count,
                             "%" PRId64 " triangles", count));
  *triangles = (rho_triangles){.members = ensemble->member_count, .bounds = rho_no_bounds()};
  RHO_NEW(context, triangles->items, count);
  RHO_NEW(context, triangles->areas, triangles->members);
  RHO_NEW(context, triangles->shares, triangles->members);
  return RHO_OK;
}

static void divide_mass(rho_member_weights weights, rho_triangles *triangles) {
  for (int64_t member = 0; member < triangles->members; member++) {
    triangles->area += triangles->areas[member];
    triangles->filled_members += triangles->areas[member] > 0;
  }
  for (int64_t member = 0; member < triangles->members; member++)
    if (triangles->areas[member] > 0)
      triangles->shares[member] = weights == RHO_EQUAL ? 1 / (double)triangles->filled_members
                                                       : triangles->areas[member] / triangles->area;
  for (int64_t i = 0; i < triangles->count; i++) {
    rho_triangle *triangle = &triangles->items[i];
    triangle->mass *= triangles->shares[triangle->member] / triangles->areas[triangle->member];
    for (int vertex = 0; vertex < 3; vertex++)
      rho_subtract(triangle->vertices[vertex], triangles->bounds.low, triangle->vertices[vertex]);
  }
}

rho_status rho_triangles_read(rho_context *context, const rho_ensemble *ensemble,
                              rho_member_weights weights, rho_triangles *triangles) {
  RHO_TRY(make_room(context, ensemble, triangles));
  double states[3] = {0};
  for (int64_t m = 0; m < ensemble->mesh_count; m++)
    for (int64_t i = 0; i < ensemble->meshes[m].triangle_count; i++) {
      rho_triangle *triangle = &triangles->items[triangles->count];
      RHO_TRY(read_triangle(context, &ensemble->meshes[m], i, triangles->members, triangle));
      const int state = classify(triangle);
      states[state]++;
      if (state != USABLE)
        continue;
      triangles->count++;
      triangle->mass = rho_triangle_area(triangle);
      triangles->areas[triangle->member] += triangle->mass;
      for (int vertex = 0; vertex < 3; vertex++)
        rho_bounds_include(&triangles->bounds, triangle->vertices[vertex]);
    }
  RHO_TRY(rho_reduce(context, RHO_SUM, states, 3));
  RHO_TRY(rho_reduce(context, RHO_SUM, triangles->areas, triangles->members));
  RHO_TRY(rho_reduce_bounds(context, &triangles->bounds));
  triangles->skipped = (int64_t)(states[WITHOUT_AREA] + states[NOT_FINITE]);
  if (states[NOT_FINITE] > 0)
    rho_warn(context, "Skipped %.0f triangles with a coordinate that is not finite or beyond %g.",
             states[NOT_FINITE], LARGEST_COORDINATE);
  divide_mass(weights, triangles);
  return RHO_OK;
}

/* With `blocks` NULL they go by member. */
static rho_status send_triangles(rho_context *context, const rho_blocks *blocks,
                                 rho_triangles *triangles) {
  rho_send_queue queue = {.size = sizeof(rho_triangle)};
  for (int64_t i = 0; i < triangles->count; i++) {
    const rho_triangle *triangle = &triangles->items[i];
    const int rank = blocks ? rho_block_of(blocks, triangle->vertices[0])
                            : (int)(triangle->member % context->ranks);
    RHO_TRY(rho_pack_copy(context, &queue, rank, triangle));
  }
  rho_release(context, triangles->items);
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, &queue, 1, &received));
  triangles->items = received.items;
  triangles->count = received.count;
  return RHO_OK;
}

rho_status rho_redistribute_by_place(rho_context *context, rho_triangles *triangles) {
  if (context->ranks == 1)
    return RHO_OK;
  RHO_LIST(rho_weighted_point) own = {0};
  double due = 0.5;
  for (int64_t i = 0; i < triangles->count; i++) {
    const double *x = triangles->items[i].vertices[0];
    due += SAMPLE_SIZE * rho_triangle_area(&triangles->items[i]) / triangles->area;
    if (due >= 1)
      RHO_PUSH(context, own, (rho_weighted_point){{x[0], x[1], x[2]}, floor(due)});
    due -= floor(due);
  }
  rho_message_buffer sample;
  rho_blocks blocks;
  RHO_TRY(rho_gather(context, sizeof *own.items, own.items, own.count, &sample));
  RHO_TRY(rho_blocks_balance(context, sample.items, sample.count, NULL, &blocks));
  return send_triangles(context, &blocks, triangles);
}

rho_status rho_redistribute_by_member(rho_context *context, rho_triangles *triangles,
                                      int64_t **starts) {
  if (context->ranks > 1)
    RHO_TRY(send_triangles(context, NULL, triangles));
  rho_triangle *given = triangles->items;
  int64_t *places;
  RHO_NEW(context, places, triangles->members + 2);
  for (int64_t i = 0; i < triangles->count; i++)
    places[given[i].member + 2]++;
  for (int64_t member = 0; member < triangles->members; member++)
    places[member + 2] += places[member + 1];
  RHO_NEW(context, triangles->items, triangles->count);
  for (int64_t i = 0; i < triangles->count; i++)
    triangles->items[places[given[i].member + 1]++] = given[i];
  rho_release(context, given);
  *starts = places;
  return RHO_OK;
}
