#include "sampling/adaptive/patches.h"

/* Lists the other ranks whose `bounds` a disk of this rank may reach. */
static rho_status find_neighbours(const rho_patch_sampler *sampler, const rho_bounds *bounds,
                                  rho_indices *neighbours) {
  rho_context *context = sampler->context;
  rho_bounds reach = rho_no_bounds();
  for (int64_t i = 0; i < sampler->own_darts; i++) {
    const rho_dart *dart = &sampler->darts.items[i];
    const rho_bounds disk = rho_bounds_around(dart->x, RHO_DISK_SLACK * dart->radius);
    rho_bounds_join(&reach, &disk);
  }
  for (int rank = 0; rank < context->ranks; rank++) {
    bool is_near = rank != context->rank;
    for (int k = 0; k < 3; k++)
      is_near &= reach.low[k] <= bounds[rank].high[k] && bounds[rank].low[k] <= reach.high[k];
    if (is_near)
      RHO_PUSH(context, *neighbours, rank);
  }
  return RHO_OK;
}

static rho_status choose_darts(rho_patch_sampler *sampler) {
  rho_context *context = sampler->context;
  rho_bounds own = rho_no_bounds();
  for (int64_t i = 0; i < sampler->group_count; i++)
    for (int64_t j = 0; j < sampler->groups[i].patches.count; j++)
      rho_bounds_join(&own, &sampler->groups[i].patches.items[j].bounds);
  rho_message_buffer all;
  RHO_TRY(rho_gather(context, sizeof own, &own, 1, &all));
  const rho_bounds *bounds = all.items;
  rho_indices neighbours = {0}, chosen = {0};
  RHO_TRY(find_neighbours(sampler, bounds, &neighbours));
  rho_buffer_release(context, &sampler->sent);
  RHO_NEW(context, sampler->sent.first, context->ranks + 2);
  for (int rank = 0, next = 0; rank < context->ranks; rank++) {
    if (next < neighbours.count && neighbours.items[next] == rank) {
      next++;
      for (int64_t i = 0; i < sampler->own_darts; i++)
        if (rho_disk_reaches(&sampler->darts.items[i], &bounds[rank]))
          RHO_PUSH(context, chosen, i);
    }
    sampler->sent.first[rank + 1] = chosen.count;
  }
  sampler->sent.items = chosen.items;
  sampler->sent.count = chosen.count;
  rho_release(context, neighbours.items);
  rho_buffer_release(context, &all);
  return RHO_OK;
}

/* Sends the chosen darts' items of `array`. The first time in a round, ranks learn their senders.
 */
static rho_status exchange(const rho_patch_sampler *sampler, const void *array, size_t size,
                           rho_message_buffer *received) {
  const int64_t *chosen = sampler->sent.items;
  char *items;
  RHO_NEW(sampler->context, items, sampler->sent.count * (int64_t)size);
  for (int64_t i = 0; i < sampler->sent.count; i++)
    memcpy(items + (size_t)i * size, (const char *)array + (size_t)chosen[i] * size, size);
  const rho_message_buffer sent = {items, sampler->sent.count, sampler->sent.first};
  RHO_TRY(sampler->ghost_starts
              ? rho_exchange_again(sampler->context, size, &sent, sampler->ghost_starts, received)
              : rho_exchange(sampler->context, size, &sent, received));
  rho_release(sampler->context, items);
  return RHO_OK;
}

rho_status rho_fetch_ghost_darts(rho_patch_sampler *sampler) {
  if (sampler->context->ranks == 1)
    return RHO_OK;
  rho_message_buffer ghosts;
  RHO_TRY(choose_darts(sampler));
  rho_release(sampler->context, sampler->ghost_starts);
  sampler->ghost_starts = NULL;
  RHO_TRY(exchange(sampler, sampler->darts.items, sizeof(rho_dart), &ghosts));
  for (int64_t i = 0; i < ghosts.count; i++) {
    rho_dart ghost = ((const rho_dart *)ghosts.items)[i];
    ghost.source = RHO_GHOST;
    RHO_PUSH(sampler->context, sampler->darts, ghost);
  }
  rho_release(sampler->context, ghosts.items);
  sampler->ghost_starts = ghosts.first;
  return RHO_OK;
}

rho_status rho_fetch_ghost_states(rho_patch_sampler *sampler) {
  if (sampler->context->ranks == 1)
    return RHO_OK;
  rho_message_buffer states;
  RHO_TRY(exchange(sampler, sampler->states, sizeof(double), &states));
  memcpy(sampler->states + sampler->own_darts, states.items, (size_t)states.count * sizeof(double));
  rho_buffer_release(sampler->context, &states);
  return RHO_OK;
}

rho_status rho_gather_presets(rho_context *context, const rho_poisson_options *options,
                              rho_darts *presets) {
  if (options->preset_count < 0 || (options->preset_count > 0 && !options->presets))
    return RHO_REFUSE(context, "The presets are missing, or their count is negative.");
  rho_message_buffer all;
  RHO_TRY(rho_gather(context, 3 * sizeof(double), options->presets, options->preset_count, &all));
  for (int64_t i = 0; i < all.count; i++) {
    const double *x = (const double *)all.items + 3 * i;
    if (!(rho_dot(x, x) < 1e140))
      return RHO_REFUSE(context, "PresetPoints has points that are not finite.");
    const bool is_own = i >= all.first[context->rank] && i < all.first[context->rank + 1];
    RHO_PUSH(context, *presets,
             (rho_dart){{x[0], x[1], x[2]}, 1, RHO_BEFORE_ALL, is_own ? 0 : RHO_GHOST});
  }
  rho_buffer_release(context, &all);
  return RHO_OK;
}
