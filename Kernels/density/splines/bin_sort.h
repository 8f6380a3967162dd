/* Windows of one size need no neighbours, so their particles are only sorted into bins, and each
 * task deposits a run of one bin's. */
#ifndef RHO_DENSITY_SPLINES_BIN_SORT_H
#define RHO_DENSITY_SPLINES_BIN_SORT_H

#include "base/tasks.h"
#include "grid/lattice.h"
#include "points/input.h"

typedef struct rho_run {
  int64_t bin, first, end; /* among the sorted particles */
} rho_run;

typedef struct rho_bin_sort {
  rho_context *context;
  const rho_input *input;
  const rho_lattice *lattice;
  double bins;
  int64_t keys_per_bin, longest_run;
  /* A particle that the grid does not show gets the key after the last. */
  void (*find_keys)(const void *job, const rho_chunk *chunk, uint32_t *keys);
  rho_task deposit_run;
  void *job;

  /* For the present batch: */
  int64_t first;    /* particle */
  uint32_t *sorted; /* counted from that; two chunks may be read past its end */
  RHO_LIST(rho_run) runs;
} rho_bin_sort;

/* Deposits each periodic image whose windows, `reach` spacings to each side, may meet the grid.
 * Meanwhile `shift` is the image's, along the working axes. */
rho_status rho_deposit_by_bins(rho_bin_sort *sort, const double reach[3], double shift[3]);

/* Reads the sorted particles from `first` on, up to a chunk of them, along the working axes. */
void rho_read_sorted(const rho_bin_sort *sort, int64_t first, int64_t end, rho_chunk *chunk);

#endif
