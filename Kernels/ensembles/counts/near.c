/* All that is within a distance of a triangle is convex, so it meets a row of the grid in one
 * span. Its ends lie on the balls around the corners, on the cylinders around the edges, or on the
 * planes beside the face. Each lane has a row. */
#include "base/simd.h"
#include "ensembles/counts/markers.h"

typedef struct span {
  rho_vector low, high;
} span;

/* Widens the span in the lanes where `slack` is not negative. */
RHO_INLINE void include(span *own, rho_vector slack, rho_vector low, rho_vector high) {
  own->low = rho_if_less(slack, rho_splat(0), own->low, rho_vmin(own->low, low));
  own->high = rho_if_less(slack, rho_splat(0), own->high, rho_vmax(own->high, high));
}

RHO_INLINE rho_vector root_or_zero(rho_vector square) {
  return rho_vsqrt(rho_vmax(square, rho_splat(0)));
}

typedef struct edge {
  const double *start;
  double direction[3], length;
  double inverse_sine; /* of its angle with the rows, or 0 if the balls alone give the ends */
} edge;

static edge edge_between(const double start[3], const double end[3]) {
  edge own = {start};
  rho_subtract(end, start, own.direction);
  own.length = sqrt(rho_dot(own.direction, own.direction));
  for (int axis = 0; axis < 3 && own.length > 0; axis++)
    own.direction[axis] /= own.length;
  const double sine = sqrt(rho_square(own.direction[1]) + rho_square(own.direction[2]));
  own.inverse_sine = sine > 1e-12 ? 1 / sine : 0;
  return own;
}

/* The ball around its start, and its cylinder. */
RHO_INLINE void include_edge(span *own, const edge *side, double square, rho_vector y, double z) {
  const double *u = side->direction, x = side->start[0], dz = z - side->start[2];
  const rho_vector dy = y - side->start[1], in_ball = (square - dz * dz) - dy * dy,
                   half = root_or_zero(in_ball);
  include(own, in_ball, x - half, x + half);
  if (side->inverse_sine == 0)
    return;
  const rho_vector along = dy * u[1] + dz * u[2],
                   beside = (dy * u[2] - dz * u[1]) * side->inverse_sine,
                   inside = square - beside * beside,
                   middle = along * (u[0] * rho_square(side->inverse_sine)),
                   chord = root_or_zero(inside) * side->inverse_sine;
  for (int sign = -1; sign <= 1; sign += 2) {
    const rho_vector dx = middle + (double)sign * chord, at = along + dx * u[0];
    include(own, rho_vmin(inside, rho_vmin(at, side->length - at)), x + dx, x + dx);
  }
}

typedef struct face {
  double normal[3], inwards[3][3];
  bool has_ends; /* It is no sliver, and does not lie along the rows. */
} face;

static face face_of(const edge edges[3]) {
  face own;
  rho_cross(edges[0].direction, edges[1].direction, own.normal);
  own.has_ends = rho_normalize(own.normal) > 1e-12 && fabs(own.normal[0]) > 1e-12;
  for (int i = 0; i < 3; i++)
    rho_cross(own.normal, edges[i].direction, own.inwards[i]);
  return own;
}

RHO_INLINE void include_face(span *own, const face *flat, const edge edges[3], double distance,
                             rho_vector y, double z) {
  const double *n = flat->normal, *first = edges[0].start;
  const rho_vector height = (y - first[1]) * n[1] + (z - first[2]) * n[2];
  for (int sign = -1; sign <= 1; sign += 2) {
    const rho_vector x = first[0] + (sign * distance - height) * (1 / n[0]);
    rho_vector slack = rho_splat(INFINITY);
    for (int i = 0; i < 3; i++) {
      const double *in = flat->inwards[i], *start = edges[i].start;
      slack =
          rho_vmin(slack, (x - start[0]) * in[0] + (y - start[1]) * in[1] + (z - start[2]) * in[2]);
    }
    include(own, slack, x, x);
  }
}

void RHO_VARIANT(rho_mark_near)(const rho_placed_members *placed, const double spacing[3],
                                const rho_triangle *triangle, rho_marks *marks) {
  const double distance = placed->reach[0];
  const int corners = rho_is_segment(triangle) ? 2 : 3;
  edge edges[3];
  for (int i = 0; i < 3; i++)
    edges[i] = edge_between(triangle->vertices[i], triangle->vertices[(i + 1) % 3]);
  const face flat = face_of(edges);
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  const rho_box *box = &marks->box;
  const int64_t top =
      rho_min_index(rho_floor_index((bounds.high[2] + distance) / spacing[2]), box->high[2] - 1);
  for (int64_t z =
           rho_max_index(rho_ceil_index((bounds.low[2] - distance) / spacing[2]), box->low[2]);
       z <= top; z++) {
    const double height = (double)z * spacing[2],
                 gap = rho_max(rho_max(bounds.low[2] - height, height - bounds.high[2]), 0),
                 reach = sqrt(rho_max(distance * distance - gap * gap, 0));
    const int64_t end =
        rho_min_index(rho_floor_index((bounds.high[1] + reach) / spacing[1]) + 1, box->high[1]);
    for (int64_t y =
             rho_max_index(rho_ceil_index((bounds.low[1] - reach) / spacing[1]), box->low[1]);
         y < end; y += RHO_LANES) {
      const rho_vector rows = ((double)y + rho_ramp()) * spacing[1];
      span own = {rho_splat(INFINITY), rho_splat(-INFINITY)};
      for (int i = 0; i < corners; i++)
        include_edge(&own, &edges[i], distance * distance, rows, height);
      if (flat.has_ends)
        include_face(&own, &flat, edges, distance, rows, height);
      own = (span){own.low * (1 / spacing[0]), own.high * (1 / spacing[0])};
      for (int lane = 0; lane < RHO_LANES && y + lane < end; lane++)
        rho_mark(marks, y + lane, z, own.low[lane], own.high[lane]);
    }
  }
}
