#include "base/invariants.h"
#include "base/simd.h"
#include "points/input.h"

/* The common strides are spelled out so that the compiler turns them into shuffles. */
#define READ_AS(type)                                                                              \
  do {                                                                                             \
    const type *from = (const type *)array->data + first * stride;                                 \
    if (picks)                                                                                     \
      for (int i = 0; i < count; i++)                                                              \
        to[i] = from[picks[i] * stride];                                                           \
    else if (stride == 1)                                                                          \
      for (int i = 0; i < count; i++)                                                              \
        to[i] = from[i];                                                                           \
    else if (stride == 3)                                                                          \
      for (int64_t i = 0; i < count; i++)                                                          \
        to[i] = from[3 * i];                                                                       \
    else                                                                                           \
      for (int i = 0; i < count; i++)                                                              \
        to[i] = from[i * stride];                                                                  \
  } while (0)

static void read_array(const rho_array *array, int64_t first, const uint32_t *picks, int count,
                       double *restrict to) {
  const int64_t stride = array->stride;
  if (array->type == RHO_FLOAT)
    READ_AS(float);
  else
    READ_AS(double);
}

static int axis_along(const double direction[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (direction[axis] == 1 && direction[(axis + 1) % 3] == 0 && direction[(axis + 2) % 3] == 0)
      return axis;
  return -1;
}

static void read_positions(const rho_input *input, int64_t first, const uint32_t *picks, int count,
                           rho_chunk *chunk) {
  const int from[3] = {axis_along(input->frame[0]), axis_along(input->frame[1]),
                       axis_along(input->frame[2])};
  const bool turned = from[0] < 0 || from[1] < 0 || from[2] < 0;
  for (int axis = 0; axis < 3; axis++)
    read_array(&input->particles.position[turned ? axis : from[axis]], first, picks, count,
               chunk->x[axis]);
  for (int i = 0; turned && i < count; i++) {
    const double given[3] = {chunk->x[0][i], chunk->x[1][i], chunk->x[2][i]};
    for (int axis = 0; axis < 3; axis++)
      chunk->x[axis][i] = rho_dot(input->frame[axis], given);
  }
}

/* Returns whether all are finite. Pads the values to whole vectors with the first. */
static bool measure(double *values, int count, double *low, double *high) {
  for (int i = count; i < rho_whole_vectors(count); i++)
    values[i] = values[0];
  rho_vector least = rho_splat(INFINITY), most = -least;
  rho_words zero_if_finite = {0};
  for (int i = 0; i < count; i += RHO_LANES) {
    const rho_vector v = rho_load(values + i);
    least = rho_vmin(least, v);
    most = rho_vmax(most, v);
    zero_if_finite |= (rho_words)(v * 0);
  }
  *low = rho_lane_min(least);
  *high = rho_lane_max(most);
  return rho_lane_sum((rho_vector)zero_if_finite) == 0;
}

static bool measure_chunk(const rho_particles *particles, rho_chunk *chunk) {
  double least, most;
  bool finite = !particles->mass.data || measure(chunk->mass, chunk->count, &least, &most);
  for (int axis = 0; axis < 3; axis++)
    finite &=
        measure(chunk->x[axis], chunk->count, &chunk->bounds.low[axis], &chunk->bounds.high[axis]);
  return finite;
}

static void drop_unusable(const rho_particles *particles, rho_chunk *chunk) {
  int kept = 0;
  for (int i = 0; i < chunk->count; i++) {
    const int64_t id = chunk->id[i];
    if (particles->ignored && particles->ignored[id])
      continue;
    const bool usable = rho_is_usable(
        particles, id, (double[3]){chunk->x[0][i], chunk->x[1][i], chunk->x[2][i]}, chunk->mass[i]);
    for (int axis = 0; axis < 3; axis++)
      chunk->x[axis][kept] = chunk->x[axis][i];
    chunk->mass[kept] = chunk->mass[i];
    chunk->id[kept] = id;
    kept += usable;
    chunk->skipped += !usable;
  }
  chunk->count = kept;
}

void RHO_VARIANT(rho_read_chunk)(const rho_input *input, int64_t first, const uint32_t *picks,
                                 int count, rho_chunk *chunk) {
  const rho_particles *particles = &input->particles;
  RHO_ASSERT(count > 0 && count <= RHO_CHUNK);
  chunk->count = count;
  chunk->skipped = 0;
  chunk->was_wrapped = false;
  read_positions(input, first, picks, count, chunk);
  for (int i = 0; i < count; i++) {
    chunk->id[i] = first + (picks ? picks[i] : (uint32_t)i);
    chunk->mass[i] = particles->uniform_mass;
  }
  if (particles->mass.data)
    read_array(&particles->mass, first, picks, count, chunk->mass);
  if (!measure_chunk(particles, chunk) || particles->ignored || particles->smoothing_length.data) {
    drop_unusable(particles, chunk);
    measure_chunk(particles, chunk);
  }
  for (int axis = 0; axis < 3; axis++) {
    const double low = input->box_low[axis], period = input->period[axis];
    if (period > 0 && (chunk->bounds.low[axis] < low || chunk->bounds.high[axis] >= low + period)) {
      chunk->was_wrapped = true;
      for (int i = 0; i < chunk->count; i++)
        chunk->x[axis][i] = rho_wrap(chunk->x[axis][i], low, period);
      measure(chunk->x[axis], chunk->count, &chunk->bounds.low[axis], &chunk->bounds.high[axis]);
    }
  }
}
