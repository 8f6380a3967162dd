#include "common/frame.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef _OPENMP
#include <omp.h>
#else
static int omp_get_thread_num(void) {
  return 0;
}
#endif

enum { HUGE_PAGE = 2 << 20, TASKS_PER_REPORT = 16 };

rho_range rho_part_of(const rho_read_options *options, int64_t count) {
  const int64_t each = count / options->parts, rest = count % options->parts;
  const int64_t first = each * options->part + rho_least(options->part, rest);
  return (rho_range){first, first + each + (options->part < rest)};
}

void *rho_allocate_values(rho_snapshot *snapshot, int64_t count, int64_t size) {
  const double bytes = (double)count * (double)size;
  void *values = NULL;
  if (bytes < 2 * HUGE_PAGE) {
    values = malloc((size_t)rho_most(count * size, 1));
  } else if (bytes < (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) &&
             posix_memalign(&values, HUGE_PAGE, (size_t)(count * size)) == 0) {
#ifdef MADV_HUGEPAGE /* Page faults would otherwise cost more than the reading. */
    madvise(values, (size_t)(count * size), MADV_HUGEPAGE);
#endif
  }
  if (!values)
    rho_fail(snapshot, RHO_ERROR_MEMORY,
             "Out of memory: an array would need %.3g GB. Choose fewer types or arrays, or use "
             "more nodes.",
             bytes / 1e9);
  return values;
}

bool rho_column_open(rho_snapshot *snapshot, int64_t count, rho_number number, int components,
                     rho_column *column) {
  *column = (rho_column){number, components,
                         rho_allocate_values(snapshot, count, components * rho_size_of(number))};
  return column->values;
}

bool rho_run_reading(rho_snapshot *snapshot, const rho_read_options *options, int64_t count,
                     rho_reading_task *task, void *data) {
#pragma omp parallel num_threads(options->threads) if (count > 1)
  {
    int64_t done = 0;
#pragma omp for schedule(dynamic)
    for (int64_t i = 0; i < count; i++) {
      if (options->progress && omp_get_thread_num() == 0 && done++ % TASKS_PER_REPORT == 0 &&
          !options->progress((double)i / (double)count, options->user))
        rho_fail(snapshot, RHO_CANCELLED, "Cancelled.");
      if (__atomic_load_n(&snapshot->status, __ATOMIC_RELAXED) == RHO_OK)
        task(data, i);
    }
  }
  return snapshot->status == RHO_OK;
}
