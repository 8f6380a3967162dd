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

rho_status rho_fetch_ghost_darts(rho_patch_sampler *sampler, rho_ghost_darts *ghosts) {
  rho_context *context = sampler->context;
  rho_bounds own = rho_no_bounds();
  for (int64_t i = 0; i < sampler->group_count && context->ranks > 1; i++)
    for (int64_t j = 0; j < sampler->groups[i].patches.count; j++)
      rho_bounds_join(&own, &sampler->groups[i].patches.items[j].bounds);
  rho_message_buffer all;
  RHO_TRY(rho_gather(context, sizeof own, &own, 1, &all));
  const rho_bounds *bounds = all.items;
  rho_indices neighbours = {0};
  if (context->ranks > 1)
    RHO_TRY(find_neighbours(sampler, bounds, &neighbours));
  *ghosts = (rho_ghost_darts){{sizeof(rho_dart)}};
  for (int64_t next = 0; next < neighbours.count; next++) {
    const int rank = (int)neighbours.items[next];
    for (int64_t i = 0; i < sampler->own_darts; i++)
      if (rho_disk_reaches(&sampler->darts.items[i], &bounds[rank]))
        RHO_TRY(
            rho_send_ghost(context, ghosts, (rho_dart_copy){i, rank}, &sampler->darts.items[i]));
  }
  rho_release(context, neighbours.items);
  rho_buffer_release(context, &all);
  RHO_TRY(rho_receive_ghosts(context, ghosts));
  for (int64_t i = 0; i < ghosts->received.count; i++) {
    rho_dart ghost = ((const rho_dart *)ghosts->received.items)[i];
    ghost.source = RHO_GHOST;
    ghosts->places[i] = sampler->darts.count;
    RHO_PUSH(context, sampler->darts, ghost);
  }
  return RHO_OK;
}
