#include "base/memory.h"

#include "base/invariants.h"
#include "base/machine.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* The offsets are a prime number, so that every one of them comes up in turn. */
enum { CACHE_LINE = 64, PAGE = 4096, HUGE_PAGE = 2 << 20, OFFSETS = 61 };

/* Large blocks are mapped: malloc would keep them when they are freed, and clear them on one thread
 * before they are needed. */
#ifdef __SANITIZE_ADDRESS__
static const int64_t MAPPED_FROM = INT64_MAX;
#else
static const int64_t MAPPED_FROM = HUGE_PAGE / 2;
#endif

/* Sits just below the data. */
typedef struct rho_block {
  struct rho_block *previous, *next;
  void *allocation;
  int64_t bytes;
  bool is_result;
} rho_block;

static rho_block *block_of(void *data) {
  return (rho_block *)data - 1;
}

static size_t size_with_margins(int64_t bytes) {
  return (size_t)bytes + sizeof(rho_block) + 2 * CACHE_LINE +
         (bytes < MAPPED_FROM ? 0 : HUGE_PAGE + OFFSETS * (PAGE + CACHE_LINE));
}

/* Returns where the block may start, or NULL. */
static char *obtain(int64_t bytes, void **allocation) {
  if (bytes < MAPPED_FROM)
    return *allocation = calloc(1, size_with_margins(bytes));
  char *start = *allocation = mmap(NULL, size_with_margins(bytes), PROT_READ | PROT_WRITE,
                                   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED)
    return NULL;
  start += -(uintptr_t)start % HUGE_PAGE;
  /* Arrays that are read side by side must not all fall on the same sets of the caches. */
  static unsigned turn;
  const size_t offset =
      __atomic_fetch_add(&turn, 7, __ATOMIC_RELAXED) % OFFSETS * (size_t)(PAGE + CACHE_LINE);
#ifdef MADV_HUGEPAGE /* Page faults would otherwise cost more than the first pass over a grid. */
  madvise(start, offset + (size_t)bytes, MADV_HUGEPAGE);
#endif
  return start + offset;
}

static void give_back(const rho_block *block) {
  if (block->bytes < MAPPED_FROM)
    free(block->allocation);
  else
    munmap(block->allocation, size_with_margins(block->bytes));
}

static bool told_to_fail(rho_context *context) {
  return __atomic_load_n(&context->allocations_until_failure, __ATOMIC_RELAXED) > 0 &&
         __atomic_sub_fetch(&context->allocations_until_failure, 1, __ATOMIC_RELAXED) == 0;
}

void *rho_allocate(rho_context *context, int64_t count, size_t size) {
  const double wanted = (double)count * (double)size;
  void *allocation = NULL;
  char *data = NULL;
  if (count >= 0 && wanted < 0x1p60 && !told_to_fail(context))
    data = obtain(count * (int64_t)size, &allocation);
  if (!data) {
    rho_record_failure(context, RHO_ERROR_MEMORY, "Out of memory: could not allocate %.3g MB.",
                       wanted / 1e6);
    return NULL;
  }
  data += sizeof(rho_block);
  data += -(uintptr_t)data % CACHE_LINE;
  *block_of(data) = (rho_block){.allocation = allocation, .bytes = count * (int64_t)size};
  rho_attach(context, data);
  return data;
}

void rho_attach(rho_context *context, void *data) {
  if (!data)
    return;
  rho_block *block = block_of(data);
  omp_set_lock(&context->lock);
  block->previous = NULL;
  block->next = context->blocks;
  if (block->next)
    block->next->previous = block;
  context->blocks = block;
  context->bytes_held += block->bytes;
  if (context->bytes_held > context->statistics.peak_bytes)
    context->statistics.peak_bytes = context->bytes_held;
  omp_unset_lock(&context->lock);
}

void rho_detach(rho_context *context, void *data) {
  if (!data)
    return;
  rho_block *block = block_of(data);
  omp_set_lock(&context->lock);
  if (block->previous)
    block->previous->next = block->next;
  else
    context->blocks = block->next;
  if (block->next)
    block->next->previous = block->previous;
  context->bytes_held -= block->bytes;
  RHO_ASSERT(context->bytes_held >= 0);
  omp_unset_lock(&context->lock);
}

void rho_release(rho_context *context, void *data) {
  rho_detach(context, data);
  rho_free(data);
}

int64_t rho_bytes_of(void *data) {
  return data ? block_of(data)->bytes : 0;
}

void rho_discard(rho_context *context, void *data) {
  const int64_t page = sysconf(_SC_PAGESIZE),
                before = (int64_t)(-(uintptr_t)data % (uintptr_t)page);
  if (data && block_of(data)->bytes > 8 * page)
    madvise((char *)data + before, (size_t)((block_of(data)->bytes - before) / page * page),
            MADV_DONTNEED);
  rho_release(context, data);
}

void rho_map_pages(const rho_context *context, void *data) {
  const int64_t bytes = block_of(data)->bytes;
#pragma omp parallel for num_threads(context->threads) if (bytes >= MAPPED_FROM)
  for (int64_t i = 0; i < bytes; i += PAGE)
    ((volatile char *)data)[i] = 0;
}

void *rho_keep(void *data) {
  if (data)
    block_of(data)->is_result = true;
  return data;
}

void rho_free(void *array) {
  if (array)
    give_back(block_of(array));
}

void rho_release_all(rho_context *context, bool keeps_results) {
  for (rho_block *block = context->blocks, *next; block; block = next) {
    next = block->next;
    if (!(keeps_results && block->is_result))
      give_back(block);
  }
  context->blocks = NULL;
  context->bytes_held = 0;
}

rho_status rho_require_memory(rho_context *context, double bytes, const char *format, ...) {
  const double limit = context->memory_limit, held = (double)context->bytes_held;
  const bool is_small = bytes < 1e7; /* It is spared a look at the machine, and at what is held. */
  const bool is_over_limit = limit > 0 && bytes + (is_small ? 0 : held) > limit;
  const double share = is_small ? INFINITY : rho_spare_memory(context);
  if (bytes <= share && !is_over_limit)
    return RHO_OK;
  char job[RHO_TEXT_SIZE / 2];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(job, sizeof job, format, arguments);
  va_end(arguments);
  if (is_over_limit)
    return RHO_FAIL(
        context, RHO_ERROR_MEMORY,
        "%s would need %.3g GB of memory, and a MemoryLimit of %g bytes leaves %.3g GB for that.",
        job, bytes / 1e9, limit, fmax(limit - held, 0) / 1e9);
  return RHO_FAIL(context, RHO_ERROR_MEMORY,
                  "%s would need %.3g GB of memory, and this process has %.3g GB to spare.", job,
                  bytes / 1e9, share / 1e9);
}

rho_status rho_grow(rho_context *context, void *items, int64_t *capacity, int64_t needed,
                    size_t size) {
  const int64_t doubled = 2 * *capacity + 16, grown = needed > doubled ? needed : doubled;
  void *old, *fresh = rho_allocate(context, grown, size);
  if (!fresh)
    return RHO_ERROR_MEMORY;
  memcpy(&old, items, sizeof old);
  if (old)
    memcpy(fresh, old, (size_t)*capacity * size);
  rho_release(context, old);
  memcpy(items, &fresh, sizeof fresh);
  *capacity = grown;
  return RHO_OK;
}

void rho_release_newer(rho_context *context, void *data) {
  while (context->blocks != block_of(data))
    rho_release(context, context->blocks + 1);
}

void rho_make_oldest(rho_context *context, void *data) {
  rho_block *block = block_of(data), *last = block;
  while (last->next)
    last = last->next;
  if (last == block)
    return;
  rho_detach(context, data);
  context->bytes_held += block->bytes;
  *block = (rho_block){last, NULL, block->allocation, block->bytes, block->is_result};
  last->next = block;
}
