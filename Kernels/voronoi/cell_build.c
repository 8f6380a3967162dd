/* Chooses the planes that cut a cell. For each vertex it takes the bisector that a ray from the
 * particle to the vertex meets first, which is a face of the finished cell, so no cut is wasted. */
#include "voronoi/cell_box.h"
#include "voronoi/nearest_site.h"
#include "voronoi/poles.h"
#include "voronoi/polyhedron.h"

/* A cell has about 15 faces, and the first 9 leave bounds that are nearly its last. */
enum { CUTS_BEFORE_SIZE_CHECK = 9 };

RHO_INLINE bool find_hull_facet(const rho_clipping *c, const double vertex[3], rho_plane *plane) {
  const rho_hull *hull = c->tessellation->hull;
  double particle[3], offset[3];
  rho_offsets_in_hull(hull->centre, c->tessellation->hull_shift, c->visit->position, vertex,
                      particle, offset);
  return rho_hull_excludes(hull, offset, &c->cell->hull_memo, plane->normal) &&
         rho_facet_cuts(particle, vertex, c->cell->tolerance, plane);
}

/* The hull is at least this far from the particle. */
RHO_INLINE double depth_in_hull(const rho_clipping *c) {
  const rho_hull *hull = c->tessellation->hull;
  if (!hull)
    return INFINITY;
  double particle[3], offset[3];
  rho_offsets_in_hull(hull->centre, c->tessellation->hull_shift, c->visit->position, (double[3]){0},
                      particle, offset);
  return rho_known_depth(hull, particle, &c->cell->hull_memo);
}

static rho_status cut_box(rho_clipping *c, const rho_bounds *box) {
  rho_context *context = c->visit->cloud->context;
  rho_cell *cell = c->cell;
  const bool may_be_negligible = c->scale < c->tessellation->negligible_scale;
  const double within_hull = rho_square(depth_in_hull(c));
  RHO_TRY(rho_cell_start(context, box, cell));
  rho_make_poles(c, box);
  cell->state = RHO_CELL_WHOLE;
  for (int32_t i = 0; i < cell->vertices.count; i = rho_next_uncut(cell, (uint32_t)i + 1)) {
    const double *vertex = cell->vertices.items[i].x;
    rho_plane plane;
    int64_t site = RHO_NO_SITE;
    if (!rho_find_among_candidates(c, vertex, &plane, &site)) {
      if (rho_dot(vertex, vertex) >= within_hull && find_hull_facet(c, vertex, &plane))
        RHO_PUSH(context, cell->facets, cell->planes.count);
      else if (!(rho_cutting_range(rho_dot(vertex, vertex), cell->lift) > c->complete &&
                 rho_find_among_all(c, vertex, &plane, &site)))
        continue;
    }
    RHO_TRY(rho_cell_cut(context, cell, plane, i));
    if (c->indices)
      RHO_PUSH(context, cell->sites, site);
    if (!may_be_negligible || cell->planes.count != CUTS_BEFORE_SIZE_CHECK)
      continue;
    RHO_TRY(rho_cell_list_uncut(context, cell));
    if (c->tessellation->is_negligible(c->tessellation->negligible_data, c->visit->position,
                                       &cell->bounds)) {
      cell->state = RHO_CELL_TOO_SMALL;
      return RHO_OK;
    }
  }
  RHO_TRY(rho_cell_list_uncut(context, cell));
  if (cell->uncut.count == 0)
    cell->state = RHO_CELL_TOO_SMALL;
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_cell_build)(const rho_tessellation *tessellation, rho_visit *visit,
                                       rho_cell *cell) {
  rho_clipping c = {.tessellation = tessellation,
                    .visit = visit,
                    .cell = cell,
                    .offsets = cell->neighbors.offsets,
                    .lifts = cell->neighbors.with_values ? cell->neighbors.values : NULL};
  cell->lift = c.lifts ? visit->cloud->own.values[visit->particle] : 0;
  if (tessellation->delaunay)
    rho_take_delaunay_candidates(&c);
  else
    rho_search_candidates(&c);
  double radius = rho_first_box_radius(c.scale);
  for (bool is_cramped = true; is_cramped; radius *= RHO_BOX_GROWTH) {
    rho_bounds box;
    if (!rho_cell_box(&tessellation->walls, visit->cloud->space.period, visit->position, radius,
                      &box))
      continue; /* The particle is far outside the walls. */
    cell->tolerance = rho_box_tolerance(&box);
    RHO_TRY(cut_box(&c, &box));
    is_cramped = rho_is_cramped(&box, radius, &cell->bounds, cell->uncut.count);
  }
  if (cell->state == RHO_CELL_TOO_SMALL) /* More particles would only make it smaller. */
    return RHO_OK;
  if (rho_is_discarded(&tessellation->kept, visit->position, &cell->bounds, cell->tolerance))
    cell->state = RHO_CELL_DISCARDED;
  return visit->certain ? RHO_OK : rho_cell_require_balls(cell, visit);
}
