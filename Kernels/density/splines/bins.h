/* Particles sorted into bins of lattice points, each small enough to stay in cache. */
#ifndef RHO_DENSITY_SPLINES_BINS_H
#define RHO_DENSITY_SPLINES_BINS_H

#include "grid/lattice.h"
#include "grid/view.h"
#include "points/input.h"

/* A particle belongs to the bin of the first point of its window, counted from this far below the
 * grid. Windows are up to one more than this wide. */
enum { RHO_BIN_MARGIN = 3 };

typedef struct rho_binning {
  const rho_input *input;
  const rho_lattice *lattice;
  int order;
  double shift[3]; /* of the periodic image that is being deposited, along the working axes */
  int64_t side[3], counts[3];
} rho_binning;

RHO_INLINE double rho_bin_count(const rho_binning *binning) {
  return (double)binning->counts[0] * (double)binning->counts[1] * (double)binning->counts[2];
}

/* Brings a chunk from the particles' frame into an oblique lattice's. */
typedef void rho_turning_function(const rho_lattice *lattice, rho_chunk *chunk);
RHO_DECLARE_VARIANTS(rho_turning_function, rho_turn_chunk);

/* Sets the bins of the particles in `chunk`; rho_bin_count for one that the grid does not show. */
typedef void rho_binning_function(const rho_binning *binning, const rho_chunk *chunk,
                                  uint32_t *bins);
RHO_DECLARE_VARIANTS(rho_binning_function, rho_find_bins);

/* Deposits a chunk of one bin's particles on a view for `box`, and grows `touched` around them.
 * Meanwhile it fetches the next chunk's items of `ahead`, which would otherwise keep it waiting. */
typedef void rho_chunk_deposit_function(const rho_binning *binning, const rho_chunk *chunk,
                                        const rho_array *ahead, const uint32_t *next_picks,
                                        const rho_box *box, const rho_view *view, rho_box *touched);
RHO_DECLARE_VARIANTS(rho_chunk_deposit_function, rho_deposit_chunk);

#endif
