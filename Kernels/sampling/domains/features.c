#include "sampling/domains/features.h"

#include "base/sort.h"
#include "base/tasks.h"
#include "sampling/domains/boundary_mesh.h"
#include "spatial/face_tree.h"

#include <string.h>

/* A triangle lower than this share of its longest edge has no plane that can be trusted. It only
 * joins the faces beside it, as where a mesher has closed a T-junction. */
static const double SLIVER = 1e-5;
enum { MOST_SLIVERS_IN_A_ROW = 64 };

/* A bend of just the angle counts, however it is rounded. Faces this near to each other are one. */
static const double ANGLE_SLACK = 1 - 1e-5, SAME_DIRECTION = 1 - 1e-8;

typedef struct element {
  int64_t triangle; /* on its rank */
  bool is_line;
} element;

typedef struct vertex {
  int edges;       /* of the features that meet here */
  int64_t ends[2]; /* of the first two of those */
  int64_t side;    /* of an element, which starts here; -1 for none */
  double angle;    /* the sum of its faces' angles */
} vertex;

/* Side 3 e + i of element e goes from its vertex i to the next. */
typedef struct finding {
  rho_context *context;
  double angle;
  rho_boundary_mesh mesh;
  rho_message_buffer elements;
  rho_entries sides; /* by their edges */
  vertex *vertices;
} finding;

static int64_t vertex_of(const finding *job, int64_t side, int steps) {
  return job->mesh.vertices[side / 3 * 3 + (side + steps) % 3];
}

static const double *place_of(const finding *job, int64_t side, int steps) {
  return job->mesh.points[vertex_of(job, side, steps)];
}

static bool is_line(const finding *job, int64_t side) {
  return ((const element *)job->elements.items)[side / 3].is_line;
}

static double angle_between(const double a[3], const double b[3]) {
  double normal[3];
  rho_cross(a, b, normal);
  return atan2(sqrt(rho_dot(normal, normal)), rho_dot(a, b));
}

static double angle_at(const double *centre, const double *one, const double *other) {
  double a[3], b[3];
  rho_subtract(one, centre, a);
  rho_subtract(other, centre, b);
  return angle_between(a, b);
}

/* Sets the direction from a side into its triangle, and returns the height over the side's length.
 */
static double find_wing(const finding *job, int64_t side, double wing[3]) {
  double along[3];
  rho_subtract(place_of(job, side, 1), place_of(job, side, 0), along);
  rho_subtract(place_of(job, side, 2), place_of(job, side, 0), wing);
  const double length = rho_normalize(along), shadow = rho_dot(wing, along);
  for (int k = 0; k < 3; k++)
    wing[k] -= shadow * along[k];
  return rho_normalize(wing) / length;
}

/* The longest side of a sliver, or -1 for any other triangle. */
static int64_t base_of_sliver(const finding *job, int64_t side) {
  int64_t base = side;
  double longest = 0, wing[3];
  for (int64_t each = side / 3 * 3; each < side / 3 * 3 + 3; each++) {
    const double square = rho_squared_distance(place_of(job, each, 0), place_of(job, each, 1));
    base = square > longest ? each : base;
    longest = rho_max(square, longest);
  }
  return find_wing(job, base, wing) < SLIVER ? base : -1;
}

/* Another triangle's side on the same edge, if possible not a sliver's, or -1. */
static int64_t side_across(const finding *job, int64_t side) {
  const uint64_t key = rho_edge_key(vertex_of(job, side, 0), vertex_of(job, side, 1));
  const rho_entry *entries = job->sides.items;
  int64_t low = 0;
  for (int64_t count = job->sides.count; count > 0; count /= 2)
    low += entries[low + count / 2].key < key ? (count + 1) / 2 : 0;
  int64_t found = -1;
  for (; low < job->sides.count && entries[low].key == key; low++)
    if (entries[low].value != side && !is_line(job, entries[low].value) &&
        (found < 0 || base_of_sliver(job, found) >= 0))
      found = entries[low].value;
  return found;
}

/* A sliver's shorter sides answer for its base. */
static bool is_feature(const finding *job, const rho_entry *first, const rho_entry *end) {
  double wings[3][3];
  int count = 0;
  for (const rho_entry *each = first; each < end; each++)
    if (is_line(job, each->value))
      return true;
  for (const rho_entry *each = first; each < end && count < 3; each++) {
    int64_t side = each->value, base;
    for (int step = 0; side >= 0 && (base = base_of_sliver(job, side)) >= 0; step++) {
      if ((base == side && step == 0) || step == MOST_SLIVERS_IN_A_ROW)
        return false;
      side = side_across(job, base != side ? base : side / 3 * 3 + (side + 1) % 3);
    }
    if (side < 0)
      continue;
    find_wing(job, side, wings[count]);
    bool is_new = true;
    for (int i = 0; i < count; i++)
      is_new &= rho_dot(wings[i], wings[count]) < SAME_DIRECTION;
    count += is_new;
  }
  return count != 2 || RHO_PI - angle_between(wings[0], wings[1]) >= job->angle;
}

static bool is_corner(const finding *job, int64_t index) {
  const vertex *own = &job->vertices[index];
  const double(*points)[3] = job->mesh.points;
  if (own->edges == 2)
    return RHO_PI - angle_at(points[index], points[own->ends[0]], points[own->ends[1]]) >=
           job->angle;
  /* The side of a cone with that sum of angles slopes by the angle. */
  return own->edges > 0 || (own->side >= 0 && own->angle <= 2 * RHO_PI * cos(job->angle));
}

/* Adds a side, or with no `steps` its start, if it is this rank's. */
static rho_status add_if_own(const finding *job, int64_t side, int steps, rho_features *features) {
  const int64_t *first = job->elements.first + job->context->rank, triangle = side / 3;
  if (triangle >= first[0] && triangle < first[1])
    RHO_PUSH(job->context, *features,
             (rho_feature){((const element *)job->elements.items)[triangle].triangle,
                           (int)(side % 3), (int)((side + steps) % 3)});
  return RHO_OK;
}

static rho_status judge_edge(const finding *job, const rho_entry *first, const rho_entry *end,
                             rho_features *edges) {
  int64_t side = first->value; /* It must not depend on the order of the triangles. */
  for (const rho_entry *each = first; each < end; each++)
    if (is_line(job, each->value) != is_line(job, side)
            ? is_line(job, each->value)
            : vertex_of(job, each->value, 2) < vertex_of(job, side, 2))
      side = each->value;
  const bool counts = is_feature(job, first, end);
  for (int i = 0; i < 2; i++) {
    vertex *own = &job->vertices[vertex_of(job, side, i)];
    own->side = own->side < 0 ? side / 3 * 3 + (side + i) % 3 : own->side;
    if (counts && own->edges++ < 2)
      own->ends[own->edges - 1] = vertex_of(job, side, 1 - i);
  }
  return counts ? add_if_own(job, side, 1, edges) : RHO_OK;
}

static rho_status gather_skin(const rho_skin *skin, finding *job) {
  rho_context *context = job->context;
  const rho_faces *faces = &skin->faces;
  double(*triangles)[9];
  element *elements;
  int64_t count = 0;
  RHO_NEW(context, triangles, faces->triangle_count);
  RHO_NEW(context, elements, faces->triangle_count);
  for (int64_t i = 0; i < faces->triangle_count; i++)
    if (rho_is_finite_triangle(faces->triangles + 9 * i)) {
      memcpy(triangles[count], faces->triangles + 9 * i, sizeof *triangles);
      elements[count].triangle = i;
      elements[count++].is_line = i >= skin->first_line;
    }
  rho_message_buffer soup;
  RHO_TRY(rho_gather(context, sizeof *triangles, triangles, count, &soup));
  RHO_TRY(rho_gather(context, sizeof *elements, elements, count, &job->elements));
  rho_release(context, triangles);
  rho_release(context, elements);
  RHO_TRY(rho_weld(context, &soup, &job->mesh));
  rho_buffer_release(context, &soup);
  return RHO_OK;
}

static rho_status list_sides(finding *job) {
  RHO_NEW(job->context, job->vertices, job->mesh.point_count);
  for (int64_t i = 0; i < job->mesh.point_count; i++)
    job->vertices[i].side = -1;
  for (int64_t side = 0; side < 3 * job->mesh.element_count; side++) {
    const int64_t a = vertex_of(job, side, 0), b = vertex_of(job, side, 1),
                  c = vertex_of(job, side, 2);
    if (a == b || (is_line(job, side) ? side % 3 > 0 : a == c || b == c))
      continue;
    RHO_PUSH(job->context, job->sides, (rho_entry){rho_edge_key(a, b), side});
    job->vertices[a].angle +=
        angle_at(job->mesh.points[a], job->mesh.points[b], job->mesh.points[c]);
  }
  return rho_sort(job->context, &job->sides);
}

rho_status rho_find_features(rho_context *context, const rho_skin *skin, double angle,
                             rho_features *edges, rho_features *corners, rho_indices *numbers) {
  finding job = {context, ANGLE_SLACK * angle, {.vertices_each = 3}};
  rho_indices starts = {0};
  RHO_TRY(gather_skin(skin, &job));
  RHO_TRY(list_sides(&job));
  RHO_TRY(rho_find_runs(context, &job.sides, &starts));
  for (int64_t i = 0; i < starts.count; i++)
    RHO_TRY(judge_edge(&job, job.sides.items + starts.items[i],
                       job.sides.items + starts.items[i + 1], edges));
  for (int64_t i = 0; i < job.mesh.point_count; i++) {
    if (is_corner(&job, i))
      RHO_TRY(add_if_own(&job, job.vertices[i].side, 0, corners));
    if (numbers->count < corners->count)
      RHO_PUSH(context, *numbers, i);
  }
  void *const blocks[] = {job.mesh.points, job.mesh.vertices, job.sides.items, job.vertices,
                          starts.items};
  for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
    rho_release(context, blocks[i]);
  rho_buffer_release(context, &job.elements);
  return rho_poll(context);
}

rho_status rho_list_lines(rho_context *context, const rho_skin *skin, rho_features *edges) {
  for (int64_t i = skin->first_line; i < skin->faces.triangle_count; i++)
    if (rho_is_finite_triangle(skin->faces.triangles + 9 * i))
      RHO_PUSH(context, *edges, (rho_feature){i, 0, 1});
  return RHO_OK;
}
