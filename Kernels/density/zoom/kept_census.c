#include "density/zoom/kept_census.h"

#include "points/memo.h"

/* Each of them reads all the particles' cells. */
enum { MOST_THREADS = 8 };

/* One block, which goes on with the census' counts, longest, starts and ids. */
typedef struct kept_census {
  uint64_t key;
  rho_coarse_grid grid;
  double numbers[];
} kept_census;

static rho_census census_in(kept_census *kept) {
  const int64_t cells = kept->grid.count;
  uint32_t *starts = (uint32_t *)(kept->numbers + 2 * cells);
  return (rho_census){kept->numbers, kept->numbers + cells, NULL, starts, starts + cells + 1};
}

bool rho_recall_census(const rho_input *input, const rho_bounds *bounds, rho_coarse_grid *grid,
                       rho_census *census) {
  kept_census *kept = rho_may_keep_census(input) ? input->memo->census : NULL;
  if (!kept || kept->key != input->key)
    return false;
  for (int axis = 0; axis < 3; axis++)
    if (!kept->grid.wraps[axis] &&
        (bounds->low[axis] < kept->grid.low[axis] ||
         bounds->high[axis] >
             kept->grid.low[axis] + (double)kept->grid.cells.high[axis] * kept->grid.side[axis]))
      return false;
  *grid = kept->grid;
  *census = census_in(kept);
  return true;
}

/* Each thread lists the particles of some cells. */
static rho_status list_by_cell(rho_context *context, const uint32_t *cells, int64_t particles,
                               int64_t count, const rho_census *to) {
  uint32_t *next;
  RHO_NEW(context, next, count);
  for (int64_t cell = 0; cell < count; cell++)
    to->starts[cell + 1] = (next[cell] = to->starts[cell]) + (uint32_t)to->counts[cell];
  const int parts = (int)rho_min_index(context->threads, MOST_THREADS);
#pragma omp parallel for num_threads(parts)
  for (int part = 0; part < parts; part++) {
    const uint32_t first = (uint32_t)rho_part_start(count, part, parts) + 1,
                   size = (uint32_t)rho_part_start(count, part + 1, parts) + 1 - first;
    uint32_t picks[RHO_CHUNK + 1];
    for (int64_t start = 0; start < particles; start += RHO_CHUNK) {
      int picked = 0;
      for (int64_t i = start; i < rho_min_index(start + RHO_CHUNK, particles); i++) {
        picks[picked] = (uint32_t)i;
        picked += cells[i] - first < size;
      }
      for (int i = 0; i < picked; i++)
        to->ids[next[cells[picks[i]] - 1]++] = picks[i];
    }
  }
  rho_release(context, next);
  return RHO_OK;
}

rho_status rho_keep_census(rho_context *context, const rho_input *input,
                           const rho_coarse_grid *grid, rho_census *census) {
  const size_t numbers = (size_t)grid->count * sizeof(double);
  const int64_t bytes = (int64_t)(sizeof(kept_census) + 2 * numbers) +
                        (grid->count + 1 + input->count) * (int64_t)sizeof(uint32_t);
  rho_memo_forget_census(input->memo);
  if (!rho_has_room(context, input->memo->allowance, bytes))
    return RHO_OK;
  kept_census *kept = rho_allocate(context, bytes, 1);
  if (!kept)
    return RHO_ERROR_MEMORY;
  kept->key = input->key;
  kept->grid = *grid;
  const rho_census copy = census_in(kept);
  memcpy(copy.counts, census->counts, numbers);
  memcpy(copy.longest, census->longest, numbers);
  RHO_TRY(list_by_cell(context, census->cells, input->particles.count, grid->count, &copy));
  census->starts = copy.starts;
  census->ids = copy.ids;
  if (rho_memo_keep(context, input->memo, kept))
    input->memo->census = kept;
  return RHO_OK;
}
