#include "ensembles/fields/members.h"

#include "base/call.h"
#include "base/tasks.h"
#include "grid/grid.h"
#include "grid/pieces.h"
#include "parallel/communication.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* In spacings, as floats leave a grid's coordinates. */
static const double SAME_LENGTH = 0.02;

static rho_status close_axis(rho_context *context, int axis, rho_field_members *members) {
  const double *box = members->ensemble->periodic.box + 2 * axis;
  const int64_t points = members->grid.points.dimensions[axis];
  const double spacing = fabs(members->grid.points.spacing[axis]),
               steps = (box[1] - box[0]) / spacing;
  const bool is_given = box[0] != 0 || (box[1] != 1 && box[1] != 0);
  if (is_given && fabs(steps - (double)(points - 1)) < SAME_LENGTH) {
    members->once.high[axis]--;
    return RHO_OK;
  }
  if (is_given && !(fabs(steps - (double)points) < SAME_LENGTH))
    return RHO_REFUSE(
        context,
        "PeriodicBox has a period of %g, but the members' %" PRId64
        " points along that axis make one of %g, or of %g if the last repeats the first.",
        box[1] - box[0], points, (double)points * spacing, (double)(points - 1) * spacing);
  members->periods[axis] = points;
  members->grid.closed.dimensions[axis]++;
  members->grid.closed.extent[2 * axis + 1]++;
  return RHO_OK;
}

rho_status rho_field_members_open(rho_context *context, const rho_field_ensemble *ensemble,
                                  rho_field_members *members) {
  const int64_t count = ensemble->member_count;
  const double isovalue = ensemble->isovalue;
  double counts[2] = {(double)count, -(double)count};
  RHO_TRY(rho_reduce(context, RHO_MAX, counts, 2));
  if (counts[0] != -counts[1])
    return RHO_REFUSE(context, "The ranks disagree on the number of members.");
  if (count < 1)
    return RHO_REFUSE(context, "The ensemble has no members.");
  if (!isfinite(isovalue))
    return RHO_REFUSE(context, "Isovalue is %g; it must be finite.", isovalue);
  *members = (rho_field_members){ensemble};
  RHO_NEW(context, members->levels, count);
  rho_field *first = &members->grid.points, other;
  for (int64_t member = 0; member < count; member++) {
    char name[96];
    snprintf(name, sizeof name, "Member %" PRId64, member);
    RHO_TRY(rho_check_choice(context, "The type of a member", (int)ensemble->members[member].type,
                             RHO_FLOAT));
    RHO_TRY(rho_whole_of(context, &ensemble->members[member], name, &other));
    *first = member == 0 ? other : *first;
    snprintf(name, sizeof name, "Members 0 and %" PRId64 " are on different grids. Their", member);
    RHO_TRY(rho_check_same_grid(context, first, &other, name));
    members->levels[member] =
        other.type == RHO_FLOAT && fabs(isovalue) <= FLT_MAX ? (float)isovalue : isovalue;
  }
  first->type = RHO_DOUBLE;
  members->grid.closed = *first;
  members->once = rho_field_box(first);
  rho_warn_of_unused_box(context, &ensemble->periodic);
  for (int axis = 0; axis < 3; axis++)
    if (ensemble->periodic.axes[axis] && first->dimensions[axis] > 1)
      RHO_TRY(close_axis(context, axis, members));
  return RHO_OK;
}

rho_status rho_field_ensemble_grid(rho_context *context, const rho_field_ensemble *ensemble,
                                   rho_member_grid *grid) {
  rho_field_members members = {0};
  rho_begin(context);
  rho_field_members_open(context, ensemble, &members);
  context->warnings[0] = '\0'; /* What is computed on the grid gives the same. */
  *grid = members.grid;
  return rho_end_with(context, grid, sizeof *grid);
}

rho_status rho_member_values(rho_context *context, const rho_field_members *members, int64_t member,
                             const rho_box *box, rho_array *values, double **copy) {
  const rho_field *piece = &members->ensemble->members[member];
  const rho_box held = rho_field_box(piece);
  *copy = NULL;
  *values = (rho_array){piece->values, piece->type, 1};
  if (context->ranks == 1 && memcmp(&held, box, sizeof held) == 0)
    return RHO_OK;
  RHO_TRY(rho_fetch_repeated_values(context, piece, members->periods, box, copy));
  *values = (rho_array){*copy, RHO_DOUBLE, 1};
  return RHO_OK;
}

static rho_status find_range(rho_context *context, const rho_field_ensemble *ensemble,
                             const uint8_t *is_chosen, const int64_t *extent, rho_field range[2]) {
  rho_field_members members;
  RHO_TRY(rho_field_members_open(context, ensemble, &members));
  context->warnings[0] = '\0'; /* The boxplot gives the same. */
  range[0] = members.grid.closed;
  RHO_TRY(rho_choose_extent(context, extent, 3 * sizeof(double), &range[0]));
  range[1] = range[0];
  const rho_box box = rho_field_box(&range[0]);
  const int64_t count = (int64_t)rho_box_volume(&box);
  double *least, *greatest, *copy;
  RHO_NEW_RESULT(context, least, count);
  RHO_NEW_RESULT(context, greatest, count);
  for (int64_t i = 0; i < count; i++)
    greatest[i] = -(least[i] = INFINITY);
  for (int64_t member = 0; member < ensemble->member_count; member++) {
    if (!is_chosen[member])
      continue;
    rho_array values;
    RHO_TRY(rho_member_values(context, &members, member, &box, &values, &copy));
    const double level = members.levels[member];
#pragma omp parallel for num_threads(context->threads) if (count > 1 << 16)
    for (int64_t i = 0; i < count; i++) {
      const double value = rho_array_at(&values, i) - level;
      least[i] = value < least[i] || isnan(value) ? value : least[i];
      greatest[i] = value > greatest[i] || isnan(value) ? value : greatest[i];
    }
    rho_release(context, copy);
    RHO_TRY(rho_poll(context));
  }
  range[0].values = least;
  range[1].values = greatest;
  return RHO_OK;
}

rho_status rho_member_range(rho_context *context, const rho_field_ensemble *ensemble,
                            const uint8_t *is_chosen, const int64_t *extent, rho_field range[2]) {
  rho_begin(context);
  find_range(context, ensemble, is_chosen, extent, range);
  return rho_end_with(context, range, 2 * sizeof *range);
}
