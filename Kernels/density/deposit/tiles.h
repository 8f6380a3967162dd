/* A thread's private tiles. One follows the work around, and is added to the accumulator when it
 * moves on. */
#ifndef RHO_DENSITY_DEPOSIT_TILES_H
#define RHO_DENSITY_DEPOSIT_TILES_H

#include "base/errors.h"
#include "grid/accumulator.h"

/* One for each side of a periodic box that a window can come back in on. */
enum { RHO_TILES_PER_THREAD = 8 };

typedef struct rho_tile {
  rho_view view;
  rho_box covered, touched; /* both empty while the tile is clean */
} rho_tile;

/* The longest side of a tile, and so of a stencil. A tile holds about 1.5 MB or 3 MB a channel, of
 * which only the part in use is touched, and a small one 0.6 MB. */
RHO_INLINE int64_t rho_longest_tile_side(const rho_accumulator *accumulator, bool is_image,
                                         int axis) {
  static const int64_t sides[2][2][3] = {{{72, 48, 48}, {640, 640, 1}},
                                         {{64, 32, 32}, {256, 256, 1}}};
  return sides[accumulator->has_small_tiles][is_image][axis];
}

/* Empties a tile into the accumulator and puts it around `box`. */
rho_status rho_tile_move(rho_accumulator *accumulator, rho_tile *tile, const rho_box *box);

/* Empties it for the last time, and frees it. */
rho_status rho_tile_close(rho_accumulator *accumulator, rho_tile *tile);

/* Gives a view for `box`, which lies in accumulator->whole and is no larger than a tile. */
static inline rho_status rho_tile_cover(rho_accumulator *accumulator, rho_tile *tile,
                                        const rho_box *box, rho_view *view) {
  if (!rho_box_holds(&tile->covered, box))
    RHO_TRY(rho_tile_move(accumulator, tile, box));
  rho_box_include(&tile->touched, box);
  *view = rho_view_within(&tile->view, &tile->covered, box);
  return RHO_OK;
}

#endif
