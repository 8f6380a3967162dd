#include "ensembles/triangles.h"

#include "base/memory.h"
#include "base/tasks.h"
#include "ensembles/longitude.h"
#include "parallel/blocks.h"
#include "parallel/send_queue.h"

#include <float.h>
#include <inttypes.h>

enum { POLL_EVERY = 1 << 16 };
static const double LARGEST_COORDINATE = 1e70; /* an area is squared */

enum {
  WITHOUT_AREA,
  NOT_FINITE,
  USABLE,
  SPANNING,
  BEYOND_DEFAULT_BOX,
  ROUND_THE_WORLD,
  STATES
}; /* the last three are usable */

static int classify(const rho_triangle *triangle, bool is_segment) {
  double farthest = 0;
  for (int i = 0; i < 9; i++) {
    const double size = fabs(triangle->vertices[i / 3][i % 3]);
    if (!(size < LARGEST_COORDINATE))
      return NOT_FINITE;
    farthest = rho_max(size, farthest);
  }
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  const double side = rho_bounds_longest_side(&bounds), rounding = DBL_EPSILON * farthest;
  return (is_segment ? side > rounding : rho_triangle_area(triangle) > rounding * side)
             ? USABLE
             : WITHOUT_AREA;
}

static rho_status read_triangle(rho_context *context, const rho_mesh *mesh, int64_t i,
                                const rho_triangles *all, rho_triangle *triangle) {
  const int64_t members = all->members;
  triangle->member = mesh->members ? mesh->members[i] : mesh->member;
  if (triangle->member < 0 || triangle->member >= members)
    return RHO_REFUSE(context, "A triangle names member %" PRId64 " of %" PRId64 ".",
                      triangle->member, members);
  for (int vertex = 0; vertex < 3; vertex++) {
    const int64_t point = mesh->corners[all->are_segments ? 2 * i + (vertex > 0) : 3 * i + vertex];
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
  const double kind = 2 * (double)ensemble->member_count + ensemble->has_curves;
  double kinds[2] = {kind, -kind};
  RHO_TRY(rho_reduce(context, RHO_MAX, kinds, 2));
  if (kinds[0] != -kinds[1])
    return RHO_REFUSE(context, "The ranks disagree on the number or the kind of members.");
  RHO_TRY(rho_require_memory(context, 2.0 * sizeof(rho_triangle) * (double)count,
                             "%" PRId64 " triangles", count));
  *triangles = (rho_triangles){.members = ensemble->member_count,
                               .bounds = rho_no_bounds(),
                               .are_segments = ensemble->has_curves};
  RHO_NEW(context, triangles->items, count);
  RHO_NEW(context, triangles->areas, triangles->members);
  RHO_NEW(context, triangles->shares, triangles->members);
  return RHO_OK;
}

static void divide_mass(rho_member_weights weights, rho_triangles *triangles) {
  triangles->area = 0;
  triangles->filled_members = 0;
  for (int64_t member = 0; member < triangles->members; member++) {
    triangles->area += triangles->areas[member];
    triangles->filled_members += triangles->areas[member] > 0;
  }
  for (int64_t member = 0; member < triangles->members; member++)
    if (triangles->areas[member] > 0)
      triangles->shares[member] = weights == RHO_EQUAL ? 1 / (double)triangles->filled_members
                                                       : triangles->areas[member] / triangles->area;
  for (rho_triangle *own = triangles->items; own < triangles->items + triangles->count; own++)
    own->mass = rho_triangle_measure(own) *
                (triangles->shares[own->member] / rho_max(triangles->areas[own->member], DBL_MIN));
}

/* Moves its centre into the periodic box, and counts what looks like a mistake. */
static void wrap(const rho_periodicity *periodic, rho_triangle *triangle, double states[STATES]) {
  bool spans = false, is_beyond = false;
  for (int axis = 0; axis < 3; axis++) {
    if (!periodic->axes[axis])
      continue;
    const rho_bounds bounds = rho_triangle_bounds(triangle);
    const double low = periodic->box[2 * axis], period = periodic->box[2 * axis + 1] - low,
                 periods = floor((0.5 * (bounds.low[axis] + bounds.high[axis]) - low) / period),
                 share = rho_bounds_side(&bounds, axis) / period;
    spans |= share > 0.75 && share < 1 - 1e-6;
    is_beyond |= low == 0 && period == 1 && fabs(periods) > 1;
    for (int vertex = 0; vertex < 3; vertex++)
      triangle->vertices[vertex][axis] -= periods * period;
  }
  states[SPANNING] += spans;
  states[BEYOND_DEFAULT_BOX] += is_beyond;
}

/* Of several, it is one on which the grid has a single point, or else the last. */
static int flat_axis_of(const rho_triangles *triangles, const rho_grid *grid) {
  const rho_bounds *bounds = &triangles->bounds;
  int flat = -1;
  for (int axis = 0; axis < 3 && triangles->are_segments; axis++) {
    const double rounding = 4 * FLT_EPSILON * rho_max(-bounds->low[axis], bounds->high[axis]),
                 longest = rho_bounds_longest_side(bounds);
    const bool is_flat =
        bounds->low[axis] > bounds->high[axis]
            ? grid->dimensions[axis] == 1
            : rho_bounds_side(bounds, axis) <= rho_min(rounding, 1e-3 * longest) + 1e-14 * longest;
    flat = is_flat && (flat < 0 || grid->dimensions[flat] > 1) ? axis : flat;
  }
  return flat;
}

static void start_at_bounds(rho_triangles *triangles) {
  const int flat = triangles->flat_axis;
  if (flat >= 0) {
    triangles->bounds.high[flat] = triangles->bounds.low[flat];
    triangles->period[flat] = 0;
  }
  for (int64_t i = 0; i < triangles->count; i++)
    for (int k = 0; k < 9; k++) {
      double *x = &triangles->items[i].vertices[k / 3][k % 3];
      *x = k % 3 == flat ? 0 : *x - triangles->bounds.low[k % 3];
    }
}

rho_status rho_triangles_read(rho_context *context, const rho_ensemble *ensemble,
                              const rho_grid *grid, const rho_surface_options *options,
                              bool keeps_specks, rho_triangles *triangles) {
  RHO_TRY(make_room(context, ensemble, triangles));
  const rho_periodicity *periodic = &options->periodic;
  for (int axis = 0; axis < 3; axis++)
    if (periodic->axes[axis]) {
      RHO_TRY(rho_check_bounds(context, "PeriodicBox", periodic->box, axis));
      triangles->period[axis] = periodic->box[2 * axis + 1] - periodic->box[2 * axis];
    }
  double states[STATES] = {0};
  for (int64_t m = 0; m < ensemble->mesh_count; m++)
    for (int64_t i = 0; i < ensemble->meshes[m].triangle_count; i++) {
      rho_triangle *triangle = &triangles->items[triangles->count];
      RHO_TRY(read_triangle(context, &ensemble->meshes[m], i, triangles, triangle));
      const int found = classify(triangle, triangles->are_segments),
                state = keeps_specks && found == WITHOUT_AREA ? USABLE : found;
      states[state]++;
      if (state != USABLE)
        continue;
      wrap(periodic, triangle, states);
      states[ROUND_THE_WORLD] +=
          triangles->are_segments && !periodic->axes[0] &&
          rho_jumps_in_longitude(triangle->vertices[0], triangle->vertices[1]);
      triangles->count++;
      triangles->areas[triangle->member] += rho_triangle_measure(triangle);
      for (int vertex = 0; vertex < 3; vertex++)
        rho_bounds_include(&triangles->bounds, triangle->vertices[vertex]);
    }
  RHO_TRY(rho_reduce(context, RHO_SUM, states, STATES));
  RHO_TRY(rho_reduce(context, RHO_SUM, triangles->areas, triangles->members));
  RHO_TRY(rho_reduce_bounds(context, &triangles->bounds));
  triangles->skipped = (int64_t)(states[WITHOUT_AREA] + states[NOT_FINITE]);
  const char *kind = triangles->are_segments ? "segments" : "triangles";
  if (states[NOT_FINITE] > 0)
    rho_warn(context,
             "Skipped %.0f %s with a coordinate that is not finite or beyond %g, as contours have "
             "beside missing values.",
             states[NOT_FINITE], kind, LARGEST_COORDINATE);
  if (2 * states[BEYOND_DEFAULT_BOX] > states[USABLE])
    rho_warn(context, "PeriodicBox is left at 0 to 1, and the members lie far outside it and are "
                      "wrapped into it. Set it to the box that repeats.");
  else if (states[SPANNING] > 0)
    rho_warn(context,
             "%.0f %s span most of a period, and are taken as they are drawn. If they are meant to "
             "cross a face of PeriodicBox, let their coordinates go on beyond it.",
             states[SPANNING], kind);
  else if (states[ROUND_THE_WORLD] > 0 && rho_may_be_degrees(&triangles->bounds))
    rho_warn(context,
             "%.0f segments jump by nearly 360 along x, and are taken as they are drawn. If they "
             "cross the date line, let their longitudes go on beyond it, as Ensemble Members does.",
             states[ROUND_THE_WORLD]);
  divide_mass(options->weights, triangles);
  triangles->flat_axis = flat_axis_of(triangles, grid);
  start_at_bounds(triangles);
  return RHO_OK;
}

rho_status rho_triangles_stretch(rho_context *context, const rho_triangles *given,
                                 const double factors[3], const rho_member_weights *weights,
                                 rho_triangles *copy) {
  *copy = *given;
  RHO_NEW(context, copy->items, copy->count);
  RHO_NEW(context, copy->areas, copy->members);
  for (int axis = 0; axis < 3; axis++) {
    copy->bounds.low[axis] = 0;
    copy->bounds.high[axis] = factors[axis] * rho_bounds_side(&given->bounds, axis);
    copy->period[axis] *= factors[axis];
  }
  for (int64_t i = 0; i < copy->count; i++) {
    copy->items[i] = given->items[i];
    for (int k = 0; k < 9; k++)
      copy->items[i].vertices[k / 3][k % 3] *= factors[k % 3];
    copy->areas[copy->items[i].member] += rho_triangle_measure(&copy->items[i]);
  }
  RHO_TRY(rho_reduce(context, RHO_SUM, copy->areas, copy->members));
  if (weights) {
    RHO_NEW(context, copy->shares, copy->members);
    divide_mass(*weights, copy);
  }
  return RHO_OK;
}

rho_status rho_triangles_in_cube(rho_context *context, const rho_triangles *given,
                                 rho_member_weights weights, double sides[3], rho_triangles *copy) {
  double factors[3];
  for (int axis = 0; axis < 3; axis++) {
    const double side = rho_bounds_side(&given->bounds, axis);
    const bool is_varied = side > 1e-14 * rho_bounds_longest_side(&given->bounds);
    sides[axis] = !is_varied ? 0 : given->period[axis] > 0 ? given->period[axis] : side;
    factors[axis] = is_varied ? 1 / sides[axis] : 0;
  }
  return rho_triangles_stretch(context, given, factors, &weights, copy);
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

static rho_weighted_point weigh_triangle(const void *items, int64_t i) {
  const rho_triangle *triangle = (const rho_triangle *)items + i;
  const double *x = triangle->vertices[0];
  return (rho_weighted_point){{x[0], x[1], x[2]}, rho_triangle_measure(triangle)};
}

rho_status rho_redistribute_by_place(rho_context *context, rho_triangles *triangles) {
  if (context->ranks == 1)
    return RHO_OK;
  rho_blocks blocks;
  RHO_TRY(
      rho_blocks_of_items(context, weigh_triangle, triangles->items, triangles->count, &blocks));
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
