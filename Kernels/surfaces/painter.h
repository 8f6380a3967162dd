/* Painting triangles' Gaussians on a grid.
 *
 * All happens in whitened space, where the kernel is the standard Gaussian and the grid is a
 * sheared lattice. The fast path spreads quadrature points with a narrow Gaussian on a lattice of
 * its own, a bin at a time, and smooths each bin onto the grid with the rest of the kernel. Its
 * cost for a point does not depend on sigma, and both steps are linear, so the result does not
 * depend on who paints which triangle. */
#ifndef RHO_SURFACES_PAINTER_H
#define RHO_SURFACES_PAINTER_H

#include "core/sink.h"
#include "core/sort.h"
#include "core/variants.h"
#include "surfaces/rules.h"

enum { RHO_BIN_SIDE = 40, RHO_WIDEST_SPREAD = 16, RHO_SHEET_SIDE = 128, RHO_MOST_TAPS = 24 };
enum { RHO_TILE_LENGTH = 64, RHO_TILE_SIDE = 32 };

typedef struct rho_painter {
  rho_context *context;
  double whiten[3][3];  /* upper triangular, as are the next two */
  double steps[3][3];   /* from grid indices to whitened space */
  double indices[3][3]; /* and back */
  rho_box grid;
  double scale; /* from a density in whitened space to one in the user's */
  double reach; /* of the whole kernel */
  bool is_exact;
  /* The fast path; the last four are in steps of its lattice. */
  double steps_per_sigma;
  int width;
  double narrow_sigma, rest_sigma, rest_reach;
  rho_rules rules;
} rho_painter;

/* Makes a painter for a covariance, given as the upper triangular U of U U^T. */
rho_status rho_painter_open(rho_context *context, const double factor[3][3], const rho_field *field,
                            double tolerance, rho_painter **painter);

/* Whitens triangles, whose coordinates are measured from `offset` off the grid's origin. */
void rho_whiten(const rho_painter *painter, const double offset[3], rho_triangle *triangles,
                int64_t count);

/* The grid points that a triangle may reach. */
RHO_INLINE rho_box rho_painter_box(const rho_painter *painter, const rho_triangle *triangle) {
  rho_box box;
  for (int axis = 0; axis < 3; axis++) {
    const double *row = painter->indices[axis], margin = painter->reach * sqrt(rho_dot(row, row));
    const double a = rho_dot(row, triangle->corners[0]), b = rho_dot(row, triangle->corners[1]),
                 c = rho_dot(row, triangle->corners[2]);
    box.low[axis] = rho_ceil_index(rho_min(a, rho_min(b, c)) - margin);
    box.high[axis] = rho_floor_index(rho_max(a, rho_max(b, c)) + margin) + 1;
  }
  return rho_box_overlap(&box, &painter->grid);
}

/* Triangles sorted into tasks: bins of the fast path, and tiles of the grid for the closed form. */
typedef struct rho_strokes {
  const rho_triangle *triangles;
  int64_t count;
  RHO_LIST(rho_triangle) pieces; /* of those too long for a rule; numbered after the others */
  rho_entries entries;
  rho_indices tasks; /* where each one's entries start */
} rho_strokes;

/* Reuses the memory of `strokes`, which is zeroed at first. Safe on any thread. */
rho_status rho_plan_strokes(const rho_painter *painter, const rho_triangle *triangles,
                            int64_t count, rho_strokes *strokes);

RHO_INLINE const rho_triangle *rho_stroke(const rho_strokes *strokes, int64_t entry) {
  const int64_t i = strokes->entries.items[entry].value;
  return i < strokes->count ? &strokes->triangles[i] : &strokes->pieces.items[i - strokes->count];
}

/* Gives the lattice points of a task's bin, or the grid points of its tile. Returns which. */
bool rho_task_is_tile(const rho_painter *painter, const rho_strokes *strokes, int64_t task,
                      rho_box *box);

/* One thread's working memory, and where its paint goes. */
typedef struct rho_easel {
  rho_status (*receive)(void *receiver, const rho_canvas *canvas, const rho_box *box);
  void *receiver;
  rho_canvas bin;
  double *tile, *plane, *taps;
} rho_easel;

/* Gives a zeroed easel its memory. */
rho_status rho_easel_open(const rho_painter *painter, rho_easel *easel);

rho_status rho_paint_task(const rho_painter *painter, const rho_strokes *strokes, int64_t task,
                          rho_easel *easel);

/* Paints whitened triangles on all threads, as the present stage. */
rho_status rho_paint_triangles(const rho_painter *painter, const rho_triangle *triangles,
                               int64_t count, rho_sink *sink);

typedef rho_status rho_stroke_function(const rho_painter *painter, const rho_strokes *strokes,
                                       int64_t task, const rho_box *box, rho_easel *easel);
RHO_DECLARE_VARIANTS(rho_stroke_function, rho_paint_tile);
RHO_DECLARE_VARIANTS(rho_stroke_function, rho_paint_bin);

/* Hands on what `bin`, a canvas for the lattice points `painted`, adds to the grid. */
typedef rho_status rho_smoothing_function(const rho_painter *painter, const rho_canvas *bin,
                                          const rho_box *painted, rho_easel *easel);
RHO_DECLARE_VARIANTS(rho_smoothing_function, rho_smooth_bin);

/* The first lattice point that a point at `x` is spread on. */
RHO_INLINE double rho_spread_start(const rho_painter *painter, double x) {
  return floor(x * painter->steps_per_sigma + (1 - 0.5 * painter->width));
}

/* The same for all points within `bounds`, with slack for their rounding. */
RHO_INLINE rho_box rho_spread_starts(const rho_painter *painter, const rho_bounds *bounds) {
  rho_box starts;
  for (int axis = 0; axis < 3; axis++) {
    starts.low[axis] = (int64_t)rho_spread_start(painter, bounds->low[axis] - 1e-6);
    starts.high[axis] = (int64_t)rho_spread_start(painter, bounds->high[axis] + 1e-6) + 1;
  }
  return starts;
}

#endif
