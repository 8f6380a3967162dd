/* The standard Gaussian's mean over a triangle, after He, Guo, Shen and Peterka: a Gaussian of the
 * distance from the plane, times the probability of the triangle within it by Owen's T. */
#ifndef RHO_ENSEMBLES_INTEGRALS_CLOSED_FORM_H
#define RHO_ENSEMBLES_INTEGRALS_CLOSED_FORM_H

#include "base/simd.h"
#include "geometry/quadrature.h"

/* Below this height the three edges' terms cancel, and Gauss's rule is exact to 1e-8 instead. */
#define RHO_THIN_HEIGHT 0.05

/* A triangle in its own frame: its vertices are (0, 0), (length, 0) and (foot, height). */
typedef struct rho_facet {
  double origin[3], frame[3][3];
  double length, foot, height, mass;
  bool is_segment;
  struct {
    double start[2], along[2], length;
  } edges[3]; /* anticlockwise */
} rho_facet;

RHO_INLINE rho_facet rho_facet_of(const rho_triangle *triangle) {
  const rho_edge_lengths edges = rho_triangle_edges(triangle);
  const int top = edges.longest;
  rho_facet facet;
  double rise[3], axes[3][3];
  for (int axis = 0; axis < 3; axis++)
    facet.origin[axis] = triangle->vertices[(top + 1) % 3][axis];
  rho_subtract(triangle->vertices[(top + 2) % 3], facet.origin, axes[2]);
  rho_subtract(triangle->vertices[top], facet.origin, rise);
  facet.length = rho_normalize(axes[2]);
  axes[2][0] += facet.length == 0;
  rho_complete_frame(axes); /* works for a triangle with no plane of its own, too */
  const double x = rho_dot(rise, axes[0]), y = rho_dot(rise, axes[1]);
  facet.foot = rho_dot(rise, axes[2]);
  facet.height = hypot(x, y);
  facet.mass = triangle->mass;
  facet.is_segment = edges.lengths[0] == 0;
  for (int axis = 0; axis < 3; axis++) {
    facet.frame[0][axis] = axes[2][axis];
    facet.frame[1][axis] =
        facet.height > 0 ? (x * axes[0][axis] + y * axes[1][axis]) / facet.height : axes[0][axis];
  }
  rho_cross(facet.frame[0], facet.frame[1], facet.frame[2]);
  const double vertices[4][2] = {{0, 0}, {facet.length, 0}, {facet.foot, facet.height}, {0, 0}};
  for (int i = 0; i < 3; i++) {
    const double length = facet.edges[i].length =
        hypot(vertices[i + 1][0] - vertices[i][0], vertices[i + 1][1] - vertices[i][1]);
    for (int axis = 0; axis < 2; axis++) {
      facet.edges[i].start[axis] = vertices[i][axis];
      facet.edges[i].along[axis] = (vertices[i + 1][axis] - vertices[i][axis]) / (length + 1e-300);
    }
  }
  return facet;
}

/* The normal distribution's mass between 0 and x >= 0, good to 1e-13: a fit to its tail. */
RHO_INLINE rho_vector rho_central_mass(rho_vector x) {
  const double fit[] = {2.3864335321648625e-06, -1.9087095186571138e-05, 4.5749822331982e-05,
                        3.360986937521324e-05,  -0.00018287118427733073, -0.0006387820957259604,
                        0.000506797033461158,   0.00849241305621012,     0.03086476371649508,
                        0.07170739928574946,    0.12437925869512906,     0.17039772114486562,
                        0.0944106413180186};
  const rho_vector t = (4 - x) / (4 + x);
  rho_vector tail = rho_splat(0);
  for (int i = 0; i < 13; i++)
    tail = rho_fma(tail, t, rho_splat(fit[i]));
  return 0.5 - tail * rho_vexp(-0.5 * x * x);
}

/* The signed mass of the right triangle (0, 0), (h, 0), (h, t): atan(t / h) / 2 pi - T(h, t / h).
 * Where t > h it is a rectangle less its mirror image, so that seven Gauss nodes give 4e-12. */
RHO_INLINE rho_vector rho_right_triangle_mass(rho_vector h, rho_vector t) {
  const double squared_nodes[] = {0.011675871940146671, 0.10183270400276961, 0.26548115726893734,
                                  0.47237153700448453,  0.6842620156531487,  0.8619913332033933,
                                  0.9727557512974903};
  const double weights[] = {0.21526385346315766, 0.20519846372129555, 0.18553839747793763,
                            0.1572031671581934,  0.12151857068790296, 0.0801580871597603,
                            0.035119460331752374};
  const rho_vector base = rho_vabs(h), rise = rho_vabs(t), longer = rho_vmax(base, rise);
  const rho_vector slope = rho_vmin(base, rise) / (longer + 1e-300);
  rho_vector above = rho_splat(0), below = rho_splat(1); /* the sum, as one fraction */
  for (int i = 0; i < 7; i++) {
    const rho_vector q = 1 + slope * slope * squared_nodes[i];
    above = above * q + below * weights[i] * (1 - rho_vexp(-0.5 * longer * longer * q));
    below *= q;
  }
  const rho_vector flat = slope * above / (2 * RHO_PI * below);
  const rho_vector mass =
      rho_if_less(base, rise, rho_central_mass(base) * rho_central_mass(rise) - flat, flat);
  return rho_if_less(h * t, rho_splat(0), -mass, mass);
}

RHO_INLINE rho_vector rho_inside_edge(const rho_facet *facet, int i, rho_vector x, rho_vector y) {
  return (y - facet->edges[i].start[1]) * facet->edges[i].along[0] -
         (x - facet->edges[i].start[0]) * facet->edges[i].along[1];
}

RHO_INLINE rho_vector rho_wide_facet_mean(const rho_facet *facet, double reach, rho_vector x,
                                          rho_vector y) {
  rho_vector inside[3], mass = rho_splat(0);
  for (int i = 0; i < 3; i++)
    inside[i] = rho_inside_edge(facet, i, x, y);
  if (!rho_less(rho_vmin(inside[0], rho_vmin(inside[1], inside[2])), rho_splat(reach)))
    return rho_splat(2 / (facet->length * facet->height));
  for (int i = 0; i < 3; i++) {
    const rho_vector start = (facet->edges[i].start[0] - x) * facet->edges[i].along[0] +
                             (facet->edges[i].start[1] - y) * facet->edges[i].along[1];
    mass += rho_right_triangle_mass(inside[i], start + facet->edges[i].length) -
            rho_right_triangle_mass(inside[i], start);
  }
  return rho_vmax(mass, rho_splat(0)) * (2 / (facet->length * facet->height));
}

/* Integrates from each sharp end to the foot, over the part within seven sigmas of the point. */
RHO_INLINE rho_vector rho_thin_facet_mean(const rho_facet *facet, const rho_quadrature *quadrature,
                                          rho_vector x, rho_vector y) {
  const rho_vector zero = rho_splat(0), one = rho_splat(1);
  const double foot = rho_clamp(facet->foot, 0, facet->length);
  rho_vector mean = zero;
  for (int end = 0; end < 2; end++) {
    const double length = (end ? facet->length - foot : foot) + 1e-100;
    const rho_vector along = end ? facet->length - x : x;
    const rho_vector first = rho_vclamp((along - 7) / length, zero, one),
                     span = rho_vclamp((along + 7) / length, zero, one) - first;
    const int nodes = (int)rho_min(3.9 + 2 * length, RHO_MOST_NODES);
    for (int i = 0; i < 2 * nodes; i++) {
      const rho_vector part = first + span * quadrature->even.nodes[nodes][i / 2];
      const rho_vector dx = part * length - along,
                       dy = part * (facet->height * quadrature->even.nodes[2][i % 2]) - y;
      mean += rho_vexp(-0.5 * (dx * dx + dy * dy)) * part * span *
              (quadrature->even.weights[nodes][i / 2] * length / (facet->length + 2e-100));
    }
  }
  return mean * (1 / (2 * RHO_PI));
}

RHO_INLINE rho_vector rho_signed_central_mass(rho_vector x) {
  const rho_vector mass = rho_central_mass(rho_vabs(x));
  return rho_if_less(x, rho_splat(0), -mass, mass);
}

/* A difference of two error functions, or where those would cancel, the value at the middle. */
RHO_INLINE rho_vector rho_segment_mean(double length, rho_vector x, rho_vector y) {
  const rho_vector middle = x - 0.5 * length, across = rho_vexp(-0.5 * y * y) * (1 / (2 * RHO_PI));
  if (length < 1e-4)
    return across * rho_vexp(-0.5 * middle * middle);
  return across * (sqrt(2 * RHO_PI) / length) *
         rho_vmax(rho_signed_central_mass(x) - rho_signed_central_mass(x - length), rho_splat(0));
}

/* The facet's density at points given in its frame. */
RHO_INLINE rho_vector rho_facet_density(const rho_facet *facet, const rho_quadrature *quadrature,
                                        double reach, const rho_vector at[3]) {
  return rho_vexp(-0.5 * at[2] * at[2]) * (facet->mass / sqrt(2 * RHO_PI)) *
         (facet->is_segment                 ? rho_segment_mean(facet->length, at[0], at[1])
          : facet->height < RHO_THIN_HEIGHT ? rho_thin_facet_mean(facet, quadrature, at[0], at[1])
                                            : rho_wide_facet_mean(facet, reach, at[0], at[1]));
}

#endif
