/* The lattice points at which a window is weighed, for the processor's loops and a device. */
#ifndef RHO_DENSITY_DEPOSIT_PATCH_H
#define RHO_DENSITY_DEPOSIT_PATCH_H

#include "density/deposit/window.h"
#include "grid/lattice.h"

/* A line integral through a ball or a box is taken by the midpoint rule, with this many samples
 * for each radius. The Gaussian's step at its rim then costs 0.001 (relative L1). */
enum { RHO_DEPTH_SAMPLES = 48 };
/* A slab that holds only a ball's cap is faint, but shows on a logarithmic scale. So there are at
 * least so many between its face and the rim. */
enum { RHO_CAP_SAMPLES = 24 };

/* Along each side of a window that is mostly hidden, and so is scaled by its integral. */
enum { RHO_INTEGRAL_SAMPLES = 160 };

/* Along each axis, `size` points from `first` on, `step` apart, in spacings from the particle. */
typedef struct rho_patch {
  double first[3], step[3];
  int64_t size[3];
  bool flatten; /* sum each column along the third axis */
} rho_patch;

/* Lets at most `samples` evenly spread points stand for all of the patch's along an axis. */
RHO_INLINE void rho_thin_out(rho_patch *patch, int axis, int64_t samples) {
  const double points = (double)patch->size[axis];
  patch->size[axis] = rho_min_index(patch->size[axis], samples);
  patch->step[axis] = points / (double)patch->size[axis];
  patch->first[axis] += 0.5 * (patch->step[axis] - 1);
}

/* For a `box` of a window `at` a place on the lattice. Each weight stands for step[2] layers. */
RHO_INLINE rho_patch rho_patch_of(const rho_lattice *lattice, const rho_window *window,
                                  const double at[3], const rho_box *box) {
  rho_patch patch = {{0, 0, 0}, {1, 1, 1}, {0, 0, 0}, lattice->collapsed[2]};
  for (int axis = 0; axis < 3; axis++) {
    patch.first[axis] = (double)box->low[axis] - at[axis];
    patch.size[axis] = box->high[axis] - box->low[axis];
  }
  if (!lattice->is_layered[2] || window->kind == RHO_CELL_WINDOW || patch.size[2] <= 0)
    return patch;
  const double layers = (double)patch.size[2], radius = window->reach.high[2],
               cap = radius - rho_max(patch.first[2], -patch.first[2] - layers);
  double samples = RHO_DEPTH_SAMPLES * layers / radius;
  if (window->kind == RHO_BALL_WINDOW && cap < radius)
    samples = rho_max(RHO_CAP_SAMPLES * (layers / rho_max(cap, layers)), samples);
  rho_thin_out(&patch, 2, rho_ceil_index(samples));
  return patch;
}

#endif
