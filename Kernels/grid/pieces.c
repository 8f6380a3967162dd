#include "grid/pieces.h"

#include "base/memory.h"
#include "grid/grid.h"
#include "parallel/communication.h"

#include <inttypes.h>
#include <string.h>

/* The first axis of `whole` on which the points of `other` lie elsewhere, or -1. */
static int displaced_axis(const rho_field *whole, const rho_field *other) {
  const bool has_direction = rho_dot(whole->direction, whole->direction) > 0;
  for (int axis = 0; axis < 3; axis++) {
    const double size = (double)whole->dimensions[axis];
    double apart = fabs(whole->spacing[axis] - other->spacing[axis]) * size, shift = 0;
    for (int row = 0; row < 3; row++) {
      const int entry = 3 * row + axis;
      apart +=
          fabs(whole->spacing[axis] * (whole->direction[entry] - other->direction[entry])) * size;
      shift += (has_direction ? whole->direction[entry] : row == axis) *
               (whole->origin[row] - other->origin[row]);
    }
    if (size > 1 && !(apart + fabs(shift) <= 0.01 * fabs(whole->spacing[axis])))
      return axis;
  }
  return -1;
}

rho_status rho_whole_of(rho_context *context, const rho_field *piece, const char *name,
                        rho_field *whole) {
  rho_message_buffer all;
  RHO_TRY(rho_gather(context, sizeof *piece, piece, rho_field_count(piece) > 0, &all));
  if (all.count == 0)
    return RHO_REFUSE(context, "%s has no values.", name);
  const rho_field *pieces = all.items;
  *whole = pieces[0];
  whole->values = NULL;
  for (int axis = 0; axis < 3; axis++) {
    int64_t *ends = whole->extent + 2 * axis;
    for (int64_t i = 1; i < all.count; i++) {
      ends[0] = rho_min_index(ends[0], pieces[i].extent[2 * axis]);
      ends[1] = rho_max_index(ends[1], pieces[i].extent[2 * axis + 1]);
    }
    whole->dimensions[axis] = ends[1] - ends[0] + 1;
  }
  const rho_box box = rho_field_box(whole);
  double points = 0;
  for (int64_t i = 0; i < all.count; i++) {
    const rho_box part = rho_field_box(&pieces[i]);
    points += rho_box_volume(&part);
    if (displaced_axis(whole, &pieces[i]) >= 0)
      return RHO_REFUSE(context,
                        "%s has pieces that are not on one grid. Resample To Image gives them one.",
                        name);
  }
  if (points < rho_box_volume(&box))
    return RHO_REFUSE(context, "%s has pieces that leave a gap in their image.", name);
  rho_buffer_release(context, &all);
  return RHO_OK;
}

rho_status rho_check_same_grid(rho_context *context, const rho_field *first,
                               const rho_field *second, const char *subject) {
  const int64_t *a = first->dimensions, *b = second->dimensions;
  if (memcmp(first->extent, second->extent, sizeof first->extent) != 0)
    return RHO_REFUSE(context,
                      "%s extents differ: they have %" PRId64 " x %" PRId64 " x %" PRId64
                      " and %" PRId64 " x %" PRId64 " x %" PRId64 " points.",
                      subject, a[0], a[1], a[2], b[0], b[1], b[2]);
  if (displaced_axis(first, second) >= 0)
    return RHO_REFUSE(context,
                      "%s points lie at different places on axis %d. Give both the same "
                      "Bounds, or use Resample With Dataset.",
                      subject, displaced_axis(first, second) + 1);
  return RHO_OK;
}

static void copy_part(size_t size, const rho_box *part, const rho_box *held, const char *from,
                      const rho_box *wanted, char *to) {
  rho_box rows = *part;
  rows.high[0] = rho_min_index(rows.high[0], rows.low[0] + 1);
  RHO_FOR_POINTS(row, rows)
    memcpy(to + size * (size_t)rho_box_offset(wanted, row[0], row[1], row[2]),
           from + size * (size_t)rho_box_offset(held, row[0], row[1], row[2]),
           size * (size_t)rho_box_size(part, 0));
}

rho_status rho_move_points(rho_context *context, size_t size, const rho_box *held, const void *from,
                           const rho_box *wanted, void *to) {
  rho_message_buffer boxes, sent = {0}, received;
  RHO_TRY(rho_gather(context, 2 * sizeof *held, (rho_box[2]){*held, *wanted}, 1, &boxes));
  const rho_box(*theirs)[2] = boxes.items;
  rho_box *parts;
  RHO_NEW(context, parts, context->ranks);
  RHO_NEW(context, sent.first, context->ranks + 1);
  for (int rank = 0; rank < context->ranks; rank++) {
    if (rank != context->rank)
      parts[rank] = rho_box_overlap(held, &theirs[rank][1]);
    sent.count = sent.first[rank + 1] = sent.first[rank] + (int64_t)rho_box_volume(&parts[rank]);
  }
  char *packed = sent.items = rho_allocate(context, sent.count, size);
  if (!packed)
    return RHO_ERROR_MEMORY;
  for (int rank = 0; rank < context->ranks; rank++)
    copy_part(size, &parts[rank], held, from, &parts[rank],
              packed + size * (size_t)sent.first[rank]);
  RHO_TRY(rho_exchange(context, size, &sent, &received));
  for (int rank = 0; rank < context->ranks; rank++) {
    const rho_box part = rho_box_overlap(&theirs[rank][0], wanted);
    if (rank == context->rank)
      copy_part(size, &part, held, from, wanted, to);
    else
      copy_part(size, &part, &part, (char *)received.items + size * (size_t)received.first[rank],
                wanted, to);
  }
  rho_buffer_release(context, &sent);
  rho_buffer_release(context, &received);
  return RHO_OK;
}

rho_status rho_fetch_repeated_values(rho_context *context, const rho_field *piece,
                                     const int64_t periods[3], const rho_box *wanted,
                                     double **values) {
  const int64_t count = rho_field_count(piece);
  const rho_box held = count > 0 ? rho_field_box(piece) : (rho_box){0};
  double *widened = NULL;
  if (piece->type == RHO_FLOAT)
    RHO_NEW(context, widened, count);
  for (int64_t i = 0; i < count && widened; i++)
    widened[i] = ((const float *)piece->values)[i];
  RHO_NEW(context, *values, (int64_t)rho_box_volume(wanted));
  const rho_box images = {{0}, {1 + (periods[0] > 0), 1 + (periods[1] > 0), 1 + (periods[2] > 0)}};
  RHO_FOR_POINTS(image, images) {
    rho_box moved = held;
    for (int axis = 0; axis < 3; axis++) {
      moved.low[axis] += image[axis] * periods[axis];
      moved.high[axis] += image[axis] * periods[axis];
    }
    RHO_TRY(rho_move_points(context, sizeof(double), &moved, widened ? widened : piece->values,
                            wanted, *values));
  }
  rho_release(context, widened);
  return RHO_OK;
}

rho_status rho_fetch_values(rho_context *context, const rho_field *piece, const rho_box *wanted,
                            double **values) {
  return rho_fetch_repeated_values(context, piece, (int64_t[3]){0}, wanted, values);
}
