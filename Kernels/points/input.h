/* Reading the caller's particles: into the working frame, wrapped, without those that are unusable.
 */
#ifndef RHO_POINTS_INPUT_H
#define RHO_POINTS_INPUT_H

#include "rho/particles.h"

#include "base/variants.h"
#include "points/surveys.h"
#include "spatial/tree.h"

/* A chunk takes 10 kB, and so stays in the first cache. */
enum { RHO_CHUNK = 256, RHO_INPUT_TASK = 64 * RHO_CHUNK };

typedef struct rho_input {
  rho_particles particles;
  int channels;                 /* the mass, then one for each averaged component */
  double frame[3][3];           /* rows are the working axes */
  double box_low[3], period[3]; /* in the working frame; the period is 0 on other axes */

  int64_t count;        /* usable particles on this rank */
  int64_t *task_starts; /* how many of them come before each run of RHO_INPUT_TASK */
  /* Over all ranks: */
  rho_bounds bounds;
  double rounding; /* a thickness up to this may come from the positions' rounding alone */
  double mass;
  int64_t total, skipped;

  rho_surveys *surveys; /* optional */
  /* With those: a hash of the caller's particles, and one that covers the frame and the box too. */
  uint64_t identity, key;
  struct rho_memo *memo; /* optional; it is of the caller's particles, so it goes if they do */
  const struct rho_streaming *streaming; /* NULL unless they come from a stream, a part at a time */
} rho_input;

typedef struct rho_chunk {
  double x[3][RHO_CHUNK] __attribute__((aligned(64)));
  double mass[RHO_CHUNK];
  int64_t id[RHO_CHUNK];
  int count, skipped;
  bool was_wrapped; /* some lay outside the periodic box */
  rho_bounds bounds;
} rho_chunk;

/* Reads particles first + i, or first + picks[i], for i below `count`: 1 to RHO_CHUNK of them. */
typedef void rho_chunk_function(const rho_input *input, int64_t first, const uint32_t *picks,
                                int count, rho_chunk *chunk);
RHO_DECLARE_VARIANTS(rho_chunk_function, rho_read_chunk);

/* Steps through the chunks of particles `*next` up to `end`. */
static inline bool rho_next_chunk(const rho_context *context, const rho_input *input, int64_t *next,
                                  int64_t end, rho_chunk *chunk) {
  const int count =
      (int)rho_min_index(RHO_CHUNK, rho_min_index(end, input->particles.count) - *next);
  if (count <= 0)
    return false;
  RHO_SELECT(context, rho_read_chunk)(input, *next, NULL, count, chunk);
  *next += count;
  return true;
}

/* Collective: checks and surveys the particles, and warns of those that are skipped. Each periodic
 * axis lies along a row of `frame`. */
rho_status rho_input_open(rho_context *context, const rho_particles *particles,
                          const rho_periodicity *periodic, const double frame[3][3],
                          rho_input *input);
/* The same, which takes the survey from `surveys` if those have it. They may be NULL. */
rho_status rho_input_reopen(rho_context *context, const rho_particles *particles,
                            const rho_periodicity *periodic, const double frame[3][3],
                            rho_surveys *surveys, rho_input *input);

/* The steps of that: the checks, the survey, which is collective, a warning about the box if the
 * survey may have wrapped most particles, which is too, and what else it has found amiss. */
rho_status rho_input_describe(rho_context *context, const rho_particles *particles,
                              const rho_periodicity *periodic, const double frame[3][3],
                              rho_input *input);
rho_status rho_input_survey(rho_context *context, rho_input *input, bool *was_wrapped);
rho_status rho_check_default_box(rho_context *context, const rho_periodicity *periodic,
                                 const rho_input *input);
rho_status rho_report_survey(rho_context *context, const rho_input *input);

rho_status rho_check_particles(rho_context *context, const rho_particles *particles, int *channels);

/* An input's `rounding`. */
double rho_rounding_of(const rho_bounds *bounds, bool has_floats);

/* Collective: surveys a `range` of another input, with flags for that range which may be NULL. */
rho_status rho_input_select(rho_context *context, const rho_input *whole, rho_range range,
                            const uint8_t *ignored, rho_input *input);

/* Makes `particles`, which are usable and in the working frame, this rank's share. */
rho_status rho_input_replace(rho_context *context, const rho_particles *particles,
                             rho_input *input);

/* This rank's usable particles, with their indices as ids. */
rho_status rho_input_points(rho_context *context, const rho_input *input, rho_points *points);

/* Gives `points` new coordinates, from the usable particles with their ids. Those fit 32 bits. */
rho_status rho_read_again(rho_context *context, const rho_input *input, rho_points *points);

RHO_INLINE bool rho_input_is_periodic(const rho_input *input) {
  return input->period[0] > 0 || input->period[1] > 0 || input->period[2] > 0;
}

RHO_INLINE bool rho_input_is_flat(const rho_input *input, int axis) {
  return input->period[axis] == 0 && rho_bounds_side(&input->bounds, axis) <= input->rounding;
}

/* Whether a particle with this position and mass has only numbers that can be worked with. */
RHO_INLINE bool rho_is_usable(const rho_particles *particles, int64_t id, const double x[3],
                              double mass) {
  const double radius =
      particles->smoothing_length.data ? rho_array_at(&particles->smoothing_length, id) : 0;
  return isfinite(x[0]) && isfinite(x[1]) && isfinite(x[2]) && isfinite(mass) && isfinite(radius) &&
         radius >= 0;
}

/* Brings a coordinate into the period that starts at `low`. */
RHO_INLINE double rho_wrap(double x, double low, double period) {
  if (x >= low && x < low + period)
    return x;
  x -= floor((x - low) / period) * period;
  return x >= low && x < low + period ? x : low;
}

RHO_INLINE double rho_particle_mass(const rho_particles *particles, int64_t id) {
  return particles->mass.data ? rho_array_at(&particles->mass, id) : particles->uniform_mass;
}

RHO_INLINE void rho_prefetch_mass(const rho_particles *particles, int64_t id) {
  if (particles->mass.data)
    __builtin_prefetch(rho_array_address(&particles->mass, id));
}

/* What a particle of `mass` carries in `channel`. */
RHO_INLINE double rho_particle_amount(const rho_particles *particles, int64_t id, double mass,
                                      int channel) {
  return channel == 0 || mass == 0 ? mass
                                   : mass * rho_array_at(&particles->averaged[channel - 1], id);
}

#endif
