#include "points/flatness.h"

#include "geometry/span.h"
#include "parallel/communication.h"

enum { FEWEST_FOR_ANY_PLANE = 33, SAMPLE_SIZE = 256 };
/* A plane through a sample misses the other particles by more than it does the sample. */
static const double SAMPLE_SLACK = 8;

int rho_flat_periodic_axis(const rho_input *input) {
  int count = 0, flat = 0;
  for (int axis = 0; axis < 3; axis++)
    if (rho_bounds_side(&input->bounds, axis) <= input->rounding) {
      count++;
      flat = axis;
    }
  for (int given = 0; given < 3 && count == 1 && input->period[flat] > 0; given++)
    if (input->frame[flat][given] != 0)
      return given;
  return -1;
}

rho_status rho_input_open_flat(rho_context *context, const rho_particles *particles,
                               rho_periodicity *periodic, rho_input *input, int *flat_axis) {
  RHO_TRY(rho_input_open(context, particles, periodic, RHO_IDENTITY, input));
  *flat_axis = rho_flat_periodic_axis(input);
  if (*flat_axis < 0)
    return RHO_OK;
  periodic->axes[*flat_axis] = false;
  return rho_input_open(context, particles, periodic, RHO_IDENTITY, input);
}

static rho_status span_sample(rho_context *context, const rho_input *input, rho_span *span) {
  double sample[SAMPLE_SIZE][3];
  int count = 0;
  rho_chunk chunk;
  const int64_t wanted = rho_divide_up(SAMPLE_SIZE, context->ranks),
                stride = rho_max_index(input->particles.count / wanted, 1);
  for (int64_t i = 0; i < input->particles.count && count < wanted; i += chunk.count ? stride : 1) {
    rho_next_chunk(context, input, &(int64_t){i}, i + 1, &chunk);
    for (int axis = 0; axis < 3 && chunk.count > 0; axis++)
      sample[count][axis] = chunk.x[axis][0];
    count += chunk.count;
  }
  rho_message_buffer all;
  RHO_TRY(rho_gather(context, sizeof *sample, sample, count, &all));
  rho_span_points(all.items, all.count, input->rounding, span);
  return RHO_OK;
}

rho_status rho_count_dimensions(rho_context *context, const rho_input *input, int *dimensions) {
  int flat = 0;
  for (int axis = 0; axis < 3; axis++)
    flat += rho_input_is_flat(input, axis);
  const bool are_few = input->total < FEWEST_FOR_ANY_PLANE;
  *dimensions = flat == 1 || (flat == 2 && !are_few) ? 3 - flat : 3;
  if (are_few || rho_input_is_periodic(input))
    return RHO_OK;
  rho_span span;
  RHO_TRY(span_sample(context, input, &span));
  if (span.dimension == 0 || span.dimension >= *dimensions)
    return RHO_OK;
  double farthest = 0;
  rho_chunk chunk;
  for (int64_t next = 0; rho_next_chunk(context, input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++) {
      double offset[3] = {chunk.x[0][i], chunk.x[1][i], chunk.x[2][i]};
      rho_subtract(offset, span.origin, offset);
      for (int axis = span.dimension; axis < 3; axis++)
        farthest = rho_max(fabs(rho_dot(offset, span.axes[axis])), farthest);
    }
  RHO_TRY(rho_reduce(context, RHO_MAX, &farthest, 1));
  const double rounding = rho_max(input->rounding, 1e-15 * sqrt(rho_dot(span.origin, span.origin)));
  *dimensions = farthest <= SAMPLE_SLACK * rounding ? span.dimension : *dimensions;
  return RHO_OK;
}
