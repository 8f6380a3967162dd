#include "particles/spread.h"

#include "core/simd.h"
#include "particles/cell.h"

/* A window with this many points that the grid does not show is scaled by its integral. */
static const double POINTS_WORTH_COUNTING = 4e6;
enum { INTEGRAL_SAMPLES = 160 };

/* A window at one place on the lattice. */
typedef struct placed {
  const rho_brush *brush;
  const rho_window *window;
  const double *at;
  rho_box box, copies;
} placed;

static double weigh_patch(const placed *p, const rho_patch *patch, const rho_canvas *stamp) {
  rho_weighing_function *weigh = p->window->kind == RHO_BOX_WINDOW    ? RHO_VARIANT(rho_weigh_box)
                                 : p->window->kind == RHO_BALL_WINDOW ? RHO_VARIANT(rho_weigh_ball)
                                                                      : RHO_VARIANT(rho_weigh_cell);
  return weigh(p->window, patch, p->brush->scales, stamp);
}

RHO_INLINE double weigh(const placed *p, const rho_box *box, const rho_canvas *stamp) {
  rho_patch patch = {.step = {1, 1, 1}, .flatten = p->brush->lattice->collapsed[2]};
  for (int axis = 0; axis < 3; axis++) {
    patch.first[axis] = (double)box->low[axis] - p->at[axis];
    patch.size[axis] = box->high[axis] - box->low[axis];
  }
  return weigh_patch(p, &patch, stamp);
}

/* About how many lattice points the cell holds, given the box of those that it may. */
static double points_in_cell(const rho_cell *cell, const double spacing[3], const rho_box *box) {
  int faces;
  double points = RHO_VARIANT(rho_cell_volume)(cell, &faces);
  for (int axis = 0; axis < 3; axis++) /* A sheet's one lattice plane lies within it. */
    points /= rho_box_size(box, axis) == 1
                  ? rho_min(spacing[axis], rho_bounds_side(&cell->bounds, axis))
                  : spacing[axis];
  return points;
}

/* 0 if counting is the better way after all. */
static double integrate(const placed *p) {
  if (p->window->kind == RHO_CELL_WINDOW) {
    const double points = points_in_cell(p->brush->cell, p->brush->lattice->spacing, &p->box);
    const double columns = (double)rho_box_size(&p->box, 0) * (double)rho_box_size(&p->box, 1);
    return points > POINTS_WORTH_COUNTING || columns > POINTS_WORTH_COUNTING ||
                   rho_box_size(&p->box, 2) > (1 << 24)
               ? rho_max(points, 1)
               : 0;
  }
  rho_patch patch = {0};
  double points_each = 1;
  for (int axis = 0; axis < 3; axis++) {
    patch.size[axis] = rho_min_index(rho_box_size(&p->box, axis), INTEGRAL_SAMPLES);
    patch.step[axis] = (double)rho_box_size(&p->box, axis) / (double)patch.size[axis];
    patch.first[axis] = (double)p->box.low[axis] - p->at[axis] + 0.5 * (patch.step[axis] - 1);
    points_each *= patch.step[axis];
  }
  return points_each * weigh_patch(p, &patch, NULL);
}

static rho_status sum_weights(const placed *p, double *total) {
  static const int64_t most[3] = {1024, 256, RHO_LONGEST_SIDE};
  double hidden = rho_box_volume(&p->box);
  RHO_FOR_POINTS(copy, p->copies) {
    const rho_box shown = rho_lattice_shown(p->brush->lattice, &p->box, copy);
    hidden -= rho_box_volume(&shown);
  }
  *total = hidden > POINTS_WORTH_COUNTING ? integrate(p) : 0;
  if (*total > 0)
    return RHO_OK;
  for (rho_box piece = {0}; rho_box_next_piece(&p->box, most, &piece);) {
    *total += weigh(p, &piece, NULL);
    RHO_TRY(rho_poll(p->brush->sink->context));
  }
  return RHO_OK;
}

/* `guarded` keeps an amount that is not finite off the points without weight. */
RHO_INLINE void add_rows(rho_canvas stamp, rho_canvas canvas, const int64_t size[3], double amount,
                         bool guarded) {
  const rho_vector zero = rho_splat(0), scale = rho_splat(amount);
  for (int64_t z = 0; z < size[2]; z++)
    for (int64_t x = 0; x < size[0]; x += RHO_LANES) {
      const rho_vector left = rho_splat((double)(size[0] - x));
      const rho_vector masked = rho_where_less(rho_ramp(), left, scale);
      const double *from = rho_canvas_row(&stamp, 0, z) + x;
      double *to = rho_canvas_row(&canvas, 0, z) + x;
      for (int64_t y = 0; y < size[1]; y++, from += stamp.row, to += canvas.row) {
        const rho_vector weights = rho_load(from);
        rho_store(to, rho_fma(weights, guarded ? rho_where_less(zero, weights, masked) : masked,
                              rho_load(to)));
      }
    }
}

static rho_status add_stamp(const rho_brush *brush, const rho_canvas *stamp, const rho_box *shown,
                            const int64_t copy[3], double total) {
  const rho_box target = rho_lattice_target(brush->lattice, shown, copy);
  const int64_t size[3] = {rho_box_size(&target, 0), rho_box_size(&target, 1),
                           rho_box_size(&target, 2)};
  rho_canvas canvas;
  RHO_TRY(rho_tile_cover(brush->sink,
                         &brush->tiles[(copy[0] & 1) | (copy[1] & 1) << 1 | (copy[2] & 1) << 2],
                         &target, &canvas));
  for (int channel = 0; channel < brush->sink->channels;
       channel++, canvas.values += canvas.channel) {
    const double amount = brush->amounts[channel] / total;
    if (isfinite(amount))
      add_rows(*stamp, canvas, size, amount, false);
    else
      add_rows(*stamp, canvas, size, amount, true);
  }
  return RHO_OK;
}

RHO_INLINE rho_canvas stamp_for(const rho_brush *brush, const rho_box *box) {
  const int64_t row = rho_whole_vectors(rho_box_size(box, 0));
  return (rho_canvas){brush->stamp, row,
                      brush->lattice->collapsed[2] ? 0 : row * rho_box_size(box, 1), 0};
}

/* Whether one stamp can hold all the weights, and every copy can be cut from it. */
RHO_INLINE bool fits_one_stamp(const placed *p) {
  static const int64_t volume_limit[3] = {128, 90, 90},
                       image_limit[3] = {640, 640, RHO_LONGEST_SIDE};
  const rho_lattice *lattice = p->brush->lattice;
  const rho_box *box = &p->box;
  for (int axis = 0; axis < 3; axis++)
    if (rho_box_size(box, axis) > (lattice->collapsed[2] ? image_limit : volume_limit)[axis])
      return false;
  if (lattice->collapsed[2] && !rho_lattice_sees_every_depth(lattice) &&
      (box->low[2] < 0 || box->high[2] > lattice->size[2] || rho_box_size(&p->copies, 2) > 1))
    return false;
  return rho_whole_vectors(rho_box_size(box, 0)) * rho_box_size(box, 1) *
             (lattice->collapsed[2] ? 1 : rho_box_size(box, 2)) <=
         RHO_STAMP_POINTS;
}

static rho_status paint_whole(const placed *p, double *total) {
  const rho_canvas stamp = stamp_for(p->brush, &p->box);
  *total = weigh(p, &p->box, &stamp);
  if (*total <= 0)
    return RHO_OK;
  RHO_FOR_POINTS(copy, p->copies) {
    const rho_box shown = rho_lattice_shown(p->brush->lattice, &p->box, copy);
    const rho_canvas part = rho_canvas_within(&stamp, &p->box, &shown);
    RHO_TRY(add_stamp(p->brush, &part, &shown, copy, *total));
  }
  return RHO_OK;
}

static rho_status paint_in_pieces(const placed *p, double *total) {
  static const int64_t volume_piece[3] = {64, 32, 16},
                       image_piece[3] = {256, 128, RHO_LONGEST_SIDE};
  const rho_lattice *lattice = p->brush->lattice;
  RHO_TRY(sum_weights(p, total));
  if (*total <= 0)
    return RHO_OK;
  RHO_FOR_POINTS(copy, p->copies) {
    const rho_box shown = rho_lattice_shown(lattice, &p->box, copy);
    for (rho_box piece = {0};
         rho_box_next_piece(&shown, lattice->collapsed[2] ? image_piece : volume_piece, &piece);) {
      const rho_canvas stamp = stamp_for(p->brush, &piece);
      if (weigh(p, &piece, &stamp) > 0)
        RHO_TRY(add_stamp(p->brush, &stamp, &piece, copy, *total));
      RHO_TRY(rho_poll(p->brush->sink->context));
    }
  }
  return RHO_OK;
}

/* Sets `is_empty` if the window holds no lattice point and CIC in its place would show. */
static rho_status paint(const rho_brush *brush, const rho_window *window, const double at[3],
                        bool *is_empty) {
  placed p = {brush, window, at,
              .box = rho_window_box(&window->reach, at, &brush->lattice->domain)};
  *is_empty = rho_box_is_empty(&p.box);
  if (*is_empty)
    return RHO_OK;
  p.copies = rho_lattice_copies(brush->lattice, &p.box);
  if (rho_box_is_empty(&p.copies)) {
    const rho_box near =
        rho_window_box(&(rho_bounds){{-1, -1, -1}, {1, 1, 1}}, at, &brush->lattice->domain);
    const rho_box near_copies = rho_lattice_copies(brush->lattice, &near);
    if (rho_box_is_empty(&near_copies))
      return RHO_OK;
  }
  RHO_TRY(rho_check_images(brush->sink->context, rho_box_volume(&p.copies)));
  double total = 0;
  RHO_TRY(fits_one_stamp(&p) ? paint_whole(&p, &total) : paint_in_pieces(&p, &total));
  *is_empty = total <= 0;
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_spread)(rho_brush *brush, const rho_window *window,
                                   const double position[3]) {
  const rho_lattice *lattice = brush->lattice;
  double at[3];
  rho_bounds span;
  for (int axis = 0; axis < 3; axis++) {
    at[axis] = rho_lattice_position(lattice, axis, position[axis], 0);
    span.low[axis] = at[axis] + rho_min(window->reach.low[axis], -1);
    span.high[axis] = at[axis] + rho_max(window->reach.high[axis], 1);
  }
  const rho_box images = rho_lattice_images(lattice, &span);
  RHO_TRY(rho_check_images(brush->sink->context, rho_box_volume(&images)));
  RHO_FOR_POINTS(image, images) {
    double moved[3];
    for (int axis = 0; axis < 3; axis++)
      moved[axis] =
          image[axis] ? rho_lattice_position(lattice, axis, position[axis], image[axis]) : at[axis];
    bool is_taken = false, is_empty = false;
    if (brush->sink->context->device)
      RHO_TRY(rho_batch_window(&brush->batch, window, moved, brush->amounts, &is_taken));
    if (!is_taken)
      RHO_TRY(paint(brush, window, moved, &is_empty));
    if (is_empty) {
      const rho_window fallback = rho_cic_window();
      RHO_TRY(paint(brush, &fallback, moved, &is_empty));
    }
  }
  return RHO_OK;
}
