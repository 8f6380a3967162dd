#include "particles/cell.h"

enum { USUAL_NEIGHBORS = 64, ANSWERS_FOR_A_CORNER = 6 };

rho_status rho_tessellation_open(const rho_cloud *cloud, const rho_bounds *box,
                                 rho_outer_cells outer_cells, rho_tessellator tessellator,
                                 double margin, double flat_margin,
                                 rho_tessellation *tessellation) {
  const rho_intake *intake = cloud->intake;
  RHO_TRY(rho_check_choice(cloud->context, "OuterCells", (int)outer_cells, RHO_DISCARD));
  RHO_TRY(rho_check_choice(cloud->context, "Tessellator", (int)tessellator, RHO_QHULL));
  *tessellation =
      (rho_tessellation){.walls = *box, .kept = rho_bounds_around((double[3]){0}, INFINITY)};
  for (int axis = 0; axis < 3 && outer_cells == RHO_DISCARD; axis++) {
    const double side = rho_bounds_side(&intake->bounds, axis);
    if (intake->period[axis] > 0 || side == 0)
      continue;
    tessellation->kept.low[axis] = intake->bounds.low[axis];
    tessellation->kept.high[axis] = intake->bounds.high[axis];
    tessellation->walls.low[axis] = intake->bounds.low[axis] - side;
    tessellation->walls.high[axis] = intake->bounds.high[axis] + side;
  }
  if (outer_cells == RHO_CLIP_TO_HULL && !rho_intake_is_periodic(intake)) {
    RHO_TRY(rho_hull_build(cloud->context, &cloud->own, margin, flat_margin,
                           &tessellation->hull_storage));
    tessellation->hull = &tessellation->hull_storage;
  }
  if (tessellator != RHO_QHULL)
    return RHO_OK;
  rho_stage(cloud->context, 0.7);
  return rho_delaunay_build(cloud->context, &cloud->own.points, &tessellation->delaunay);
}

rho_needs rho_cell_needs(void) {
  return (rho_needs){.neighbors = USUAL_NEIGHBORS,
                     .answer = {.wanted = ANSWERS_FOR_A_CORNER, .sites_only = true}};
}

rho_status rho_cell_open(rho_context *context, rho_cell *cell) {
  *cell = (rho_cell){
      .neighbors = {.wanted = USUAL_NEIGHBORS, .sites_only = true, .with_offsets = true}};
  for (int axis = 0; axis < 3; axis++)
    RHO_NEW(context, cell->poles[axis], RHO_MOST_CANDIDATES);
  return rho_search_open(context, &cell->neighbors);
}

double rho_cell_volume(const rho_cell *cell, int *faces) {
  rho_corner *corners = cell->corners.items;
  const double least_area = 64 * cell->tolerance * rho_bounds_longest_side(&cell->bounds);
  double volume = 0;
  *faces = 0;
  for (int32_t corner = 0; corner < cell->corners.count; corner++)
    corners[corner].walked = corners[corner].is_cut ? 7 : 0;
  for (int32_t corner = 0; corner < cell->corners.count; corner++)
    while (corners[corner].walked != 7) {
      const int32_t start = 4 * corner + __builtin_ctz(~corners[corner].walked);
      double area[3] = {0}, last[3] = {0}, next[3], part[3];
      int32_t link = start;
      do {
        corners[link >> 2].walked |= 1 << (link & 3);
        rho_subtract(corners[link >> 2].x, corners[corner].x, next);
        rho_cross(last, next, part);
        for (int axis = 0; axis < 3; axis++) {
          area[axis] += part[axis];
          last[axis] = next[axis];
        }
        link = rho_next_link(corners, link);
      } while (link != start);
      volume += rho_dot(area, corners[corner].x);
      *faces += rho_dot(area, area) > rho_square(least_area);
    }
  return volume / 6;
}

double rho_cell_lattice_points(const rho_cell *cell, const double spacing[3], const rho_box *box) {
  int faces;
  double points = rho_cell_volume(cell, &faces);
  for (int axis = 0; axis < 3; axis++) /* A sheet's one lattice plane lies within it. */
    points /= rho_box_size(box, axis) == 1
                  ? rho_min(spacing[axis], rho_bounds_side(&cell->bounds, axis))
                  : spacing[axis];
  return points;
}

rho_status rho_cell_rely(const rho_cell *cell, rho_visit *visit) {
  double farthest = 0;
  for (int axis = 0; axis < 3; axis++)
    farthest += rho_square(rho_max(-cell->bounds.low[axis], cell->bounds.high[axis]));
  const rho_bounds reach = rho_bounds_around(visit->position, 2.01 * sqrt(farthest));
  if (rho_bounds_hold(&visit->cloud->safe, &reach))
    return RHO_OK;
  for (int64_t i = 0; i < cell->corners.count; i++) {
    const double *x = cell->corners.items[i].x, *from = visit->position;
    if (!cell->corners.items[i].is_cut)
      RHO_TRY(rho_rely_on(visit, (double[3]){from[0] + x[0], from[1] + x[1], from[2] + x[2]},
                          rho_dot(x, x)));
  }
  return RHO_OK;
}
