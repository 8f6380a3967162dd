/* Chooses the planes that cut a cell. For each vertex it takes the bisector that a ray from the
 * particle to the vertex meets first, which is a face of the finished cell, so no cut is wasted. */
#include "voronoi/nearest_site.h"
#include "voronoi/polyhedron.h"

/* Vertices carry the rounding errors of the box they were cut from, so that box starts small. */
static const double FIRST_BOX_RADII = 32, BOX_GROWTH = 1024, TOLERANCE = 1e-13;
/* A cell has about 15 faces, and the first 9 leave bounds that are nearly its last. */
enum { CUTS_BEFORE_SIZE_CHECK = 9 };

RHO_INLINE bool find_hull_facet(const rho_clipping *c, const double vertex[3], rho_plane *plane) {
  const rho_hull *hull = c->tessellation->hull;
  double particle[3], offset[3];
  for (int axis = 0; axis < 3; axis++) {
    particle[axis] =
        c->visit->position[axis] - hull->centre[axis] - c->tessellation->hull_shift[axis];
    offset[axis] = particle[axis] + vertex[axis];
  }
  if (!rho_hull_excludes(hull, offset, &c->cell->hull_memo, plane->normal))
    return false;
  plane->offset = 1 - rho_dot(plane->normal, particle);
  return rho_plane_excess(plane, vertex) > rho_plane_slack(c->cell, plane->normal);
}

static rho_status cut_box(const rho_clipping *c, const rho_bounds *box) {
  rho_context *context = c->visit->cloud->context;
  rho_cell *cell = c->cell;
  const bool may_be_negligible = c->scale < c->tessellation->negligible_scale;
  RHO_TRY(rho_cell_start(context, box, cell));
  rho_make_poles(c);
  cell->state = RHO_CELL_WHOLE;
  for (int32_t i = 0; i < cell->vertices.count; i++) {
    const double *vertex = cell->vertices.items[i].x;
    rho_plane plane;
    if (rho_is_cut(&cell->vertices.items[i]) ||
        !(rho_find_among_candidates(c, vertex, &plane) ||
          (c->tessellation->hull && find_hull_facet(c, vertex, &plane)) ||
          (rho_cutting_range(rho_dot(vertex, vertex), cell->lift) > c->complete &&
           rho_find_among_all(c, vertex, &plane))))
      continue;
    RHO_TRY(rho_cell_cut(context, cell, plane, i));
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

/* Cuts the cell from the part of its walls within `radius`. Tells whether that was too little. */
static rho_status cut_within(const rho_clipping *c, double radius, bool *is_cramped) {
  rho_bounds box;
  for (int axis = 0; axis < 3; axis++) {
    const double period = c->visit->cloud->space.period[axis], position = c->visit->position[axis];
    box.low[axis] =
        rho_max(period > 0 ? -period / 2 : c->tessellation->walls.low[axis] - position, -radius);
    box.high[axis] =
        rho_min(period > 0 ? period / 2 : c->tessellation->walls.high[axis] - position, radius);
    if (box.low[axis] > box.high[axis]) { /* The particle is far outside the walls. */
      *is_cramped = true;
      return RHO_OK;
    }
  }
  c->cell->tolerance = TOLERANCE * rho_bounds_longest_side(&box);
  RHO_TRY(cut_box(c, &box));
  const rho_bounds roomy = rho_bounds_around((double[3]){0}, 0.99 * radius);
  const bool is_walled = rho_bounds_hold(&roomy, &box);
  /* A cell that has been cut away whole may still have a part farther out. */
  *is_cramped =
      !is_walled && (!rho_bounds_hold(&roomy, &c->cell->bounds) || c->cell->uncut.count == 0);
  return RHO_OK;
}

rho_status RHO_VARIANT(rho_cell_build)(const rho_tessellation *tessellation, rho_visit *visit,
                                       rho_cell *cell) {
  rho_clipping c = {.tessellation = tessellation,
                    .visit = visit,
                    .cell = cell,
                    .offsets = cell->neighbors.offsets,
                    .lifts = cell->neighbors.values};
  cell->lift = c.lifts ? visit->cloud->own.values[visit->particle] : 0;
  if (tessellation->delaunay)
    rho_take_delaunay_candidates(&c);
  else
    rho_search_candidates(&c);
  double radius = FIRST_BOX_RADII * rho_max(c.scale, 1e-140);
  for (bool is_cramped = true; is_cramped; radius *= BOX_GROWTH)
    RHO_TRY(cut_within(&c, radius, &is_cramped));
  if (cell->state == RHO_CELL_TOO_SMALL) /* More particles would only make it smaller. */
    return RHO_OK;
  for (int axis = 0; axis < 3; axis++)
    if (cell->bounds.low[axis] <
            tessellation->kept.low[axis] - visit->position[axis] - 4 * cell->tolerance ||
        cell->bounds.high[axis] >
            tessellation->kept.high[axis] - visit->position[axis] + 4 * cell->tolerance)
      cell->state = RHO_CELL_DISCARDED;
  return visit->certain ? RHO_OK : rho_cell_require_balls(cell, visit);
}
