/* What a domain tells the process: the shape of a cell, its halves, and the places in it. */
#ifndef RHO_SAMPLING_ADAPTIVE_DOMAIN_H
#define RHO_SAMPLING_ADAPTIVE_DOMAIN_H

#include "base/random.h"
#include "base/simd.h"
#include "sampling/domains/sizing.h"
#include "sampling/domains/solid.h"
#include "sampling/domains/wedges.h"

typedef struct rho_domain {
  int axes;                 /* 0 for given points */
  const rho_solid *solid;   /* or NULL, for wedges */
  const rho_sizing *sizing; /* or NULL */
  const rho_wedge *wedges;
  double least_radius, greatest_radius; /* before they are scaled */
  double scale;
} rho_domain;

/* A box in the coordinates, from 0 to 1, of the solid's bounds or of a wedge. */
typedef struct rho_domain_cell {
  union {
    double low[3];
    struct {
      double s, t;
      int64_t wedge;
    };
  };
  uint8_t levels[3]; /* how often it has been halved */
  bool meets_boundary;
} rho_domain_cell;
typedef RHO_LIST(rho_domain_cell) rho_domain_cells;

#define RHO_WHOLE_SOLID ((rho_domain_cell){.meets_boundary = true})

/* A double's mantissa ends here. */
enum { RHO_DEEPEST_CELL = 52 };

/* It is convex, so a disk that holds its corners holds it. */
typedef struct rho_cell_shape {
  int corner_count, longest_axis;
  double corners[8][4]; /* on a wedge, with the radius before it is scaled */
  double measure, longest_side;
} rho_cell_shape;

RHO_INLINE double rho_cell_side(const rho_domain_cell *cell, int axis) {
  const uint64_t bits = (uint64_t)(1023 - cell->levels[axis]) << 52;
  double side;
  memcpy(&side, &bits, sizeof side);
  return side;
}

RHO_INLINE void rho_solid_point(const rho_solid *solid, const double within[3], double point[4]) {
  for (int k = 0; k < 3; k++) {
    double sum = 0;
    for (int axis = 0; axis < solid->axes; axis++)
      sum += within[axis] * solid->frame[axis][k];
    point[k] = solid->origin[k] + sum;
  }
}

RHO_INLINE void rho_shape_of_box(const rho_solid *solid, const rho_domain_cell *cell,
                                 rho_cell_shape *shape) {
  double low[3] = {0};
  for (int axis = 0; axis < solid->axes; axis++)
    low[axis] = cell->low[axis] * solid->size[axis];
  rho_solid_point(solid, low, shape->corners[0]);
  shape->corner_count = 1;
  shape->measure = 1;
  shape->longest_side = 0;
  shape->longest_axis = 0;
  for (int axis = 0; axis < solid->axes; axis++) {
    const double side = rho_cell_side(cell, axis) * solid->size[axis];
    for (int i = 0; i < shape->corner_count; i++)
      for (int k = 0; k < 3; k++)
        shape->corners[shape->corner_count + i][k] =
            shape->corners[i][k] + side * solid->frame[axis][k];
    shape->corner_count *= 2;
    shape->measure *= side;
    shape->longest_axis = side > shape->longest_side ? axis : shape->longest_axis;
    shape->longest_side = rho_max(side, shape->longest_side);
  }
}

RHO_INLINE void rho_shape_on_wedge(const rho_wedge *wedge, int axes, const rho_domain_cell *cell,
                                   rho_cell_shape *shape) {
  const double ds = rho_cell_side(cell, 0), dt = rho_cell_side(cell, 1);
  const double length = ds * wedge->length, width = (cell->s + ds) * dt * wedge->width;
  rho_wedge_point(wedge, cell->s, cell->t, shape->corners[0]);
  rho_wedge_point(wedge, cell->s + ds, cell->t, shape->corners[1]);
  rho_wedge_point(wedge, cell->s, cell->t + dt, shape->corners[2]);
  rho_wedge_point(wedge, cell->s + ds, cell->t + dt, shape->corners[3]);
  shape->corner_count = 4;
  shape->measure = axes == 1 ? length : wedge->measure * ds * (2 * cell->s + ds) * dt;
  shape->longest_axis = width > length;
  shape->longest_side = rho_max(width, length);
}

RHO_INLINE void rho_shape_of(const rho_domain *domain, const rho_domain_cell *cell,
                             rho_cell_shape *shape) {
  if (domain->solid)
    rho_shape_of_box(domain->solid, cell, shape);
  else
    rho_shape_on_wedge(&domain->wedges[cell->wedge], domain->axes, cell, shape);
}

RHO_INLINE void rho_shape_centre(const rho_cell_shape *shape, double centre[3]) {
  const double *first = shape->corners[0], *last = shape->corners[shape->corner_count - 1];
  for (int k = 0; k < 3; k++)
    centre[k] = 0.5 * (first[k] + last[k]);
}

RHO_INLINE rho_domain_cell rho_half_of(const rho_domain_cell *cell, int axis, int half) {
  const double shift = half * 0.5 * rho_cell_side(cell, axis);
  /* Field by field: a copy of the whole would wait for the last half's narrow stores. */
  rho_domain_cell child = {.s = cell->s + (axis == 0 ? shift : 0),
                           .t = cell->t + (axis == 1 ? shift : 0),
                           .wedge = cell->wedge,
                           .levels = {cell->levels[0] + (axis == 0), cell->levels[1] + (axis == 1),
                                      cell->levels[2] + (axis == 2)},
                           .meets_boundary = cell->meets_boundary};
  if (axis == 2)
    child.low[2] += shift;
  return child;
}

/* Also clears `meets_boundary` for a cell that has left the boundary behind. */
RHO_INLINE bool rho_cell_is_outside(const rho_domain *domain, rho_domain_cell *cell) {
  if (!cell->meets_boundary)
    return false;
  double corner[3], size[3];
  for (int axis = 0; axis < 3; axis++) {
    corner[axis] = cell->low[axis] * domain->solid->size[axis];
    size[axis] = rho_cell_side(cell, axis) * domain->solid->size[axis];
  }
  const rho_side side = rho_solid_side(domain->solid, corner, size);
  cell->meets_boundary = side == RHO_ON_BOUNDARY;
  return side == RHO_OUTSIDE;
}

/* Names the cell to the random generator, in 52 bits. Its centre is no other cell's. */
RHO_INLINE double rho_cell_key(const rho_domain *domain, const rho_domain_cell *cell) {
  uint64_t key = domain->solid ? 0 : domain->wedges[cell->wedge].key;
  for (int axis = 0; axis < domain->axes; axis++)
    key = rho_hash(key, cell->low[axis] + 0.5 * rho_cell_side(cell, axis));
  return (double)(int64_t)(key >> 12);
}

/* Turns uniform fractions `within` the cell into uniform `points`. In a solid, `within` becomes
 * their coordinates there. */
RHO_INLINE void rho_place_in_cell(const rho_domain *domain, const rho_domain_cell *cell,
                                  rho_vector within[3], rho_vector points[4]) {
  const rho_solid *solid = domain->solid;
  if (solid) {
    for (int axis = 0; axis < 3; axis++)
      within[axis] =
          (cell->low[axis] + within[axis] * rho_cell_side(cell, axis)) * solid->size[axis];
    for (int k = 0; k < 3; k++) {
      rho_vector sum = rho_splat(0);
      for (int axis = 0; axis < solid->axes; axis++)
        sum += within[axis] * solid->frame[axis][k];
      points[k] = solid->origin[k] + sum;
    }
    points[3] = rho_splat(0);
    return;
  }
  const rho_wedge *wedge = &domain->wedges[cell->wedge];
  const double ds = rho_cell_side(cell, 0); /* The area grows with the square of s. */
  const rho_vector s = domain->axes == 1
                           ? cell->s + within[0] * ds
                           : rho_vsqrt(cell->s * cell->s + within[0] * ds * (2 * cell->s + ds)),
                   t = cell->t + within[1] * rho_cell_side(cell, 1);
  for (int k = 0; k < 4; k++)
    points[k] = wedge->apex[k] + s * (wedge->along[k] + t * wedge->across[k]);
}

/* At a corner of a shape, or a place in a cell. */
RHO_INLINE double rho_radius_at(const rho_domain *domain, const double point[4]) {
  return domain->scale * (domain->sizing  ? rho_sizing_at(domain->sizing, point)
                          : domain->solid ? 1
                                          : rho_max(point[3], domain->least_radius));
}

RHO_INLINE bool rho_corner_falls_below(const rho_domain *domain, const rho_cell_shape *shape,
                                       double limit) {
  for (int i = 0; i < shape->corner_count; i++)
    if (rho_radius_at(domain, shape->corners[i]) < limit)
      return true;
  return false;
}

/* Never misses a radius below `limit` in the shape, and errs the less, the smaller that is. */
RHO_INLINE bool rho_radius_may_fall_below(const rho_domain *domain, const rho_cell_shape *shape,
                                          double limit) {
  return domain->sizing ? rho_sizing_may_fall_below(domain->sizing, shape->corners,
                                                    shape->corner_count, limit / domain->scale)
                        : rho_corner_falls_below(domain, shape, limit);
}

#endif
