/* Assertions. They abort, so only test builds have them, by defining RHO_ASSERTIONS. */
#ifndef RHO_BASE_INVARIANTS_H
#define RHO_BASE_INVARIANTS_H

#include <stdint.h>

#if defined(RHO_ASSERTIONS) && !defined(RHO_DEVICE_CODE)
#include <stdio.h>
#include <stdlib.h>
#define RHO_ASSERT(condition)                                                                      \
  ((condition) ? (void)0                                                                           \
               : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), abort()))
/* That `condition` holds for each `i` from `first` up to `end`. */
#define RHO_ASSERT_EACH(i, first, end, condition)                                                  \
  for (int64_t i = (first); i < (end); i++)                                                        \
  RHO_ASSERT(condition)
#else
#define RHO_ASSERT(condition) ((void)sizeof(condition))
#define RHO_ASSERT_EACH(i, first, end, condition)                                                  \
  for (int64_t i = (first); i < (end) && 0; i++)                                                   \
  RHO_ASSERT(condition)
#endif

#endif
