#include "sampling/ghosts.h"

rho_status rho_send_ghost(rho_context *context, rho_ghost_darts *ghosts, rho_dart_copy copy,
                          const void *dart) {
  RHO_PUSH(context, ghosts->copies, copy);
  return rho_pack_copy(context, &ghosts->queue, copy.rank, dart);
}

rho_status rho_receive_ghosts(rho_context *context, rho_ghost_darts *ghosts) {
  RHO_TRY(rho_send_queued(context, &ghosts->queue, 1, &ghosts->received));
  RHO_NEW(context, ghosts->places, ghosts->received.count);
  return RHO_OK;
}

/* Makes room for the copies' states, and lists their darts in that order. */
static rho_status lay_out(rho_context *context, const rho_ghost_darts *ghosts,
                          rho_message_buffer *sent, int64_t **darts) {
  const rho_dart_copy *copies = ghosts->copies.items;
  RHO_NEW(context, sent->first, context->ranks + 2);
  for (int64_t i = 0; i < ghosts->copies.count; i++)
    sent->first[copies[i].rank + 2]++;
  RHO_TRY(rho_buffer_lay_out(context, sizeof(double), sent));
  RHO_NEW(context, *darts, ghosts->copies.count);
  for (int64_t i = 0; i < ghosts->copies.count; i++)
    (*darts)[sent->first[copies[i].rank + 1]++] = copies[i].dart;
  return RHO_OK;
}

rho_status rho_settle(rho_context *context, const rho_ghost_darts *ghosts, double *states,
                      rho_deciding *decide, void *data) {
  rho_message_buffer sent = {0}, news;
  int64_t *darts;
  RHO_TRY(lay_out(context, ghosts, &sent, &darts));
  for (double undecided = 1; undecided > 0;) {
    RHO_TRY(decide(data, &undecided));
    for (int64_t i = 0; i < ghosts->copies.count; i++)
      ((double *)sent.items)[i] = states[darts[i]];
    RHO_TRY(rho_exchange_again(context, sizeof *states, &sent, ghosts->received.first, &news));
    for (int64_t i = 0; i < news.count; i++)
      states[ghosts->places[i]] = ((const double *)news.items)[i];
    rho_buffer_release(context, &news);
    RHO_TRY(rho_reduce(context, RHO_SUM, &undecided, 1));
  }
  rho_release(context, darts);
  rho_buffer_release(context, &sent);
  return RHO_OK;
}

void rho_release_ghosts(rho_context *context, rho_ghost_darts *ghosts) {
  rho_buffer_release(context, &ghosts->received);
  rho_release(context, ghosts->copies.items);
  rho_release(context, ghosts->places);
}
