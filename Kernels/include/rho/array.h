/* Views of the caller's numbers, which librho reads in place. */
#ifndef RHO_ARRAY_H
#define RHO_ARRAY_H

#include <stdint.h>

typedef enum rho_type { RHO_DOUBLE, RHO_FLOAT } rho_type;

/* One number for each item: item i is data[i * stride]. A zeroed view stands for no array. */
typedef struct rho_array {
  const void *data;
  rho_type type;
  int64_t stride;
} rho_array;

#endif
