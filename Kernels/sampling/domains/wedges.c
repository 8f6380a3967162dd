#include "sampling/domains/wedges.h"

#include "base/random.h"
#include "parallel/communication.h"
#include "spatial/face_tree.h"

#include <string.h>

/* A triangle with an angle wider than 120 degrees is cut in two. */
static const double WIDEST_COSINE = -0.5;

typedef struct corner {
  double x[4];
} corner;

static void order_pair(corner *a, corner *b) {
  int k = 0;
  while (k < 2 && a->x[k] == b->x[k])
    k++;
  if (a->x[k] > b->x[k]) {
    const corner later = *a;
    *a = *b;
    *b = later;
  }
}

/* Edge i lies opposite corner i. */
static void square_edges(const corner corners[3], double squares[3]) {
  for (int i = 0; i < 3; i++)
    squares[i] = rho_squared_distance(corners[(i + 1) % 3].x, corners[(i + 2) % 3].x);
}

static double log_slope(double low, double high) {
  return high > low ? log1p((high - low) / low) / (high - low) : 1 / low;
}

/* Over a triangle on which r is linear, the mean of 1 / r^2 is a divided difference of log r. */
static double mean_inverse_square(double least, double middle, double greatest) {
  return greatest - least < 1e-4 * least
             ? rho_square(3 / (least + middle + greatest))
             : 2 * (log_slope(least, middle) - log_slope(middle, greatest)) / (greatest - least);
}

static void measure(const corner corners[3], const rho_wedge *wedge, rho_face_measures *sums) {
  const double a = corners[0].x[3], b = corners[1].x[3], c = corners[2].x[3];
  const double least = rho_min(a, rho_min(b, c)), greatest = rho_max(a, rho_max(b, c)),
               middle = rho_clamp(c, rho_min(a, b), rho_max(a, b));
  sums->wedges++;
  sums->measure += wedge->measure;
  sums->room += wedge->measure * (wedge->width > 0 ? mean_inverse_square(least, middle, greatest)
                                                   : log_slope(least, greatest));
  sums->length += wedge->length / middle;
  sums->least_radius = rho_min(least, sums->least_radius);
  sums->greatest_radius = rho_max(greatest, sums->greatest_radius);
  for (int i = 0; i < 3; i++)
    rho_bounds_include(&sums->bounds, corners[i].x);
}

static rho_status add_wedge(rho_context *context, const corner corners[3], bool is_segment,
                            int64_t source, rho_wedges *wedges, rho_face_measures *sums) {
  double squares[3], normal[3];
  square_edges(corners, squares);
  int apex = 0;
  for (int i = 1; i < 3; i++)
    apex = squares[i] < squares[apex] ? i : apex;
  const double *a = corners[apex].x, *b = corners[(apex + 1) % 3].x, *c = corners[(apex + 2) % 3].x;
  rho_wedge wedge = {.length = sqrt(rho_max(squares[0], rho_max(squares[1], squares[2]))),
                     .width = sqrt(squares[apex]),
                     .source = source};
  for (int k = 0; k < 4; k++) {
    wedge.apex[k] = a[k];
    wedge.along[k] = b[k] - a[k];
    wedge.across[k] = c[k] - b[k];
  }
  for (int k = 0; k < 3; k++)
    wedge.key = rho_hash(rho_hash(rho_hash(wedge.key, a[k]), b[k]), c[k]);
  rho_cross(wedge.along, wedge.across, normal);
  wedge.measure = is_segment ? wedge.length : 0.5 * sqrt(rho_dot(normal, normal));
  if (wedge.measure > 0) {
    RHO_PUSH(context, *wedges, wedge);
    measure(corners, &wedge, sums);
  }
  return RHO_OK;
}

static rho_status add_triangle(rho_context *context, corner corners[3], int64_t source,
                               rho_wedges *wedges, rho_face_measures *sums) {
  /* The order in which a mesh lists them must not matter. */
  order_pair(&corners[0], &corners[1]);
  order_pair(&corners[1], &corners[2]);
  order_pair(&corners[0], &corners[1]);
  double squares[3];
  square_edges(corners, squares);
  int top = 0;
  for (int i = 1; i < 3; i++)
    top = squares[i] > squares[top] ? i : top;
  const int left = (top + 1) % 3, right = (top + 2) % 3;
  if (squares[left] + squares[right] - squares[top] >=
      2 * WIDEST_COSINE * sqrt(squares[left]) * sqrt(squares[right]))
    return add_wedge(context, corners, false, source, wedges, sums);
  const double share = rho_clamp(0.5 + 0.5 * (squares[right] - squares[left]) / squares[top], 0, 1);
  corner foot;
  for (int k = 0; k < 4; k++)
    foot.x[k] = corners[left].x[k] + share * (corners[right].x[k] - corners[left].x[k]);
  foot.x[3] = rho_max(foot.x[3], rho_min(corners[left].x[3], corners[right].x[3]));
  RHO_TRY(add_wedge(context, (corner[]){corners[left], foot, corners[top]}, false, source, wedges,
                    sums));
  return add_wedge(context, (corner[]){corners[right], foot, corners[top]}, false, source, wedges,
                   sums);
}

static rho_status reduce(rho_context *context, rho_face_measures *measures) {
  double sums[] = {measures->wedges, measures->measure, measures->room, measures->length};
  RHO_TRY(rho_reduce(context, RHO_SUM, sums, 4));
  *measures = (rho_face_measures){
      sums[0],         sums[1], sums[2], sums[3], measures->least_radius, measures->greatest_radius,
      measures->bounds};
  RHO_TRY(rho_reduce(context, RHO_MIN, &measures->least_radius, 1));
  RHO_TRY(rho_reduce(context, RHO_MAX, &measures->greatest_radius, 1));
  return rho_reduce_bounds(context, &measures->bounds);
}

static corner corner_of(const rho_faces *faces, int64_t triangle, int which) {
  const double *x = faces->triangles + 9 * triangle + 3 * which;
  return (corner){{x[0], x[1], x[2], faces->radii ? faces->radii[3 * triangle + which] : 1}};
}

rho_status rho_cut_wedges(rho_context *context, const rho_faces *faces, rho_wedges *wedges,
                          rho_face_measures *measures) {
  *measures = (rho_face_measures){.least_radius = INFINITY, .bounds = rho_no_bounds()};
  RHO_RESERVE(context, *wedges, faces->triangle_count + faces->triangle_count / 2);
  for (int64_t i = 0; i < faces->triangle_count; i++) {
    corner corners[3] = {corner_of(faces, i, 0), corner_of(faces, i, 1), corner_of(faces, i, 2)};
    if (rho_is_finite_triangle(faces->triangles + 9 * i))
      RHO_TRY(add_triangle(context, corners, rho_source(context->rank, i), wedges, measures));
  }
  return reduce(context, measures);
}

rho_status rho_cut_segments(rho_context *context, const rho_faces *faces, const rho_features *edges,
                            rho_wedges *wedges, rho_face_measures *measures) {
  *measures = (rho_face_measures){.least_radius = INFINITY, .bounds = rho_no_bounds()};
  for (int64_t i = 0; i < edges->count; i++) {
    const rho_feature *edge = &edges->items[i];
    corner from = corner_of(faces, edge->triangle, edge->from),
           to = corner_of(faces, edge->triangle, edge->to);
    order_pair(&from, &to);
    RHO_TRY(add_wedge(context, (corner[]){from, to, to}, true,
                      rho_source(context->rank, edge->triangle), wedges, measures));
  }
  return reduce(context, measures);
}
