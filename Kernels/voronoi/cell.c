#include "voronoi/cell.h"

#include "base/tasks.h"
#include "points/memo.h"
#include "points/streaming/stored_ghosts.h"

/* Empirical, and for speed only (./rho bench voronoi): a search among all finds any that is missed.
 */
enum { USUAL_NEIGHBORS = 60, ANSWERS_FOR_A_VERTEX = 6 };

static rho_status build_hull(rho_cloud *cloud, rho_hull_margins margins, rho_hull *hull) {
  if (cloud->stored)
    return rho_hull_build(cloud->context, cloud->stored->hull_vertices, margins, hull);
  RHO_TRY(rho_cloud_sort(cloud));
  rho_memo *memo = cloud->is_kept ? cloud->input->memo : NULL;
  if (memo && memo->hull.items)
    return rho_hull_build(cloud->context, &memo->hull, margins, hull);
  rho_doubles vertices;
  RHO_TRY(rho_hull_vertices(cloud->context, &cloud->own, &vertices));
  if (memo && rho_memo_keep(cloud->context, memo, vertices.items))
    memo->hull = vertices;
  return rho_hull_build(cloud->context, &vertices, margins, hull);
}

rho_status rho_tessellation_open(rho_cloud *cloud, const rho_bounds *box,
                                 rho_outer_cells outer_cells, rho_tessellator tessellator,
                                 rho_hull_margins margins, rho_tessellation *tessellation) {
  const rho_input *input = cloud->input;
  RHO_TRY(rho_check_choice(cloud->context, "OuterCells", (int)outer_cells, RHO_DISCARD));
  RHO_TRY(rho_check_choice(cloud->context, "Tessellator", (int)tessellator, RHO_QHULL));
  *tessellation =
      (rho_tessellation){.walls = *box, .kept = rho_bounds_around((double[3]){0}, INFINITY)};
  for (int axis = 0; axis < 3 && outer_cells == RHO_DISCARD; axis++) {
    const double side = rho_bounds_side(&input->bounds, axis);
    if (input->period[axis] > 0 || rho_input_is_flat(input, axis))
      continue;
    tessellation->kept.low[axis] = input->bounds.low[axis];
    tessellation->kept.high[axis] = input->bounds.high[axis];
    tessellation->walls.low[axis] = input->bounds.low[axis] - side;
    tessellation->walls.high[axis] = input->bounds.high[axis] + side;
  }
  if (rho_has_hull(input, outer_cells)) {
    RHO_TRY(build_hull(cloud, margins, &tessellation->hull_storage));
    tessellation->hull = &tessellation->hull_storage;
  }
  if (tessellator != RHO_QHULL)
    return RHO_OK;
  RHO_TRY(rho_cloud_sort(cloud));
  rho_stage(cloud->context, 0.7);
  return rho_delaunay_build(cloud->context, &cloud->own.points, &tessellation->delaunay);
}

rho_needs rho_cell_needs(const rho_cloud *cloud) {
  return (rho_needs){.neighbors = USUAL_NEIGHBORS,
                     .answer = {.wanted = ANSWERS_FOR_A_VERTEX,
                                .sites_only = true,
                                .is_lifted = cloud->own.values}};
}

rho_status rho_cell_open(const rho_cloud *cloud, bool with_sites, rho_cell *cell) {
  rho_context *context = cloud->context;
  *cell = (rho_cell){.neighbors = {.wanted = USUAL_NEIGHBORS,
                                   .sites_only = true,
                                   .with_offsets = true,
                                   .with_indices = with_sites,
                                   .with_values = cloud->own.values}};
  RHO_NEW(context, cell->poles, 1);
  for (int32_t i = 0; i < RHO_MOST_CANDIDATES; i++)
    cell->poles->numbers[i] = i;
  RHO_NEW(context, cell->neighborhood, 1);
  RHO_NEW(context, cell->empty_balls, 1 << RHO_EMPTY_BALL_BITS);
  return rho_search_open(context, &cell->neighbors);
}

rho_status rho_cell_require_balls(const rho_cell *cell, rho_visit *visit) {
  double farthest = 0;
  for (int axis = 0; axis < 3; axis++)
    farthest += rho_square(rho_max(-cell->bounds.low[axis], cell->bounds.high[axis]));
  const rho_bounds reach =
      rho_bounds_around(visit->position, 1.005 * sqrt(rho_cutting_range(farthest, cell->lift)));
  if (rho_bounds_hold(&visit->cloud->safe, &reach))
    return RHO_OK;
  for (int64_t i = 0; i < cell->uncut.count; i++) {
    const double *x = cell->vertices.items[cell->uncut.items[i]].x, *from = visit->position;
    RHO_TRY(rho_require_ball(visit, (double[3]){from[0] + x[0], from[1] + x[1], from[2] + x[2]},
                             rho_cutting_limit(rho_dot(x, x), cell->lift)));
  }
  return RHO_OK;
}
