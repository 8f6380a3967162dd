/* What ranks send each other. */
#ifndef RHO_PARALLEL_MESSAGES_H
#define RHO_PARALLEL_MESSAGES_H

#include <stdint.h>

typedef enum rho_reduction { RHO_SUM, RHO_MIN, RHO_MAX } rho_reduction;

/* Items in the order of their ranks: rank r's are first[r] up to first[r + 1]. */
typedef struct rho_message_buffer {
  void *items;
  int64_t count;
  int64_t *first;
} rho_message_buffer;

#endif
