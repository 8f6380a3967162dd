/* Integrating a Gaussian over triangles, at the points of a grid.
 *
 * All happens in whitened space, where the kernel is the standard Gaussian and the grid is a
 * sheared lattice. The fast path spreads quadrature points with a narrow Gaussian on a lattice of
 * its own, a bin at a time, and smooths each bin onto the grid with the rest of the kernel. Its
 * cost for a point does not depend on sigma, and both steps are linear, so the result does not
 * depend on who deposits which triangle. */
#ifndef RHO_ENSEMBLES_INTEGRALS_INTEGRATOR_H
#define RHO_ENSEMBLES_INTEGRALS_INTEGRATOR_H

#include "rho/grid.h"

#include "base/sort.h"
#include "base/variants.h"
#include "geometry/quadrature.h"
#include "grid/accumulator.h"

/* The spread and the taps are those of the finest tolerance. A row of a bin, with its spread, must
 * fit a mask of 64 bits, and a bin of 40 is then under 1 MB at the default tolerance. */
enum { RHO_BIN_SIDE = 40, RHO_WIDEST_SPREAD = 16, RHO_SHEET_SIDE = 128, RHO_MOST_TAPS = 24 };
/* A tile of the closed form takes 0.6 MB. */
enum { RHO_TILE_LENGTH = 64, RHO_TILE_SIDE = 32 };

typedef struct rho_integrator {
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
  rho_quadrature quadrature;
} rho_integrator;

/* Makes an integrator for a covariance, given as the upper triangular U of U U^T. */
rho_status rho_integrator_open(rho_context *context, const double factor[3][3],
                               const rho_field *field, double tolerance,
                               rho_integrator **integrator);

/* Its coordinates are measured from `offset` off the grid's origin. */
RHO_INLINE void rho_whiten_triangle(const rho_integrator *integrator, const double offset[3],
                                    rho_triangle *triangle) {
  for (int vertex = 0; vertex < 3; vertex++) {
    double *x = triangle->vertices[vertex];
    const double moved[3] = {x[0] + offset[0], x[1] + offset[1], x[2] + offset[2]};
    for (int axis = 0; axis < 3; axis++)
      x[axis] = rho_dot(integrator->whiten[axis], moved);
  }
}

void rho_whiten(const rho_integrator *integrator, const double offset[3], rho_triangle *triangles,
                int64_t count);

/* Whitens the context's kept triangles, which then stand for `twins` in a deposit. */
rho_status rho_device_whiten(const rho_integrator *integrator, const double offset[3],
                             const rho_triangle *twins, int64_t count);

/* The grid points that a triangle may reach. */
RHO_INLINE rho_box rho_integrator_box(const rho_integrator *integrator,
                                      const rho_triangle *triangle) {
  rho_box box;
  for (int axis = 0; axis < 3; axis++) {
    const double *row = integrator->indices[axis],
                 margin = integrator->reach * sqrt(rho_dot(row, row));
    const double a = rho_dot(row, triangle->vertices[0]), b = rho_dot(row, triangle->vertices[1]),
                 c = rho_dot(row, triangle->vertices[2]);
    box.low[axis] = rho_ceil_index(rho_min(a, rho_min(b, c)) - margin);
    box.high[axis] = rho_floor_index(rho_max(a, rho_max(b, c)) + margin) + 1;
  }
  return rho_box_overlap(&box, &integrator->grid);
}

/* Whether no rule of the fast path has nodes enough for a triangle with these edges. */
RHO_INLINE bool rho_is_too_long(const rho_integrator *integrator, const rho_edge_lengths *edges) {
  const rho_quadrature *rules = &integrator->quadrature;
  return edges->lengths[edges->longest] >
         (edges->lengths[0] == 0 ? &rules->even : &rules->tapered)->longest[RHO_MOST_NODES];
}

typedef RHO_LIST(rho_triangle) rho_triangle_list;

/* Triangles sorted into tasks: bins of the fast path, and tiles of the grid for the closed form. */
typedef struct rho_binned_triangles {
  const rho_triangle *triangles;
  int64_t count;
  rho_triangle_list pieces; /* of those too long for a rule; numbered after the others */
  rho_entries entries;
  rho_indices tasks; /* where each one's entries start */
} rho_binned_triangles;

/* Reuses the memory of `binned`, which is zeroed at first. Safe on any thread. */
rho_status rho_bin_triangles(const rho_integrator *integrator, const rho_triangle *triangles,
                             int64_t count, rho_binned_triangles *binned);

RHO_INLINE const rho_triangle *rho_binned_triangle(const rho_binned_triangles *binned,
                                                   int64_t entry) {
  const int64_t i = binned->entries.items[entry].value;
  return i < binned->count ? &binned->triangles[i] : &binned->pieces.items[i - binned->count];
}

/* Gives the lattice points of a task's bin, or the grid points of its tile. Returns which. */
bool rho_task_is_tile(const rho_integrator *integrator, const rho_binned_triangles *binned,
                      int64_t task, rho_box *box);

/* One thread's working memory, and where its deposit goes. */
typedef struct rho_integration_workspace {
  rho_status (*receive)(void *receiver, const rho_view *view, const rho_box *box);
  void *receiver;
  rho_view bin;
  double *tile, *plane, *taps;
} rho_integration_workspace;

/* Gives a zeroed workspace its memory. */
rho_status rho_integration_workspace_open(const rho_integrator *integrator,
                                          rho_integration_workspace *workspace);

rho_status rho_deposit_task(const rho_integrator *integrator, const rho_binned_triangles *binned,
                            int64_t task, rho_integration_workspace *workspace);

/* Deposits whitened triangles on all threads, as the present stage. */
rho_status rho_deposit_triangles(const rho_integrator *integrator, const rho_triangle *triangles,
                                 int64_t count, rho_accumulator *accumulator);

typedef rho_status rho_integration_function(const rho_integrator *integrator,
                                            const rho_binned_triangles *binned, int64_t task,
                                            const rho_box *box,
                                            rho_integration_workspace *workspace);
RHO_DECLARE_VARIANTS(rho_integration_function, rho_deposit_tile);
RHO_DECLARE_VARIANTS(rho_integration_function, rho_deposit_bin);

/* Delivers whitened triangles as the workspace says, or straight to `accumulator` if that is where
 * and is not NULL. Those too long for the fast path's rules are appended to `handed_back`. */
rho_status rho_device_deposit_triangles(const rho_integrator *integrator,
                                        const rho_triangle *triangles, int64_t count,
                                        const rho_integration_workspace *workspace,
                                        rho_accumulator *accumulator,
                                        rho_triangle_list *handed_back);

/* Passes on what `bin`, a view for the lattice points `touched`, adds to the grid. */
typedef rho_status rho_smoothing_function(const rho_integrator *integrator, const rho_view *bin,
                                          const rho_box *touched,
                                          rho_integration_workspace *workspace);
RHO_DECLARE_VARIANTS(rho_smoothing_function, rho_smooth_bin);

/* The narrow Gaussian is exp(this times the squared offset in steps). */
RHO_INLINE double rho_narrow_exponent(const rho_integrator *integrator) {
  return -0.5 / rho_square(integrator->narrow_sigma);
}

/* The first lattice point that a point at `x` is spread on. */
RHO_INLINE double rho_spread_start(const rho_integrator *integrator, double x) {
  return floor(x * integrator->steps_per_sigma + (1 - 0.5 * integrator->width));
}

/* The same for all points within `bounds`, with slack for their rounding. */
RHO_INLINE rho_box rho_spread_starts(const rho_integrator *integrator, const rho_bounds *bounds) {
  rho_box starts;
  for (int axis = 0; axis < 3; axis++) {
    starts.low[axis] = (int64_t)rho_spread_start(integrator, bounds->low[axis] - 1e-6);
    starts.high[axis] = (int64_t)rho_spread_start(integrator, bounds->high[axis] + 1e-6) + 1;
  }
  return starts;
}

#endif
