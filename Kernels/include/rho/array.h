/* Views of the caller's numbers, which librho reads in place. */
#ifndef RHO_ARRAY_H
#define RHO_ARRAY_H

#include <stdint.h>

typedef enum rho_type {
  RHO_DOUBLE, /* 64 bits */
  RHO_FLOAT   /* 32 bits */
} rho_type;

/* One number for each item: item i is data[i * stride]. A zeroed view stands for no array. */
typedef struct rho_array {
  const void *data; /* the first item's number, or NULL */
  rho_type type;    /* of the numbers */
  int64_t stride;   /* in numbers, not bytes */
} rho_array;

#endif
