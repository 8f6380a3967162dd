/* Particles sorted into bins of lattice points, each small enough to be painted in cache. */
#ifndef RHO_PARTICLES_BINS_H
#define RHO_PARTICLES_BINS_H

#include "core/sink.h"
#include "particles/intake.h"
#include "particles/lattice.h"

/* A particle belongs to the bin of the first point of its window, counted from this far below the
 * grid. Windows are up to one more than this wide. */
enum { RHO_BIN_MARGIN = 3 };

typedef struct rho_binning {
  const rho_intake *intake;
  const rho_lattice *lattice;
  int order;
  double shift[3]; /* of the periodic image in hand, along the working axes */
  int64_t side[3], counts[3];
} rho_binning;

RHO_INLINE int64_t rho_bin_count(const rho_binning *binning) {
  return binning->counts[0] * binning->counts[1] * binning->counts[2];
}

/* Brings a chunk from the particles' frame into an oblique lattice's. */
typedef void rho_turning_function(const rho_lattice *lattice, rho_chunk *chunk);
RHO_DECLARE_VARIANTS(rho_turning_function, rho_turn_chunk);

/* Sets the bins of the particles in `chunk`; rho_bin_count for one that the grid does not show. */
typedef void rho_binning_function(const rho_binning *binning, const rho_chunk *chunk,
                                  uint32_t *bins);
RHO_DECLARE_VARIANTS(rho_binning_function, rho_find_bins);

/* Paints a chunk of one bin's particles on a canvas for `box`, and grows `painted` around them.
 * Meanwhile it fetches the next chunk's items of `ahead`, which would otherwise keep it waiting. */
typedef void rho_bin_painting_function(const rho_binning *binning, const rho_chunk *chunk,
                                       const rho_array *ahead, const uint32_t *next_picks,
                                       const rho_box *box, const rho_canvas *canvas,
                                       rho_box *painted);
RHO_DECLARE_VARIANTS(rho_bin_painting_function, rho_paint_splines);

/* One bin's particles for a device, which overwrites the canvas. */
typedef struct rho_spline_batch {
  const rho_binning *binning;
  const rho_box *box;
  const rho_canvas *canvas;
  int64_t count;
  const double *columns; /* [3 + channels][count]: the positions, then the amounts */
} rho_spline_batch;

#endif
