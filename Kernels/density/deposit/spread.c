#include "density/deposit/spread.h"

#include "base/invariants.h"
#include "base/tasks.h"
#include "density/deposit/copies.h"
#include "density/deposit/slices.h"

/* A window with this many points that the grid does not show is scaled by its integral. */
static const double POINTS_WORTH_COUNTING = 4e6;

/* A window at one place on the lattice. */
typedef struct placed {
  rho_deposit_workspace *workspace;
  const rho_window *window;
  const double *at;
  rho_box box, copies;
} placed;

static double weigh_patch(const placed *p, const rho_patch *patch, const rho_view *stencil) {
  RHO_ASSERT_EACH(axis, 0, 3,
                  patch->size[axis] <= RHO_LONGEST_SIDE ||
                      (p->window->kind == RHO_CELL_WINDOW && axis == 2));
  rho_weighing_function *weigh = p->window->kind == RHO_BOX_WINDOW    ? RHO_VARIANT(rho_weigh_box)
                                 : p->window->kind == RHO_BALL_WINDOW ? RHO_VARIANT(rho_weigh_ball)
                                                                      : RHO_VARIANT(rho_weigh_cell);
  return weigh(p->window, patch, p->workspace->tables, stencil);
}

RHO_INLINE rho_patch patch_of(const placed *p, const rho_box *box) {
  return rho_patch_of(p->workspace->lattice, p->window, p->at, box);
}

/* How many depths a patch may have. */
RHO_INLINE int64_t deepest_patch(const rho_lattice *lattice) {
  return lattice->is_layered[2] ? 4 * (int64_t)RHO_FARTHEST_INDEX : RHO_LONGEST_SIDE;
}

/* Counts the layers of a line integral in whole voxels. */
RHO_INLINE bool is_worth_counting(const rho_lattice *lattice, double points) {
  return points * (lattice->spacing[2] / lattice->resolution[2]) <= POINTS_WORTH_COUNTING;
}

/* About how many lattice points the cell holds. */
static double points_in_cell(const placed *p) {
  int faces;
  double points = RHO_VARIANT(rho_cell_volume)(p->workspace->cell, &faces);
  for (int axis = 0; axis < 3; axis++) /* A sheet's one lattice plane lies within it. */
    points /=
        p->workspace->lattice->spacing[axis] *
        (rho_box_size(&p->box, axis) == 1 ? rho_min(rho_bounds_side(&p->window->reach, axis), 1)
                                          : 1);
  return points;
}

/* 0 if counting is the better way after all. */
static double integrate(const placed *p) {
  const rho_lattice *lattice = p->workspace->lattice;
  if (p->window->kind == RHO_CELL_WINDOW) {
    const double points = points_in_cell(p);
    const double columns = (double)rho_box_size(&p->box, 0) * (double)rho_box_size(&p->box, 1);
    const bool is_too_deep = rho_box_size(&p->box, 2) / RHO_LONGEST_SIDE > deepest_patch(lattice);
    return !is_worth_counting(lattice, points) || columns > POINTS_WORTH_COUNTING || is_too_deep
               ? rho_max(points, 1)
               : 0;
  }
  rho_patch patch = patch_of(p, &p->box);
  patch.flatten = lattice->is_layered[2];
  for (int axis = 0; axis < (patch.flatten ? 2 : 3); axis++)
    rho_thin_out(&patch, axis, RHO_INTEGRAL_SAMPLES);
  return patch.step[0] * patch.step[1] * patch.step[2] * weigh_patch(p, &patch, NULL);
}

static rho_status poll_after(const placed *p, const rho_box *piece) {
  return rho_may_slice(p->workspace->lattice, piece) ? rho_poll(p->workspace->accumulator->context)
                                                     : RHO_OK;
}

/* `parts` of the box hold all the window's points. */
static rho_status sum_weights(const placed *p, const rho_box *parts, int count, double *total) {
  const int64_t most[3] = {1024, 256, deepest_patch(p->workspace->lattice)};
  double hidden = rho_box_volume(&p->box);
  RHO_FOR_POINTS(copy, p->copies) {
    const rho_box shown = rho_lattice_shown(p->workspace->lattice, &p->box, copy);
    hidden -= rho_box_volume(&shown);
  }
  *total = is_worth_counting(p->workspace->lattice, hidden) ? 0 : integrate(p);
  if (*total > 0)
    return RHO_OK;
  for (const rho_box *part = parts; part < parts + count; part++)
    for (rho_box piece = {0}; rho_box_next_piece(part, most, &piece);) {
      const rho_patch patch = patch_of(p, &piece);
      *total += patch.step[2] * weigh_patch(p, &patch, NULL);
      RHO_TRY(poll_after(p, &piece));
    }
  return RHO_OK;
}

/* `guarded` keeps an amount that is not finite off the points without weight. */
RHO_INLINE void add_rows(rho_view stencil, rho_view view, const int64_t size[3], double amount,
                         bool guarded) {
  const rho_vector zero = rho_splat(0), scale = rho_splat(amount);
  for (int64_t z = 0; z < size[2]; z++)
    for (int64_t x = 0; x < size[0]; x += RHO_LANES) {
      const rho_vector left = rho_splat((double)(size[0] - x));
      const rho_vector masked = rho_where_less(rho_ramp(), left, scale);
      const double *from = rho_view_row(&stencil, 0, z) + x;
      double *to = rho_view_row(&view, 0, z) + x;
      for (int64_t y = 0; y < size[1]; y++, from += stencil.row, to += view.row) {
        const rho_vector weights = rho_load(from);
        rho_store(to, rho_fma(weights, guarded ? rho_where_less(zero, weights, masked) : masked,
                              rho_load(to)));
      }
    }
}

/* A stencil that `is_alone` has no others near it, so the tile is emptied while it has touched
 * little. */
static rho_status add_stencil(rho_deposit_workspace *workspace, const rho_view *stencil,
                              const rho_box *shown, const int64_t copy[3], double total,
                              bool is_alone) {
  const rho_box target = rho_lattice_target(workspace->lattice, shown, copy);
  const int64_t size[3] = {rho_box_size(&target, 0), rho_box_size(&target, 1),
                           rho_box_size(&target, 2)};
  const int64_t tile = (copy[0] & 1) + 2 * (copy[1] & 1) + 4 * (copy[2] & 1);
  rho_view view;
  if (is_alone)
    RHO_TRY(rho_tile_move(workspace->accumulator, &workspace->tiles[tile], &target));
  RHO_TRY(rho_tile_cover(workspace->accumulator, &workspace->tiles[tile], &target, &view));
  for (int channel = 0; channel < workspace->accumulator->channels;
       channel++, view.values += view.channel) {
    const double amount = workspace->amounts[channel] / total;
    if (isfinite(amount))
      add_rows(*stencil, view, size, amount, false);
    else
      add_rows(*stencil, view, size, amount, true);
  }
  return RHO_OK;
}

RHO_INLINE rho_view stencil_for(rho_deposit_workspace *workspace, const rho_box *box) {
  const int64_t row = rho_whole_vectors(rho_box_size(box, 0));
  RHO_ASSERT(row * rho_box_size(box, 1) *
                 (workspace->lattice->collapsed[2] ? 1 : rho_box_size(box, 2)) <=
             RHO_STENCIL_POINTS);
  return (rho_view){workspace->stencil, row,
                    workspace->lattice->collapsed[2] ? 0 : row * rho_box_size(box, 1), 0};
}

/* Whether one stencil can hold all the weights, and every copy can be cut from it. */
RHO_INLINE bool fits_one_stencil(const placed *p) {
  const rho_lattice *lattice = p->workspace->lattice;
  const rho_box *box = &p->box;
  for (int axis = 0; axis < 3; axis++) {
    const bool is_depth = axis == 2 && lattice->collapsed[2];
    if (rho_box_size(box, axis) >
        (is_depth ? deepest_patch(lattice)
                  : rho_longest_tile_side(p->workspace->accumulator, lattice->collapsed[2], axis)))
      return false;
  }
  if (lattice->collapsed[2] && !rho_lattice_sees_every_depth(lattice) &&
      (box->low[2] < 0 || box->high[2] > lattice->size[2] || rho_box_size(&p->copies, 2) > 1))
    return false;
  return rho_whole_vectors(rho_box_size(box, 0)) * rho_box_size(box, 1) *
             (lattice->collapsed[2] ? 1 : rho_box_size(box, 2)) <=
         RHO_STENCIL_POINTS;
}

static bool slices_fit_one_stencil(const placed *p, const rho_box *slices, int count) {
  int64_t points = 0;
  if (!p->workspace->lattice->collapsed[2] || !fits_one_stencil(p))
    return false;
  for (int i = 0; i < count; i++)
    points += rho_whole_vectors(rho_box_size(&slices[i], 0)) * rho_box_size(&slices[i], 1);
  return points <= RHO_STENCIL_POINTS;
}

/* An image may have several parts, whose stencils follow each other in the one. */
RHO_INLINE rho_status deposit_whole(const placed *p, const rho_box *parts, int count,
                                    double *total) {
  double *starts[RHO_MOST_SLICES + 1];
  starts[0] = p->workspace->stencil;
  for (int i = 0; i < count; i++) {
    rho_view stencil = stencil_for(p->workspace, &parts[i]);
    const rho_patch patch = patch_of(p, &parts[i]);
    stencil.values = starts[i];
    starts[i + 1] = starts[i] + stencil.row * rho_box_size(&parts[i], 1);
    *total += weigh_patch(p, &patch, &stencil);
  }
  if (*total <= 0)
    return RHO_OK;
  for (int i = 0; i < count; i++) {
    rho_view stencil = stencil_for(p->workspace, &parts[i]);
    stencil.values = starts[i];
    RHO_FOR_POINTS(copy, p->copies) {
      const rho_box shown = rho_lattice_shown(p->workspace->lattice, &parts[i], copy);
      if (count > 1 && rho_box_is_empty(&shown))
        continue;
      const rho_view part = rho_view_within(&stencil, &parts[i], &shown);
      RHO_TRY(add_stencil(p->workspace, &part, &shown, copy, *total, false));
    }
  }
  return RHO_OK;
}

static rho_status deposit_in_pieces(const placed *p, const rho_box *parts, int count,
                                    double *total) {
  const rho_lattice *lattice = p->workspace->lattice;
  const int64_t volume_piece[3] = {64, 32, 16}, image_piece[3] = {256, 128, deepest_patch(lattice)};
  RHO_TRY(sum_weights(p, parts, count, total));
  for (const rho_box *part = parts; *total > 0 && part < parts + count; part++)
    RHO_FOR_POINTS(copy, p->copies) {
      const rho_box shown = rho_lattice_shown(lattice, part, copy);
      for (rho_box piece = {0}; rho_box_next_piece(
               &shown, lattice->collapsed[2] ? image_piece : volume_piece, &piece);) {
        const rho_view stencil = stencil_for(p->workspace, &piece);
        const rho_patch patch = patch_of(p, &piece);
        if (weigh_patch(p, &patch, &stencil) > 0)
          RHO_TRY(add_stencil(p->workspace, &stencil, &piece, copy, *total / patch.step[2],
                              count > 1 && !lattice->collapsed[2]));
        RHO_TRY(poll_after(p, &piece));
      }
    }
  return RHO_OK;
}

/* Sets `is_empty` if the window holds no lattice point and CIC in its place would show. */
static rho_status deposit(rho_deposit_workspace *workspace, const rho_window *window,
                          const double at[3], bool *is_empty) {
  placed p = {workspace, window, at,
              .box = rho_window_box(&window->reach, at, &workspace->lattice->domain)};
  *is_empty = rho_box_is_empty(&p.box);
  if (*is_empty)
    return RHO_OK;
  p.copies = rho_lattice_copies(workspace->lattice, &p.box);
  if (rho_box_is_empty(&p.copies)) {
    const rho_box near =
        rho_window_box(&(rho_bounds){{-1, -1, -1}, {1, 1, 1}}, at, &workspace->lattice->domain);
    const rho_box near_copies = rho_lattice_copies(workspace->lattice, &near);
    if (rho_box_is_empty(&near_copies))
      return RHO_OK;
  }
  RHO_TRY(rho_check_images(workspace->accumulator->context, rho_box_volume(&p.copies)));
  double total = 0;
  rho_box slices[RHO_MOST_SLICES];
  const int count = window->kind == RHO_CELL_WINDOW && rho_may_slice(workspace->lattice, &p.box)
                        ? rho_slice_cell(workspace->lattice, workspace->cell, at, &p.box, slices)
                        : 0;
  if (count == 0)
    RHO_TRY(fits_one_stencil(&p) ? deposit_whole(&p, &p.box, 1, &total)
                                 : deposit_in_pieces(&p, &p.box, 1, &total));
  else
    RHO_TRY(slices_fit_one_stencil(&p, slices, count)
                ? deposit_whole(&p, slices, count, &total)
                : deposit_in_pieces(&p, slices, count, &total));
  *is_empty = total <= 0;
  return RHO_OK;
}

RHO_INLINE rho_status spread_at(rho_deposit_workspace *workspace, const rho_window *window,
                                const double at[3]) {
  bool is_taken = false, is_empty = false;
  if (workspace->has_pyramid && rho_may_be_wide(window))
    RHO_TRY(rho_take_wide_ball(workspace->lattice, workspace->accumulator, window, at,
                               workspace->amounts, &workspace->wide, &is_taken));
  if (!is_taken)
    RHO_TRY(deposit(workspace, window, at, &is_empty));
  if (is_empty) {
    const rho_window fallback = rho_cic_window();
    RHO_TRY(deposit(workspace, &fallback, at, &is_empty));
  }
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_spread)(rho_deposit_workspace *workspace, const rho_window *window,
                                   const double position[3], bool with_images) {
  const rho_lattice *lattice = workspace->lattice;
  double at[3];
  rho_lattice_locate(lattice, position, at);
  rho_box images = {{0, 0, 0}, {1, 1, 1}};
  if (with_images) {
    const rho_bounds span = rho_window_span(&window->reach, at);
    images = rho_lattice_images(lattice, &span);
    RHO_TRY(rho_check_images(workspace->accumulator->context, rho_box_volume(&images)));
  }
  const bool is_alone = images.low[0] == 0 && images.low[1] == 0 && images.low[2] == 0 &&
                        rho_box_volume(&images) == 1;
  RHO_FOR_POINTS(image, images) {
    if (!is_alone) {
      double moved[3];
      rho_lattice_image_of(lattice, position, image, moved);
      rho_lattice_locate(lattice, moved, at);
    }
    RHO_TRY(spread_at(workspace, window, at));
  }
  return RHO_OK;
}
