#include "sampling/domains/mesh_sizing.h"

#include "base/random.h"
#include "parallel/communication.h"
#include "sampling/domains/usable_radius.h"
#include "spatial/face_tree.h"

#include <string.h>

/* A simplex whose height is less than this share of an edge has no slope to speak of, and leaves
 * its place to its neighbours. */
static const double FLAT = 1e-7;

/* Up to this slope, it tells well enough how far the radius falls across a cell. */
static const double STEEP = 0.5;

/* On the weights of the corners, so that no place slips between two tetrahedra. */
static const double INSIDE = -1e-12;

static int dimension_of(const int64_t corners[4]) {
  int dimension = 3;
  while (dimension > 0 && corners[dimension] == corners[dimension - 1])
    dimension--;
  return dimension;
}

/* Along axes that are made square to each other, one for each edge. Negative if it is flat. Sets
 * the radius that goes on linearly to a `place`. */
static double slope_of(const rho_sized_point *points, const int64_t corners[4],
                       const double place[3], double *radius) {
  const rho_sized_point *first = &points[corners[0]];
  double axes[3][3], slopes[3] = {0}, offset[3];
  rho_subtract(place, first->x, offset);
  *radius = first->radius;
  for (int i = 0; i < dimension_of(corners); i++) {
    rho_subtract(points[corners[i + 1]].x, first->x, axes[i]);
    const double length = sqrt(rho_dot(axes[i], axes[i]));
    double rise = points[corners[i + 1]].radius - first->radius;
    for (int j = 0; j < i; j++) {
      const double along = rho_dot(axes[i], axes[j]);
      rise -= along * slopes[j];
      for (int k = 0; k < 3; k++)
        axes[i][k] -= along * axes[j][k];
    }
    const double height = sqrt(rho_dot(axes[i], axes[i]));
    for (int k = 0; k < 3; k++)
      axes[i][k] /= height;
    if (!(height > FLAT * length && height < 1e70))
      return -1;
    slopes[i] = rise / height;
    *radius += slopes[i] * rho_dot(axes[i], offset);
  }
  return rho_dot(first->x, first->x) < 1e140 ? sqrt(rho_dot(slopes, slopes)) : -1;
}

/* The nearest place that has been found. Of several, that with the least radius counts. */
typedef struct nearest {
  double square, radius;
  double offset[3]; /* from it to the place that was asked about */
  const rho_simplex *simplex;
} nearest;

static void keep_nearer(nearest tried, nearest *best) {
  if (tried.square < best->square || (tried.square == best->square && tried.radius < best->radius))
    *best = tried;
}

static bool try_inside(const rho_sized_point *const corners[4], const double place[3],
                       nearest *best) {
  double edges[3][3], offset[3], weights[4] = {1}, radius = 0;
  for (int i = 0; i < 3; i++)
    rho_subtract(corners[i + 1]->x, corners[0]->x, edges[i]);
  rho_subtract(place, corners[0]->x, offset);
  for (int i = 0; i < 3; i++) {
    double normal[3];
    rho_cross(edges[(i + 1) % 3], edges[(i + 2) % 3], normal);
    weights[0] -= weights[i + 1] = rho_dot(offset, normal) / rho_dot(edges[i], normal);
    if (!(weights[i + 1] >= INSIDE))
      return false;
  }
  for (int i = 0; i < 4; i++)
    radius += rho_max(weights[i], 0) * corners[i]->radius;
  if (weights[0] >= INSIDE)
    keep_nearer((nearest){0, radius}, best);
  return weights[0] >= INSIDE;
}

static void try_face(const rho_sized_point *const corners[4], int left_out, const double place[3],
                     nearest *best) {
  double triangle[9], radii[3], weights[3] = {1};
  for (int i = 0; i < 3; i++) {
    const rho_sized_point *corner = corners[i + (i >= left_out)];
    memcpy(triangle + 3 * i, corner->x, sizeof corner->x);
    radii[i] = corner->radius;
  }
  nearest found = {rho_nearest_in_triangle(triangle, place, weights)};
  found.radius = rho_dot(weights, radii);
  for (int k = 0; k < 3; k++)
    found.offset[k] =
        place[k] - rho_dot(weights, (double[]){triangle[k], triangle[3 + k], triangle[6 + k]});
  keep_nearer(found, best);
}

static void try_corners(const rho_sized_point *points, const int64_t indices[4], bool is_of_insides,
                        const double place[3], nearest *best) {
  const rho_sized_point *corners[4];
  for (int i = 0; i < 4; i++)
    corners[i] = &points[indices[i]];
  const bool is_solid = corners[2] != corners[3];
  if ((is_solid && try_inside(corners, place, best)) || is_of_insides)
    return;
  for (int left_out = is_solid ? 0 : 3; left_out < 4; left_out++)
    try_face(corners, left_out, place, best);
}

typedef struct query {
  const rho_mesh_sizing *mesh;
  const double *place;
  bool is_of_insides; /* which is quicker, and enough for most places in a volume */
  nearest best;
} query;

/* Breaks ties alike on any number of ranks. */
static uint64_t name_of(const rho_sized_point *points, const rho_simplex *simplex) {
  uint64_t name = 0;
  for (int i = 0; i < 12; i++)
    name = rho_hash(name, points[simplex->corners[i / 3]].x[i % 3]);
  return name;
}

static void try_simplex(void *data, int64_t index) {
  query *own = data;
  const rho_simplex *simplex = &own->mesh->simplices[index];
  if (rho_squared_distance_to_bounds(&simplex->bounds, own->place) > own->best.square)
    return;
  nearest found = {INFINITY, INFINITY};
  try_corners(own->mesh->points, simplex->corners, own->is_of_insides, own->place, &found);
  found.simplex = simplex;
  if (own->best.simplex && found.square == own->best.square && found.radius == own->best.radius &&
      name_of(own->mesh->points, simplex) < name_of(own->mesh->points, own->best.simplex))
    own->best = found;
  keep_nearer(found, &own->best);
}

static nearest find_nearest(const rho_mesh_sizing *mesh, const double place[3]) {
  query own = {mesh, place, true, {0, INFINITY}};
  if (mesh->dimension == 3)
    rho_visit_near_faces(&mesh->tree, place, &own.best.square, try_simplex, &own);
  if (isinf(own.best.radius)) {
    own = (query){mesh, place, false, {INFINITY, mesh->greatest}};
    rho_visit_near_faces(&mesh->tree, place, &own.best.square, try_simplex, &own);
  }
  return own.best;
}

double rho_mesh_radius_at(const rho_mesh_sizing *mesh, const double place[3], double *square) {
  const nearest found = find_nearest(mesh, place);
  *square = found.square;
  return found.radius;
}

typedef struct cell {
  const double (*corners)[4];
  int count;
  double centre[3], reach;
  nearest best;  /* to the centre */
  double square; /* from the centre, within which the nearest place of any in the cell lies */
  double limit;
  const rho_simplex *holder; /* which holds all of it, or NULL */
} cell;

/* Whether a simplex that is `found` from the centre can be the nearest for any place in the cell.
 * Far from the mesh, its distance and the best one's change almost alike. */
static bool may_be_nearest(const cell *around, const nearest *found) {
  const double own = sqrt(found->square), least = sqrt(around->best.square);
  if (least <= around->reach)
    return own <= least + 2 * around->reach;
  double turn = 0;
  for (int k = 0; k < 3; k++)
    turn += rho_square(found->offset[k] / own - around->best.offset[k] / least);
  return own <= least * (1 + 1e-14) + around->reach * (sqrt(turn) + 0.5 * around->reach / least);
}

static nearest nearest_in(const rho_sized_point *points, const int64_t corners[4],
                          const double *place) {
  nearest best = {INFINITY, INFINITY};
  try_corners(points, corners, false, place, &best);
  return best;
}

/* A simplex's nearest place moves no faster than the place that it is nearest to. A sliver's slope
 * is too steep to tell much, but the least radius is at a corner of the cell or on a facet. */
static bool simplex_falls_below(const rho_sized_point *points, const int64_t corners[4],
                                const cell *around) {
  const int dimension = dimension_of(corners);
  double extended;
  const double slope = slope_of(points, corners, around->centre, &extended);
  if (slope >= 0 && extended - slope * sqrt(around->square) >= around->limit)
    return false;
  const nearest found = nearest_in(points, corners, around->centre);
  if (!may_be_nearest(around, &found) ||
      (slope >= 0 && found.radius - slope * around->reach >= around->limit))
    return false;
  if (dimension <= 1 || (slope >= 0 && slope < STEEP))
    return true;
  for (int i = 0; i < around->count; i++)
    if (nearest_in(points, corners, around->corners[i]).radius < around->limit)
      return true;
  for (int left_out = 0; left_out <= dimension; left_out++) {
    int64_t facet[4];
    for (int i = 0; i < 4; i++) {
      const int own = i < dimension ? i : dimension - 1;
      facet[i] = corners[own + (own >= left_out)];
    }
    if (simplex_falls_below(points, facet, around))
      return true;
  }
  return false;
}

static bool are_neighbours(const rho_sized_point *points, const rho_simplex *one,
                           const rho_simplex *other) {
  for (int i = 0; i < 16; i++)
    if (rho_squared_distance(points[one->corners[i / 4]].x, points[other->corners[i % 4]].x) == 0)
      return true;
  return false;
}

/* A holder answers for its neighbours, but other simplices may overlap it. */
static bool falls_below(const rho_mesh_sizing *mesh, const rho_node *node, const cell *around) {
  for (int i = 0; i < RHO_CHILDREN; i++) {
    const rho_bounds box = {{node->low[0][i], node->low[1][i], node->low[2][i]},
                            {node->high[0][i], node->high[1][i], node->high[2][i]}};
    if (node->least[i] >= around->limit ||
        rho_squared_distance_to_bounds(&box, around->centre) > around->square)
      continue;
    if (node->child[i].count == 0 && falls_below(mesh, node->child[i].node, around))
      return true;
    for (int64_t j = 0; j < node->child[i].count; j++) {
      const int64_t index = node->child[i].first + j;
      const rho_simplex *simplex = &mesh->simplices[index];
      if (mesh->tree.values[index] < around->limit &&
          rho_squared_distance_to_bounds(&simplex->bounds, around->centre) <= around->square &&
          !(around->holder && are_neighbours(mesh->points, around->holder, simplex)) &&
          simplex_falls_below(mesh->points, simplex->corners, around))
        return true;
    }
  }
  return false;
}

bool rho_mesh_radius_may_fall_below(const rho_mesh_sizing *mesh, const double (*corners)[4],
                                    int count, double limit) {
  cell around = {corners, count, .limit = limit};
  for (int k = 0; k < 3; k++)
    around.centre[k] = 0.5 * (corners[0][k] + corners[count - 1][k]);
  for (int i = 0; i < count; i++)
    around.reach = rho_max(rho_squared_distance(corners[i], around.centre), around.reach);
  around.reach = sqrt(around.reach);
  around.best = find_nearest(mesh, around.centre);
  around.square = rho_square(sqrt(around.best.square) + 2 * around.reach);
  if (around.best.radius < limit)
    return true;
  around.holder = around.best.simplex;
  for (int i = 0; i < count && around.holder; i++) {
    nearest own = {INFINITY, INFINITY};
    try_corners(mesh->points, around.holder->corners, mesh->dimension == 3, corners[i], &own);
    if (own.square > rho_square(INSIDE * rho_bounds_longest_side(&around.holder->bounds)))
      around.holder = NULL;
    else if (own.radius < limit)
      return true;
  }
  return falls_below(mesh, mesh->tree.root, &around);
}

static rho_status gather_mesh(rho_context *context, const rho_sizing_mesh *part,
                              rho_message_buffer *points, rho_message_buffer *cells) {
  if (part->point_count < 0 || part->cell_count < 0 ||
      (part->point_count > 0 && !(part->points && part->radii)) ||
      (part->cell_count > 0 && !part->cells))
    return RHO_REFUSE(context, "Sizing lacks its points, its radii or its cells.");
  for (int64_t i = 0; i < 4 * part->cell_count; i++)
    if (part->cells[i] < 0 || part->cells[i] >= part->point_count)
      return RHO_REFUSE(context, "Sizing has a cell with an index outside its points.");
  rho_sized_point *own;
  RHO_NEW(context, own, part->point_count);
  for (int64_t i = 0; i < part->point_count; i++) {
    memcpy(own[i].x, part->points + 3 * i, sizeof own[i].x);
    own[i].radius = part->radii[i];
  }
  RHO_TRY(rho_gather(context, sizeof *own, own, part->point_count, points));
  rho_release(context, own);
  RHO_TRY(rho_gather(context, 4 * sizeof(int64_t), part->cells, part->cell_count, cells));
  for (int rank = 0; rank < context->ranks; rank++)
    for (int64_t i = 4 * cells->first[rank]; i < 4 * cells->first[rank + 1]; i++)
      ((int64_t *)cells->items)[i] += points->first[rank];
  return RHO_OK;
}

static rho_simplex simplex_of(const rho_sized_point *points, const rho_message_buffer *cells,
                              int64_t index) {
  rho_simplex simplex = {{index, index, index, index}, rho_no_bounds()};
  if (cells->count > 0)
    memcpy(simplex.corners, (const int64_t *)cells->items + 4 * index, sizeof simplex.corners);
  for (int i = 0; i < 4; i++)
    rho_bounds_include(&simplex.bounds, points[simplex.corners[i]].x);
  return simplex;
}

static rho_bounds bounds_of_simplex(const void *simplices, int64_t i) {
  return ((const rho_simplex *)simplices)[i].bounds;
}

rho_status rho_mesh_sizing_open(rho_context *context, const rho_sizing_mesh *part,
                                rho_mesh_sizing *mesh) {
  rho_message_buffer points, cells;
  RHO_TRY(gather_mesh(context, part, &points, &cells));
  *mesh = (rho_mesh_sizing){points.items, .least = INFINITY};
  const int64_t count = cells.count > 0 ? cells.count : points.count;
  rho_points centres;
  RHO_TRY(rho_require_memory(context, 2 * (double)count * sizeof(rho_simplex),
                             "Sizing, whole on each rank,"));
  RHO_TRY(rho_points_allocate(context, count, &centres));
  centres.count = 0;
  for (int64_t i = 0; i < count; i++) {
    const rho_simplex simplex = simplex_of(mesh->points, &cells, i);
    double centre[3];
    for (int k = 0; k < 3; k++)
      centre[k] = 0.5 * (simplex.bounds.low[k] + simplex.bounds.high[k]);
    if (!(slope_of(mesh->points, simplex.corners, centre, &(double){0}) < 0))
      rho_point_set(&centres, centres.count++, centre, i);
  }
  if (centres.count == 0)
    return RHO_REFUSE(context, "Sizing has no points, or only cells without a size.");
  RHO_TRY(rho_tree_build(context, &centres, &mesh->tree));
  double *least;
  int64_t unusable = 0;
  RHO_NEW(context, least, centres.count);
  RHO_NEW(context, mesh->simplices, centres.count);
  for (int64_t i = 0; i < centres.count; i++) {
    mesh->simplices[i] = simplex_of(mesh->points, &cells, centres.id[i]);
    const int64_t *corners = mesh->simplices[i].corners;
    centres.id[i] = i;
    least[i] = INFINITY;
    for (int j = 0; j < 4; j++) {
      const double radius = mesh->points[corners[j]].radius;
      unusable += !rho_is_usable_radius(radius);
      least[i] = rho_min(radius, least[i]);
      mesh->greatest = rho_max(radius, mesh->greatest);
    }
    mesh->least = rho_min(least[i], mesh->least);
    mesh->dimension = (int)rho_max_index(dimension_of(corners), mesh->dimension);
  }
  rho_tree_fit(&mesh->tree, bounds_of_simplex, mesh->simplices);
  rho_tree_set_values(&mesh->tree, least);
  rho_buffer_release(context, &cells);
  return rho_check_radii(context, unusable);
}
