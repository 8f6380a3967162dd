#include "voronoi/neighbors/neighbors.h"

#include <string.h>

/* Of the coordinates: how far a particle's place may be from the sum that gives it. */
static const double ROUNDING = 1e-12;

typedef struct pair {
  int64_t numbers[2];
  double area;
} pair;

typedef struct question {
  pair face; /* without its second number */
  double place[3];
  int rank;
  bool is_upward; /* Of the two faces between a particle and its own images, that one counts. */
} question;

typedef struct tally {
  int64_t number;
  int32_t coordination, indices[RHO_INDEX_SIZE];
} tally;

typedef struct rho_pairing_workspace {
  rho_send_queue pairs, questions, tallies;
  RHO_LIST(int32_t) edges; /* of each face */
  int *ranks;
  char padding[64];
} workspace;

void rho_neighboring_cells_free(rho_neighboring_cells *result) {
  rho_voronoi_free(&result->cells);
  void *arrays[] = {result->coordination, result->indices, result->pairs, result->face_areas};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    rho_free(arrays[i]);
  *result = (rho_neighboring_cells){0};
}

rho_status rho_pairing_open(rho_context *context, double least_area, rho_particles *particles,
                            rho_neighboring_cells *result, rho_pairing *pairing) {
  static const int ONE = 1;
  if (!(least_area >= 0))
    return RHO_REFUSE(context, "MinimumFaceArea is %g; it must not be negative.", least_area);
  *pairing = (rho_pairing){context, least_area, .result = result};
  rho_message_buffer counts;
  RHO_TRY(rho_gather(context, sizeof particles->count, &particles->count, 1, &counts));
  for (int rank = 0; rank < context->rank; rank++)
    pairing->first_number += ((const int64_t *)counts.items)[rank];
  RHO_TRY(rho_require_memory(context, 700.0 * (double)particles->count, "ComputeNeighbors"));
  double *numbers;
  rho_array *view;
  RHO_NEW(context, numbers, particles->count);
  RHO_NEW(context, view, 1);
  for (int64_t i = 0; i < particles->count; i++)
    numbers[i] = (double)(pairing->first_number + i);
  *view = (rho_array){numbers, RHO_DOUBLE, 1};
  particles->averaged_count = 1;
  particles->averaged_components = &ONE;
  particles->averaged = view;
  RHO_NEW_RESULT(context, result->coordination, particles->count);
  RHO_NEW_RESULT(context, result->indices, RHO_INDEX_SIZE * particles->count);
  RHO_NEW(context, pairing->workspaces, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    workspace *own = &pairing->workspaces[thread];
    *own = (workspace){{sizeof(pair)}, {sizeof(question)}, {sizeof(tally)}};
    RHO_NEW(context, own->ranks, context->ranks);
  }
  return RHO_OK;
}

/* Of those at one place, the cell is that of the largest, and then of the first. */
static bool outranks(const rho_particles *particles, int64_t id, int64_t other) {
  const rho_array *radii = &particles->smoothing_length;
  const double lead = radii->data ? rho_array_at(radii, id) - rho_array_at(radii, other) : 0;
  return lead > 0 || (lead == 0 && rho_array_at(particles->averaged, id) <
                                       rho_array_at(particles->averaged, other));
}

static void number_leaf(const rho_pairing *pairing, int64_t first, int64_t end) {
  const rho_points *points = &pairing->cloud->own.points;
  const rho_particles *particles = &pairing->cloud->input->particles;
  for (int64_t i = first; i < end; i++) {
    if (i > first && end - first > RHO_LEAF_SIZE) { /* All of such a leaf coincide. */
      pairing->numbers[i] = pairing->numbers[first];
      continue;
    }
    int64_t owner = points->id[i];
    for (int64_t other = first; other < end; other++)
      if (points->x[0][other] == points->x[0][i] && other != i &&
          rho_points_coincide(points, i, other) && outranks(particles, points->id[other], owner))
        owner = points->id[other];
    pairing->numbers[i] = (int64_t)rho_array_at(particles->averaged, owner);
  }
}

rho_status rho_pairing_start(rho_pairing *pairing, const rho_cloud *cloud, double thickness,
                             bool is_flat) {
  rho_context *context = pairing->context;
  const rho_indices *leaves = &cloud->own.leaves;
  pairing->cloud = cloud;
  pairing->thickness = thickness;
  pairing->is_flat = is_flat;
  rho_release(context, pairing->numbers);
  RHO_NEW(context, pairing->numbers, cloud->own.points.count);
#pragma omp parallel for num_threads(context->threads)
  for (int64_t leaf = 0; leaf < leaves->count; leaf++)
    number_leaf(pairing, leaves->items[leaf], leaves->items[leaf + 1]);
  for (workspace *own = pairing->workspaces; own < pairing->workspaces + context->threads; own++)
    own->pairs.count = own->questions.count = own->tallies.count = 0;
  return RHO_OK;
}

/* The place in this rank's tree, or -1 if the particle is another's. */
static int64_t find_particle(const rho_pairing *pairing, const double place[3]) {
  const rho_cloud *cloud = pairing->cloud;
  if (!cloud->own.root)
    return -1;
  const int64_t nearest = RHO_SELECT(pairing->context, rho_nearest_point)(&cloud->space, place);
  for (int axis = 0; axis < 3 && pairing->context->ranks > 1; axis++) {
    const double period = cloud->space.period[axis],
                 offset = cloud->own.points.x[axis][nearest] - place[axis],
                 scale = period +
                         rho_max(-cloud->input->bounds.low[axis], cloud->input->bounds.high[axis]);
    if (fabs(period > 0 ? remainder(offset, period) : offset) > ROUNDING * scale)
      return -1;
  }
  return nearest;
}

RHO_INLINE rho_status add_pair(const rho_pairing *pairing, workspace *own, const question *face,
                               int64_t other) {
  const int64_t number = face->face.numbers[0];
  if (number > other || (number == other && !face->is_upward))
    return RHO_OK;
  return rho_pack_copy(pairing->context, &own->pairs, face->rank,
                       &(pair){{number, other}, face->face.area});
}

static rho_status ask_ranks(const rho_pairing *pairing, workspace *own, const question *face) {
  const rho_input *input = pairing->cloud->input;
  const rho_bounds spot =
      rho_bounds_around(face->place, ROUNDING * (sqrt(rho_dot(face->place, face->place)) +
                                                 rho_bounds_longest_side(&input->bounds)));
  const int met =
      rho_blocks_meeting(pairing->cloud->blocks, &spot, input->box_low, input->period, own->ranks);
  for (int i = 0; i < met; i++)
    RHO_TRY(rho_pack_copy(pairing->context, &own->questions, own->ranks[i], face));
  return RHO_OK;
}

static rho_status count_edges(const rho_pairing *pairing, const rho_cell *cell, workspace *own) {
  const rho_vertex *vertices = cell->vertices.items;
  const double least = rho_max(pairing->least_area, rho_square(16 * cell->tolerance));
  RHO_RESERVE(pairing->context, own->edges, RHO_WALLS + cell->planes.count);
  memset(own->edges.items, 0, (size_t)(RHO_WALLS + cell->planes.count) * sizeof *own->edges.items);
  for (int64_t i = 0; i < cell->uncut.count; i++) {
    const rho_vertex *vertex = &vertices[cell->uncut.items[i]];
    for (int slot = 0; slot < 3; slot++)
      own->edges.items[vertex->faces[slot]] +=
          rho_squared_distance(vertex->x, vertices[rho_link_vertex(vertex->links[slot])].x) > least;
  }
  return RHO_OK;
}

static bool is_facet(const rho_cell *cell, int64_t plane) {
  for (int64_t i = 0; i < cell->facets.count; i++)
    if (cell->facets.items[i] == plane)
      return true;
  return false;
}

/* From the particle to its neighbour. Returns false for a face that has none. A wall of a periodic
 * box lies towards the particle's own image. */
RHO_INLINE bool find_offset(const rho_visit *visit, const rho_cell *cell, int64_t face,
                            double offset[3]) {
  if (face >= RHO_WALLS) {
    memcpy(offset, cell->planes.items[face - RHO_WALLS].normal, 3 * sizeof *offset);
    return !is_facet(cell, face - RHO_WALLS);
  }
  const rho_quad turned = cell->faces.items[face].area;
  const double normal[3] = {turned[1], turned[2], turned[0]};
  for (int axis = 0; axis < 3; axis++)
    offset[axis] = 2 * rho_square(normal[axis]) > rho_dot(normal, normal)
                       ? copysign(visit->cloud->space.period[axis], normal[axis])
                       : 0;
  return rho_dot(offset, offset) > 0;
}

static void set_tally(const rho_pairing *pairing, const tally *own) {
  const int64_t id = own->number - pairing->first_number;
  pairing->result->coordination[id] = own->coordination;
  memcpy(pairing->result->indices + RHO_INDEX_SIZE * id, own->indices, sizeof own->indices);
}

void rho_forget_neighbors(const rho_pairing *pairing, int64_t particle) {
  set_tally(pairing, &(tally){pairing->first_number + particle});
}

rho_status rho_pair_faces(rho_pairing *pairing, const rho_visit *visit, const rho_cell *cell,
                          int rank) {
  workspace *own = &pairing->workspaces[visit->thread];
  RHO_TRY(count_edges(pairing, cell, own));
  tally counted = {pairing->numbers[visit->particle]};
  const double least =
      rho_max(rho_least_doubled_area(cell), 2 * pairing->least_area * pairing->thickness);
  for (int64_t face = 0; face < RHO_WALLS + cell->planes.count; face++) {
    const rho_quad squares = cell->faces.items[face].area * cell->faces.items[face].area;
    const double doubled = sqrt(squares[0] + squares[1] + squares[2]);
    double offset[3];
    if (!(doubled > least) || !find_offset(visit, cell, face, offset))
      continue;
    counted.coordination++;
    if (own->edges.items[face] >= 3 && !pairing->is_flat)
      counted.indices[rho_min_index(own->edges.items[face] - 3, RHO_INDEX_SIZE - 1)]++;
    /* No lattice has a vector that is square to this one. */
    question asked = {{{counted.number}, doubled / 2 / pairing->thickness},
                      .rank = rank,
                      .is_upward = rho_dot(offset, (double[3]){1, RHO_PI, sqrt(7)}) > 0};
    for (int axis = 0; axis < 3; axis++)
      asked.place[axis] = visit->position[axis] + offset[axis];
    int64_t site = face < RHO_WALLS        ? visit->particle
                   : cell->sites.count > 0 ? cell->sites.items[face - RHO_WALLS]
                                           : RHO_NO_SITE;
    site = site == RHO_NO_SITE ? find_particle(pairing, asked.place) : site;
    RHO_TRY(site < 0 ? ask_ranks(pairing, own, &asked)
                     : add_pair(pairing, own, &asked, pairing->numbers[site]));
  }
  if (rank != pairing->context->rank)
    return rho_pack_copy(pairing->context, &own->tallies, rank, &counted);
  set_tally(pairing, &counted);
  return RHO_OK;
}

/* Of the queue that lies at `offset` in each workspace. */
static rho_status deliver(rho_pairing *pairing, size_t offset, rho_message_buffer *received) {
  rho_context *context = pairing->context;
  rho_send_queue *queues;
  RHO_NEW(context, queues, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    rho_send_queue *own = (rho_send_queue *)((char *)&pairing->workspaces[thread] + offset);
    queues[thread] = *own;
    *own = (rho_send_queue){own->size};
  }
  return rho_send_queued(context, queues, context->threads, received);
}

rho_status rho_pairing_finish(rho_pairing *pairing) {
  rho_message_buffer received;
  RHO_TRY(deliver(pairing, offsetof(workspace, questions), &received));
  for (const question *asked = received.items, *end = asked + received.count; asked < end;
       asked++) {
    const int64_t site = find_particle(pairing, asked->place);
    if (site >= 0)
      RHO_TRY(add_pair(pairing, pairing->workspaces, asked, pairing->numbers[site]));
  }
  rho_buffer_release(pairing->context, &received);
  RHO_TRY(deliver(pairing, offsetof(workspace, tallies), &received));
  for (int64_t i = 0; i < received.count; i++)
    set_tally(pairing, (const tally *)received.items + i);
  RHO_TRY(deliver(pairing, offsetof(workspace, pairs), &received));
  RHO_PUSH(pairing->context, pairing->pairs, received);
  return RHO_OK;
}

/* Among those of one particle, which are few. */
static void sort_pairs(rho_neighboring_cells *result, int64_t first, int64_t end) {
  int64_t(*pairs)[2] = (int64_t(*)[2])result->pairs;
  for (int64_t i = first + 1; i < end; i++) {
    const int64_t other = pairs[i][1];
    const double area = result->face_areas[i];
    int64_t place = i;
    for (; place > first && (pairs[place - 1][1] > other || (pairs[place - 1][1] == other &&
                                                             result->face_areas[place - 1] > area));
         place--) {
      pairs[place][1] = pairs[place - 1][1];
      result->face_areas[place] = result->face_areas[place - 1];
    }
    pairs[place][1] = other;
    result->face_areas[place] = area;
  }
}

#define FOR_PAIRS(one, pairing)                                                                    \
  for (int64_t species = 0; species < (pairing)->pairs.count; species++)                           \
    for (const pair *(one) = (pairing)->pairs.items[species].items,                                \
                    *end = (one) + (pairing)->pairs.items[species].count;                          \
         (one) < end; (one)++)

rho_status rho_pairing_close(rho_pairing *pairing, int64_t particles) {
  rho_context *context = pairing->context;
  rho_neighboring_cells *result = pairing->result;
  int64_t *starts;
  RHO_NEW(context, starts, particles + 2);
  FOR_PAIRS(one, pairing)
    starts[one->numbers[0] - pairing->first_number + 2]++;
  for (int64_t i = 0; i <= particles; i++)
    starts[i + 1] += starts[i];
  result->pair_count = starts[particles + 1];
  RHO_NEW_RESULT(context, result->pairs, 2 * result->pair_count);
  RHO_NEW_RESULT(context, result->face_areas, result->pair_count);
  FOR_PAIRS(one, pairing) {
    const int64_t row = starts[one->numbers[0] - pairing->first_number + 1]++;
    memcpy(result->pairs + 2 * row, one->numbers, sizeof one->numbers);
    result->face_areas[row] = one->area;
  }
#pragma omp parallel for num_threads(context->threads)
  for (int64_t i = 0; i < particles; i++)
    sort_pairs(result, starts[i], starts[i + 1]);
  return RHO_OK;
}
