/* The sink sums what threads and ranks deposit on a grid, in one or more channels.
 *
 * A thread paints on private tiles that follow its work around, and a tile is added to the sink
 * under a lock when it moves on. A rank adds straight to its own part of the result. For the
 * other ranks it keeps sparse bricks, which go at the end to all whose parts they meet. */
#ifndef RHO_CORE_SINK_H
#define RHO_CORE_SINK_H

#include "core/box.h"
#include "core/memory.h"
#include "core/ranks.h"

/* Memory to paint on: point (x, y, z) of a box, counted from its low corner, is at
 * values[x + y * row + z * plane]. A row may be overrun by a vector, if only zeros are added. */
typedef struct rho_canvas {
  double *values;
  int64_t row, plane, channel;
} rho_canvas;

RHO_INLINE double *rho_canvas_row(const rho_canvas *canvas, int64_t y, int64_t z) {
  return canvas->values + y * canvas->row + z * canvas->plane;
}

/* The canvas of a `part` of the box that `canvas` is for. */
RHO_INLINE rho_canvas rho_canvas_within(const rho_canvas *canvas, const rho_box *whole,
                                        const rho_box *part) {
  rho_canvas inner = *canvas;
  inner.values =
      rho_canvas_row(canvas, part->low[1] - whole->low[1], part->low[2] - whole->low[2]) +
      (part->low[0] - whole->low[0]);
  return inner;
}

/* Zeroes a canvas for `box`, and whatever lies between its rows. */
void rho_canvas_wipe(const rho_canvas *canvas, const rho_box *box, int channels);

typedef struct rho_tile {
  rho_canvas canvas;
  rho_box covered, painted; /* both empty while the tile is clean */
} rho_tile;

/* One for each side of a periodic box that a window can come back in on. */
enum { RHO_TILES_PER_THREAD = 8 };

typedef struct rho_sink {
  rho_context *context;
  int channels;
  rho_box whole;     /* all that can be painted on */
  bool collapsed[3]; /* the axes that are summed away */
  rho_box own;       /* after collapsing */
  rho_box unshared;  /* a part of it that no other rank owns too */
  rho_parcel owners; /* every rank's `own` */
  double **sums;     /* [channels] arrays over `own` */
  int64_t tile_size[3];
  rho_tile *tiles; /* [threads][RHO_TILES_PER_THREAD] */
  int64_t brick_size[3], brick_counts[3];
  double ***brick_rows; /* [z][y] -> [x] -> [channel][z][y][x], each made when first painted */
  int *locks;
  long double total; /* of channel 0 */
} rho_sink;

/* Collective. */
rho_status rho_sink_open(rho_context *context, const int64_t size[3], const bool collapsed[3],
                         const rho_box *own, int channels, rho_sink *sink);

/* Adds a canvas over `box`, which lies in sink->whole, from any thread. */
rho_status rho_sink_add(rho_sink *sink, const rho_canvas *canvas, const rho_box *box, bool wipe);

/* Empties a tile into the sink and puts it around `box`. */
rho_status rho_tile_move(rho_sink *sink, rho_tile *tile, const rho_box *box);

/* Gives a canvas for `box`, which lies in sink->whole and is no larger than sink->tile_size. */
static inline rho_status rho_tile_cover(rho_sink *sink, rho_tile *tile, const rho_box *box,
                                        rho_canvas *canvas) {
  if (!rho_box_holds(&tile->covered, box))
    RHO_TRY(rho_tile_move(sink, tile, box));
  rho_box_include(&tile->painted, box);
  *canvas = rho_canvas_within(&tile->canvas, &tile->covered, box);
  return RHO_OK;
}

/* Collective: completes sink->sums. `total` is channel 0 summed over the whole grid. */
rho_status rho_sink_close(rho_sink *sink, double *total);

#endif
