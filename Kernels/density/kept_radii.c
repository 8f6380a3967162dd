#include "density/kept_radii.h"

#include "density/estimators/windows.h"
#include "density/route.h"
#include "parallel/send_queue.h"

typedef struct found_radius {
  int64_t id;
  double radius;
} found_radius;

static bool is_turned(const rho_input *input) {
  bool is = false;
  for (int axis = 0; axis < 3; axis++)
    is |= rho_frame_axis_along(input->frame, axis) < 0;
  return is;
}

static bool may_keep_radii(const rho_estimate *estimate) {
  return estimate->input->memo && estimate->type->uses_smoothing_length;
}

rho_status rho_recall_radii(const rho_estimate *estimate, rho_input *input,
                            rho_density_options *options) {
  rho_context *context = estimate->context;
  rho_memo *memo = input->memo;
  if (!may_keep_radii(estimate))
    return RHO_OK;
  /* Along the axes, particles on a lattice have grid points exactly on their rims. There the
   * rounding of a turned frame would show. */
  if (memo->neighbors != options->neighbors || (memo->are_radii_turned && !is_turned(input)))
    rho_memo_forget_radii(memo);
  const rho_array lengths = input->particles.smoothing_length;
  double any[2] = {memo->radii != NULL, lengths.data && !options->finds_missing_lengths};
  RHO_TRY(rho_reduce(context, RHO_MAX, any, 2));
  if (any[0] == 0 || any[1] > 0)
    return RHO_OK;
  RHO_TRY(rho_memo_check(context, input));
  double *radii = memo->radii;
  if (lengths.data || !memo->radii)
    RHO_NEW(context, radii, input->particles.count);
  if (lengths.data) {
    input->key = 0; /* A kept census has the lengths as they were given. */
#pragma omp parallel for num_threads(context->threads)
    for (int64_t i = 0; i < input->particles.count; i++)
      if (!rho_given_radius(&input->particles, options, i, &radii[i]) && memo->radii)
        radii[i] = memo->radii[i];
  }
  input->particles.smoothing_length = (rho_array){radii, RHO_DOUBLE, 1};
  options->smoothing_length_factor = 1;
  options->finds_missing_lengths = true;
  if (memo->radii)
    rho_note_way(estimate, RHO_WAY_KEPT_NEIGHBORS);
  return RHO_OK;
}

rho_status rho_memo_for_radii(const rho_estimate *estimate, rho_memo **memo) {
  rho_context *context = estimate->context;
  const rho_input *input = estimate->input;
  double missing = 0;
  *memo = NULL;
  if (may_keep_radii(estimate))
    RHO_TRY(rho_count_missing_lengths(estimate, &missing));
  if (missing == 0)
    return RHO_OK;
  RHO_TRY(rho_memo_check(context, input));
  *memo = input->memo;
  (*memo)->neighbors = estimate->options->neighbors;
  (*memo)->are_radii_turned |= is_turned(input);
  if ((*memo)->radii)
    return RHO_OK;
  double *radii;
  RHO_NEW(context, radii, input->particles.count);
  if (rho_memo_keep(context, *memo, radii))
    (*memo)->radii = radii;
  else
    rho_release(context, radii);
  return RHO_OK;
}

rho_status rho_keep_radii(const rho_estimate *estimate, const rho_redistribution *redistribution,
                          rho_memo *memo) {
  rho_context *context = estimate->context;
  rho_send_queue queue = {sizeof(found_radius)};
  for (int64_t i = 0; i < estimate->input->particles.count; i++) {
    const rho_origin origin = rho_origin_of(redistribution, i);
    const found_radius found = {origin.id, estimate->found_radii[i]};
    if (found.radius > 0 && origin.rank != context->rank)
      RHO_TRY(rho_pack_copy(context, &queue, origin.rank, &found));
    else if (found.radius > 0 && memo->radii)
      memo->radii[found.id] = found.radius;
  }
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, &queue, 1, &received));
  const found_radius *found = received.items;
  for (int64_t i = 0; memo->radii && i < received.count; i++)
    memo->radii[found[i].id] = found[i].radius;
  return RHO_OK;
}
