#include "analysis/layout.h"

#include <inttypes.h>

/* In planes. The margin is what a kernel adds to the side of a pencil. */
enum { THINNEST_SLAB = 32, PENCIL_MARGIN = 8 };

int64_t rho_waves_in_shells(const rho_modes *modes, int axis, double across) {
  int64_t count = 0;
  while (count <= modes->whole.high[axis] / 2 &&
         rho_shell_of(sqrt(modes->shells.squares[axis][count] + across)) < modes->shells.count)
    count++;
  return count;
}

static rho_status find_row_ends(rho_modes *modes) {
  const rho_shells *shells = &modes->shells;
  RHO_NEW(modes->context, modes->row_ends, modes->waves[1]);
  for (int64_t row = 0; row < modes->waves[1]; row++)
    modes->row_ends[row] =
        rho_waves_in_shells(modes, 0, shells->squares[1][rho_mode_of_row(modes, row)]);
  return RHO_OK;
}

/* Slabs spare a transpose. Where they would be thin, ranks get pencils, and a few may stay idle if
 * that makes the others' shorter around. */
static void arrange_ranks(const rho_context *context, rho_modes *modes) {
  const int64_t *sizes = modes->filled.high;
  const bool is_thin = sizes[2] < THINNEST_SLAB * (int64_t)context->ranks;
  int64_t least = INT64_MAX;
  for (int across = 1; across == 1 || (is_thin && across <= sizes[1] &&
                                       across * across <= 2 * (int64_t)context->ranks);
       across++) {
    const int rows = context->ranks / across;
    const int64_t room = (rho_divide_up(sizes[1], across) + PENCIL_MARGIN) *
                         (rho_divide_up(sizes[2], rows) + PENCIL_MARGIN);
    if (room < least) {
      least = room;
      modes->parts[0] = across;
      modes->parts[1] = rows;
    }
  }
}

/* This rank's part of `box`, with the ranks of a row across one axis and the rows across another.
 */
static rho_box part_of(const rho_modes *modes, rho_box box, int in_row, int by_rows) {
  const int rank = modes->context->rank, axes[2] = {in_row, by_rows},
            places[2] = {rank % modes->parts[0], rank / modes->parts[0]};
  for (int i = 0; i < 2; i++) {
    const int64_t low = box.low[axes[i]], size = rho_box_size(&box, axes[i]);
    box.low[axes[i]] = low + rho_part_start(size, places[i], modes->parts[i]);
    box.high[axes[i]] = low + rho_part_start(size, places[i] + 1, modes->parts[i]);
  }
  return places[1] < modes->parts[1] ? box : (rho_box){0};
}

/* A wave number along one edge still bounds the mode's, but those along several do not add up. */
void rho_skew_modes(const double directions[3][3], const int axis_of[3], rho_modes *modes) {
  rho_skew_shells(directions, axis_of, &modes->shells);
  for (int64_t row = 0; row < modes->waves[1]; row++)
    modes->row_ends[row] = modes->waves[0];
}

rho_status rho_modes_open(rho_context *context, const int64_t sizes[3], const int64_t filled[3],
                          const double lengths[3], int64_t shells, int samples, int axis_of[3],
                          rho_modes *modes) {
  int kept[3] = {0}, count = 0;
  for (int axis = 0; axis < 3; axis++)
    if (sizes[axis] > 1)
      kept[count++] = axis;
  if (count == 0)
    return RHO_REFUSE(context, "Input is a single point, which has no spectrum.");
  axis_of[0] = count > 1 ? kept[0] : -1;
  axis_of[1] = count > 2 ? kept[1] : -1;
  axis_of[2] = kept[count - 1];
  *modes = (rho_modes){context, .samples_left = samples};
  double periods[3];
  for (int axis = 0; axis < 3; axis++) {
    modes->whole.high[axis] = axis_of[axis] < 0 ? 1 : sizes[axis_of[axis]];
    modes->filled.high[axis] = axis_of[axis] < 0 ? 1 : filled[axis_of[axis]];
    periods[axis] = axis_of[axis] < 0 ? 0 : fabs(lengths[axis_of[axis]]);
  }
  arrange_ranks(context, modes);
  modes->pencil = part_of(modes, modes->filled, 1, 2);
  const double padding = (double)modes->whole.high[0] / (double)modes->filled.high[0] *
                         (double)modes->whole.high[1] / (double)modes->filled.high[1];
  RHO_TRY(rho_require_memory(
      context, rho_box_volume(&modes->pencil) * padding * (context->ranks > 1 ? 32 : 12),
      "A transform of %" PRId64 " x %" PRId64 " x %" PRId64 " points", sizes[0], sizes[1],
      sizes[2]));
  RHO_TRY(rho_shells_open(context, modes->whole.high, periods, shells, &modes->shells));
  for (int axis = 0; axis < 3; axis++)
    RHO_TRY(rho_fourier_open(context, modes->whole.high[axis], &modes->transforms[axis]));
  modes->waves[0] = rho_waves_in_shells(modes, 0, 0);
  modes->waves[1] = rho_min_index(2 * rho_waves_in_shells(modes, 1, 0) - 1, modes->whole.high[1]);
  const rho_box all = {{0}, {modes->waves[0], modes->waves[1], modes->filled.high[2]}};
  modes->lines = modes->pencil;
  modes->lines.high[0] = rho_min_index(modes->waves[0], modes->lines.high[0]);
  modes->kept = part_of(modes, all, 0, 2);
  modes->own = part_of(modes, all, 0, all.high[1] > 1 ? 1 : 0);
  if (samples > 1)
    RHO_NEW(context, modes->power,
            rho_box_size(&modes->own, 0) * rho_box_size(&modes->own, 1) * modes->whole.high[2]);
  return find_row_ends(modes);
}
