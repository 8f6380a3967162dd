/* What communication.c needs of MPI. All are collective, and are called on several ranks only. */
#ifndef RHO_PARALLEL_TRANSPORT_H
#define RHO_PARALLEL_TRANSPORT_H

#include "base/context_state.h"
#include "parallel/messages.h"

/* A context's `communicator` is one of these. */
typedef struct rho_transport {
  rho_communicator base;
  /* This agrees on failure too, and leaves the values alone after one. */
  void (*reduce)(rho_context *context, rho_reduction reduction, double *values, int64_t count);
  /* This is for a call in which no rank has failed. */
  void (*gather_counts)(rho_context *context, int64_t own, int64_t *all);
  /* These agree on that first. The first gives what each other rank has for this one. */
  rho_status (*tell_counts)(rho_context *context, const int64_t *first, int64_t *counts);
  /* Into buffers that are laid out. This rank's own items are in place already. */
  rho_status (*gather)(rho_context *context, size_t size, const rho_message_buffer *all);
  rho_status (*send)(rho_context *context, size_t size, const rho_message_buffer *sent,
                     const rho_message_buffer *received);
} rho_transport;

static inline const rho_transport *rho_transport_of(const rho_context *context) {
  return (const rho_transport *)context->communicator;
}

#endif
