/* The endless lattice that a particle grid is a window on, in a working frame whose third axis is
 * the one projected along. */
#ifndef RHO_GRID_LATTICE_H
#define RHO_GRID_LATTICE_H

#include "base/simd.h"
#include "geometry/bounds.h"
#include "geometry/box.h"

typedef struct rho_lattice {
  int axis_of[3];     /* the field's axis for each working axis */
  double frame[3][3]; /* rows are the working axes */
  bool collapsed[3];  /* summed away; if any is, so is the third */
  /* A collapsed axis whose points are the middles of layers that fill the depth. Along the third
   * axis these are so thin that their sum is a line integral. */
  bool is_layered[3];
  double origin[3], spacing[3];
  double resolution[3]; /* the spacing, but a pixel's side along a line integral */
  int64_t size[3];
  bool has_open_edges, has_cell_edges; /* Edges and BoundsAre */
  rho_box domain;                      /* over which a particle's weights sum to 1 */
  rho_box filled; /* the same, but with open edges only the cells around the particles */
  /* ACIC's cells along the depth are counted from each particle, so all slabs have the same. */
  bool centres_depth_cells;
  rho_bounds
      data_bounds; /* along the working axes; in an oblique frame, those of the periodic box */
  /* A periodic axis lies along no working axis. Particles and their periods then stay in the
   * input's frame, where the box repeats, and only their windows are turned. */
  bool is_oblique;
  double period[3];    /* 0 on an axis that is not periodic */
  int64_t repeat[3];   /* the spacings in a period if that is a whole number, else 0 */
  rho_bounds span;     /* the bounds that it was laid between, */
  double steps[3];     /* in so many spacings */
  double tie_shift[3]; /* in spacings: where TESS decides who owns a lattice point */
} rho_lattice;

/* The volume of a voxel, or the area of a pixel. */
RHO_INLINE double rho_lattice_measure(const rho_lattice *lattice) {
  double measure = 1;
  for (int axis = 0; axis < 3; axis++)
    measure *= lattice->collapsed[axis] ? 1 : lattice->spacing[axis];
  return measure;
}

/* The number of axes that the result spans. */
RHO_INLINE int rho_lattice_axes(const rho_lattice *lattice) {
  return lattice->collapsed[2] ? 2 : 3;
}

RHO_INLINE double rho_lattice_largest_spacing(const rho_lattice *lattice) {
  return rho_max(lattice->spacing[0], rho_max(lattice->spacing[1], lattice->spacing[2]));
}

/* What is filled, with one period of each axis that repeats. */
RHO_INLINE rho_box rho_lattice_one_period(const rho_lattice *lattice) {
  rho_box box = lattice->filled;
  for (int axis = 0; axis < 3; axis++)
    if (lattice->repeat[axis] > 0) {
      box.low[axis] = 0;
      box.high[axis] = lattice->repeat[axis];
    }
  return box;
}

/* Whether the images of a particle along an axis lie differently in ACIC's cells. Along a line
 * integral they are taken not to, so that the slabs of a period hold all the mass. */
RHO_INLINE bool rho_lattice_cells_differ(const rho_lattice *lattice, int axis) {
  return lattice->is_oblique || (lattice->period[axis] > 0 && lattice->repeat[axis] == 0 &&
                                 !(axis == 2 && lattice->is_layered[2]));
}

RHO_INLINE bool rho_lattice_any_cells_differ(const rho_lattice *lattice) {
  return rho_lattice_cells_differ(lattice, 0) || rho_lattice_cells_differ(lattice, 1) ||
         rho_lattice_cells_differ(lattice, 2);
}

/* Whether every depth, however far, is summed into the image exactly once. */
RHO_INLINE bool rho_lattice_sees_every_depth(const rho_lattice *lattice) {
  return lattice->collapsed[2] && lattice->repeat[2] == lattice->size[2];
}

/* How many of the grid's depths show one from `low` up to `high`. */
RHO_INLINE rho_vector rho_depths_shown(const rho_lattice *lattice, rho_vector low,
                                       rho_vector high) {
  const rho_vector zero = rho_splat(0), size = rho_splat((double)lattice->size[2]);
  const double repeat = (double)lattice->repeat[2];
  if (repeat == 0)
    return rho_vclamp(high, zero, size) - rho_vclamp(low, zero, size);
  /* Every depth shows in the grid's whole periods, and the first `rest` of a period once more. */
  const int64_t periods = lattice->size[2] / lattice->repeat[2];
  const rho_vector rest = size - (double)periods * repeat;
  const rho_vector below = rho_vfloor((low + 0.5) * (1 / repeat)),
                   above = rho_vfloor((high + 0.5) * (1 / repeat));
  return (high - low) * (double)periods + (above - below) * rest +
         rho_vmin(high - above * repeat, rest) - rho_vmin(low - below * repeat, rest);
}

/* The copies of `box`, moved by whole numbers of `repeat`, that meet the grid. */
RHO_INLINE rho_box rho_lattice_copies(const rho_lattice *lattice, const rho_box *box) {
  rho_box copies;
  for (int axis = 0; axis < 3; axis++) {
    const int64_t repeat = lattice->repeat[axis], low = box->low[axis], high = box->high[axis],
                  size = lattice->size[axis];
    copies.low[axis] = 0;
    copies.high[axis] = low < size && high > 0;
    if (axis == 2 && rho_lattice_sees_every_depth(lattice)) {
      copies.high[axis] = 1;
    } else if (repeat > 0 && (high > repeat || low + repeat < size)) {
      copies.low[axis] = rho_divide_down(-high, repeat) + 1;
      copies.high[axis] = rho_divide_down(size - 1 - low, repeat) + 1;
    }
  }
  return copies;
}

/* The part of `box` that the grid shows in the copy with the given numbers. */
RHO_INLINE rho_box rho_lattice_shown(const rho_lattice *lattice, const rho_box *box,
                                     const int64_t copy[3]) {
  rho_box shown = *box;
  for (int axis = 0; axis < (rho_lattice_sees_every_depth(lattice) ? 2 : 3); axis++) {
    const int64_t shift = copy[axis] * lattice->repeat[axis];
    shown.low[axis] = rho_max_index(box->low[axis], -shift);
    shown.high[axis] = rho_min_index(box->high[axis], lattice->size[axis] - shift);
  }
  return shown;
}

/* Where in the accumulator a shown part of a copy lands. */
RHO_INLINE rho_box rho_lattice_target(const rho_lattice *lattice, const rho_box *shown,
                                      const int64_t copy[3]) {
  rho_box target = {{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < rho_lattice_axes(lattice); axis++) {
    target.low[axis] = shown->low[axis] + copy[axis] * lattice->repeat[axis];
    target.high[axis] = shown->high[axis] + copy[axis] * lattice->repeat[axis];
  }
  return target;
}

/* Where a period is no whole number of spacings, each image of a particle meets the lattice in its
 * own way. */
RHO_INLINE bool rho_lattice_has_images(const rho_lattice *lattice) {
  bool has = false;
  for (int axis = 0; axis < 3; axis++)
    has |= lattice->repeat[axis] == 0 && lattice->period[axis] > 0;
  return has;
}

/* Gives the numbers of those images of `span`, in lattice units, that may meet the grid.
 */
RHO_INLINE rho_box rho_lattice_images(const rho_lattice *lattice, const rho_bounds *span) {
  rho_bounds shifts; /* that bring it onto the grid */
  for (int axis = 0; axis < 3; axis++) {
    shifts.low[axis] = -span->high[axis] * lattice->spacing[axis];
    shifts.high[axis] =
        ((double)lattice->size[axis] - 1 - span->low[axis]) * lattice->spacing[axis];
  }
  if (lattice->is_oblique)
    shifts = rho_bounds_turned(&shifts, lattice->frame, true);
  rho_box images = {{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < 3; axis++)
    if (lattice->period[axis] > 0 && lattice->repeat[axis] == 0) {
      /* NGP's window is closed, so rounding must not lose an image that only touches the grid. */
      images.low[axis] = rho_ceil_index(shifts.low[axis] / lattice->period[axis] - 1e-12);
      images.high[axis] = rho_floor_index(shifts.high[axis] / lattice->period[axis] + 1e-12) + 1;
    }
  return images;
}

/* The coordinate `x` along a working axis, in lattice units. */
RHO_INLINE double rho_lattice_position(const rho_lattice *lattice, int axis, double x) {
  return (x - lattice->origin[axis]) / lattice->spacing[axis];
}

/* The component along a working axis of a vector in the particles' frame. */
RHO_INLINE double rho_lattice_component(const rho_lattice *lattice, int axis, const double v[3]) {
  return lattice->is_oblique ? rho_dot(lattice->frame[axis], v) : v[axis];
}

RHO_INLINE void rho_lattice_image_of(const rho_lattice *lattice, const double position[3],
                                     const int64_t image[3], double moved[3]) {
  for (int axis = 0; axis < 3; axis++)
    moved[axis] = position[axis] + (double)image[axis] * lattice->period[axis];
}

/* How far an image lies from its particle, along the working axes. */
RHO_INLINE void rho_lattice_image_shift(const rho_lattice *lattice, const int64_t image[3],
                                        double shift[3]) {
  double moved[3] = {0, 0, 0};
  rho_lattice_image_of(lattice, moved, image, moved);
  for (int axis = 0; axis < 3; axis++)
    shift[axis] = rho_lattice_component(lattice, axis, moved);
}

/* A particle's position in lattice units. One on an outer face goes to the last layer. */
RHO_INLINE void rho_lattice_locate(const rho_lattice *lattice, const double position[3],
                                   double at[3]) {
  for (int axis = 0; axis < 3; axis++)
    at[axis] = rho_lattice_position(lattice, axis, rho_lattice_component(lattice, axis, position));
  if (lattice->is_layered[2])
    at[2] = rho_clamp(at[2], (double)lattice->filled.low[2], (double)lattice->filled.high[2] - 1);
}

#endif
