/* A face is a segment, or a flat patch of triangles, since two copies of a polygon need not be cut
 * into the same ones. Faces with one outline are copies of each other. */
#include "base/random.h"
#include "base/sort.h"
#include "sampling/domains/boundary_mesh.h"

#include <string.h>

/* The sine of the angle up to which two triangles are one face: floats bend a polygon less. */
static const double FLAT_ANGLE = 1e-4;

typedef struct faces {
  const rho_boundary_mesh *mesh;
  /* For each element, as disjoint sets whose root is the first: */
  int64_t *face, *component;
  /* For the root of each face: */
  uint64_t *outline; /* a hash */
  int64_t *copies;   /* 0 for all but the first of them */
} faces;

static int64_t root_of(int64_t *parents, int64_t i) {
  while (parents[i] != i)
    i = parents[i] = parents[parents[i]];
  return i;
}

static void unite(int64_t *parents, int64_t a, int64_t b) {
  a = root_of(parents, a);
  b = root_of(parents, b);
  parents[rho_max_index(a, b)] = rho_min_index(a, b);
}

/* A side is the edge of a triangle that starts at a vertex, or that vertex of a segment. */
static uint64_t side_key(const rho_boundary_mesh *mesh, int64_t vertex) {
  const int64_t next = mesh->vertices_each == 2 ? vertex
                       : vertex % 3 == 2        ? vertex - 2
                                                : vertex + 1;
  return rho_edge_key(mesh->vertices[vertex], mesh->vertices[next]);
}

/* Whether two triangles lie in one plane, on opposite sides of their common edge. */
static bool continue_flat(const rho_boundary_mesh *mesh, const rho_entry sides[2]) {
  const double *from = mesh->points[rho_edge_end(sides[0].key, 1)],
               *to = mesh->points[rho_edge_end(sides[0].key, 0)];
  double edge[3], normals[2][3], sum[3];
  rho_subtract(to, from, edge);
  for (int i = 0; i < 2; i++) {
    const int64_t vertex = sides[i].value, opposite = vertex % 3 == 0 ? vertex + 2 : vertex - 1;
    double arm[3];
    rho_subtract(mesh->points[mesh->vertices[opposite]], from, arm);
    rho_cross(edge, arm, normals[i]);
    if (rho_normalize(normals[i]) == 0)
      return false;
  }
  for (int axis = 0; axis < 3; axis++)
    sum[axis] = normals[0][axis] + normals[1][axis];
  return rho_dot(sum, sum) < rho_square(FLAT_ANGLE);
}

static rho_status join_elements(rho_context *context, faces *found) {
  const rho_boundary_mesh *mesh = found->mesh;
  const int each = mesh->vertices_each;
  rho_entries sides = {0};
  rho_indices runs = {0};
  for (int64_t vertex = 0; vertex < mesh->element_count * each; vertex++)
    RHO_PUSH(context, sides, (rho_entry){side_key(mesh, vertex), vertex});
  RHO_TRY(rho_sort(context, &sides));
  RHO_TRY(rho_find_runs(context, &sides, &runs));
  for (int64_t run = 0; run < runs.count; run++) {
    const rho_entry *first = sides.items + runs.items[run];
    const int64_t count = runs.items[run + 1] - runs.items[run];
    for (int64_t i = 1; i < count; i++)
      unite(found->component, first->value / each, first[i].value / each);
    if (each == 3 && count == 2 && continue_flat(mesh, first))
      unite(found->face, first[0].value / each, first[1].value / each);
  }
  /* A side inside a face comes twice, and so drops out. */
  for (int64_t i = 0; i < sides.count; i++) {
    const rho_four_words hash = rho_random_words(0, sides.items[i].key, 0);
    found->outline[root_of(found->face, sides.items[i].value / each)] ^=
        (uint64_t)hash.v[0] << 32 | hash.v[1];
  }
  rho_release(context, sides.items);
  rho_release(context, runs.items);
  return RHO_OK;
}

static rho_status count_copies(rho_context *context, faces *found) {
  rho_entries outlines = {0};
  rho_indices runs = {0};
  for (int64_t element = 0; element < found->mesh->element_count; element++)
    if (found->face[element] == element)
      RHO_PUSH(context, outlines, (rho_entry){found->outline[element], element});
  RHO_TRY(rho_sort(context, &outlines));
  RHO_TRY(rho_find_runs(context, &outlines, &runs));
  for (int64_t run = 0; run < runs.count; run++)
    found->copies[outlines.items[runs.items[run]].value] = runs.items[run + 1] - runs.items[run];
  return RHO_OK;
}

static int64_t greatest_common_divisor(int64_t a, int64_t b) {
  return b == 0 ? a : greatest_common_divisor(b, a % b);
}

static rho_status add_centre(rho_context *context, const rho_boundary_mesh *mesh, int64_t element,
                             rho_doubles *points) {
  for (int axis = 0; axis < 3; axis++) {
    double sum = 0;
    for (int i = 0; i < mesh->vertices_each; i++)
      sum += mesh->points[mesh->vertices[element * mesh->vertices_each + i]][axis];
    RHO_PUSH(context, *points, sum / mesh->vertices_each);
  }
  return RHO_OK;
}

rho_status rho_remove_duplicate_faces(rho_context *context, rho_boundary_mesh *mesh,
                                      rho_doubles *removed) {
  const int64_t count = mesh->element_count, each = mesh->vertices_each;
  faces found = {mesh};
  int64_t *repeats; /* for the root of each component, how often the whole of it is given */
  RHO_NEW(context, found.face, count);
  RHO_NEW(context, found.component, count);
  RHO_NEW(context, found.outline, count);
  RHO_NEW(context, found.copies, count);
  RHO_NEW(context, repeats, count);
  for (int64_t element = 0; element < count; element++)
    found.face[element] = found.component[element] = element;
  RHO_TRY(join_elements(context, &found));
  RHO_TRY(count_copies(context, &found));
  for (int64_t element = 0; element < count; element++) {
    int64_t *whole = &repeats[root_of(found.component, element)];
    *whole = greatest_common_divisor(*whole, found.copies[element]);
  }
  int64_t kept = 0;
  for (int64_t element = 0; element < count; element++) {
    const int64_t copies =
        found.copies[root_of(found.face, element)] / repeats[root_of(found.component, element)];
    if (copies % 2 == 1)
      memmove(mesh->vertices + each * kept++, mesh->vertices + each * element,
              (size_t)each * sizeof *mesh->vertices);
    else if (found.copies[element] > 0)
      RHO_TRY(add_centre(context, mesh, element, removed));
  }
  mesh->element_count = kept;
  return RHO_OK;
}
