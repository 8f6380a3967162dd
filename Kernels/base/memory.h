/* Allocation. The context owns every block until the call ends, so no error path frees anything. */
#ifndef RHO_BASE_MEMORY_H
#define RHO_BASE_MEMORY_H

#include "base/errors.h"

/* Returns zeroed memory on a cache line, or NULL with the failure recorded. One whole vector may
 * be read from any element on. Safe on any thread. */
void *rho_allocate(rho_context *context, int64_t count, size_t size);

/* Points `pointer` at `count` new elements, or returns from the calling function. */
#define RHO_NEW(context, pointer, count)                                                           \
  do {                                                                                             \
    (pointer) = (__typeof__(&*(pointer)))rho_allocate(context, count, sizeof *(pointer));          \
    if (!(pointer))                                                                                \
      return RHO_ERROR_MEMORY;                                                                     \
  } while (0)

/* The same for a result, which outlives the call if that succeeds. */
#define RHO_NEW_RESULT(context, pointer, count)                                                    \
  do {                                                                                             \
    RHO_NEW(context, pointer, count);                                                              \
    rho_keep((void *)(pointer));                                                                   \
  } while (0)

/* Frees a block before the call ends. NULL is allowed. */
void rho_release(rho_context *context, void *data);

/* The same, and the system gets the pages back at once: for blocks that move into a larger one. */
void rho_discard(rho_context *context, void *data);

/* Has all threads map the pages of a block that is still zero, before one of them fills it. */
void rho_map_pages(const rho_context *context, void *data);

/* Marks a block as a result, which outlives the call if that succeeds. Returns `data`. */
void *rho_keep(void *data);

/* The first takes a block away from the call, for an object that lasts. That frees it with
 * rho_free(), or hands it to a later call with the second. NULL is allowed in all three. */
void rho_detach(rho_context *context, void *data);
void rho_attach(rho_context *context, void *data);
int64_t rho_bytes_of(void *data);

/* Frees every block that was allocated after `data`. Not for parallel regions. */
void rho_release_newer(rho_context *context, void *data);

/* Spares a block from that, until it is freed by itself or the call ends. */
void rho_make_oldest(rho_context *context, void *data);

void rho_release_all(rho_context *context, bool keeps_results);

/* Refuses a job of `bytes` on this rank if it has not that many to spare. */
rho_status rho_require_memory(rho_context *context, double bytes, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* An array that grows. It starts zeroed. */
#define RHO_LIST(type)                                                                             \
  struct {                                                                                         \
    type *items;                                                                                   \
    int64_t count, capacity;                                                                       \
  }
typedef RHO_LIST(double) rho_doubles;
typedef RHO_LIST(int64_t) rho_indices;

/* `items` is the address of a list's pointer. */
rho_status rho_grow(rho_context *context, void *items, int64_t *capacity, int64_t needed,
                    size_t size);

#define RHO_RESERVE(context, list, needed)                                                         \
  do {                                                                                             \
    if ((needed) > (list).capacity)                                                                \
      RHO_TRY(rho_grow(context, &(list).items, &(list).capacity, needed, sizeof *(list).items));   \
  } while (0)

#define RHO_COPY_LIST(context, to, from)                                                           \
  do {                                                                                             \
    RHO_RESERVE(context, to, (from).count);                                                        \
    (to).count = (from).count;                                                                     \
    for (int64_t copied = 0; copied < (to).count; copied++)                                        \
      (to).items[copied] = (from).items[copied];                                                   \
  } while (0)

#define RHO_PUSH(context, list, ...)                                                               \
  do {                                                                                             \
    RHO_RESERVE(context, list, (list).count + 1);                                                  \
    (list).items[(list).count++] = __VA_ARGS__;                                                    \
  } while (0)

#endif
