#include "particles/bins.h"

#include "core/simd.h"
#include "particles/shapes.h"

typedef double quad __attribute__((vector_size(32), aligned(8)));
typedef double pair __attribute__((vector_size(16), aligned(8)));
typedef int32_t narrow __attribute__((vector_size(4 * RHO_LANES), aligned(4)));

/* Gives the first point of each window, brought into the period that starts at the bins' start,
 * and returns how far past it the spline starts. */
RHO_INLINE rho_vector locate(const rho_binning *binning, int order, int axis, const double *x,
                             rho_vector *first) {
  const rho_lattice *lattice = binning->lattice;
  const rho_vector offset =
      rho_load(x) + (double)binning->image[axis] * lattice->period[axis] - lattice->origin[axis];
  /* NGP rounds exact halves up, which only a division keeps exact. */
  const rho_vector start =
      (order == 1 ? offset / lattice->spacing[axis] : offset * (1 / lattice->spacing[axis])) +
      RHO_SPLINE_START(order);
  const rho_vector whole = *first = rho_vfloor(start);
  const double repeat = (double)lattice->repeat[axis];
  if (repeat > 0)
    *first -= rho_vfloor((whole + (RHO_BIN_MARGIN + 0.5)) * (1 / repeat)) * repeat;
  return start - whole;
}

void RHO_VARIANT(rho_find_bins)(const rho_binning *given, const rho_chunk *chunk, uint32_t *bins) {
  const rho_lattice lattice = *given->lattice; /* local copies stay in registers */
  rho_binning binning = *given;
  binning.lattice = &lattice;
  const rho_vector none = rho_splat((double)rho_bin_count(&binning));
  for (int i = 0; i < chunk->count; i += RHO_LANES) {
    rho_vector bin = rho_splat(0);
#pragma GCC unroll 3
    for (int axis = 2; axis >= 0; axis--) {
      if (axis == 2 && lattice.collapsed[2])
        continue;
      rho_vector first;
      locate(&binning, binning.order, axis, chunk->x[axis] + i, &first);
      const rho_vector place =
          rho_vfloor((first + (double)RHO_BIN_MARGIN) * (1 / (double)binning.side[axis]));
      const rho_vector inside = rho_if_less(place, rho_splat(0), none, place);
      bin = bin * (double)binning.counts[axis] +
            rho_if_less(first, rho_splat((double)lattice.size[axis]), inside, none);
    }
    *(narrow *)(bins + i) = __builtin_convertvector(rho_vmin(bin, none), narrow);
  }
}

/* Where a window leaves the domain, the points that remain share its weight. */
RHO_INLINE void keep_in_domain(const rho_box *domain, int order, int axis, rho_vector first,
                               rho_vector weights[4]) {
  const rho_vector low = rho_splat((double)domain->low[axis]),
                   high = rho_splat((double)domain->high[axis]), zero = rho_splat(0);
  if (!(rho_less(first, low) | rho_less(high, first + (double)order)))
    return;
  rho_vector sum = rho_splat(1e-300);
  for (int k = 0; k < order; k++)
    sum += weights[k] = rho_if_less(first + (double)k, low, zero,
                                    rho_where_less(first + (double)k, high, weights[k]));
  for (int k = 0; k < order; k++)
    weights[k] /= sum;
}

/* The weight that a projection sees, counting a depth once for each copy of it on the grid. */
RHO_INLINE rho_vector visible_weight(const rho_lattice *lattice, int order, rho_vector first,
                                     const rho_vector weights[4]) {
  const double size = (double)lattice->size[2], repeat = (double)lattice->repeat[2];
  rho_vector sum = rho_splat(0);
  for (int k = 0; k < order; k++) {
    const rho_vector depth = first + (double)k;
    sum += repeat > 0 ? weights[k] * (rho_vfloor((size - 0.5 - depth) * (1 / repeat)) -
                                      rho_vfloor((-0.5 - depth) * (1 / repeat)))
                      : rho_where_less(rho_splat(-1), depth,
                                       rho_where_less(depth, rho_splat(size), weights[k]));
  }
  return sum;
}

typedef struct windows {
  double weights[3][4][RHO_CHUNK];
  int32_t offsets[RHO_CHUNK];
} windows;

RHO_INLINE void find_windows(const rho_binning *given, int order, const rho_chunk *chunk,
                             const rho_box *box, const rho_canvas *canvas, rho_box *painted,
                             windows *found) {
  const rho_lattice lattice = *given->lattice;
  rho_binning binning = *given;
  binning.lattice = &lattice;
  const double strides[3] = {1, (double)canvas->row, (double)canvas->plane};
  double offsets[RHO_CHUNK];
  for (int axis = 0; axis < 3; axis++) {
    const bool is_depth = axis == 2 && lattice.collapsed[2];
    const double low = (double)box->low[axis];
    rho_vector least = rho_splat(INFINITY), most = -least;
    for (int i = 0; i < chunk->count; i += RHO_LANES) {
      rho_vector first, weights[4];
      const rho_vector past = locate(&binning, order, axis, chunk->x[axis] + i, &first);
      RHO_SPLINE_WEIGHTS(order, past, weights);
      keep_in_domain(&lattice.domain, order, axis, first, weights);
      if (is_depth) {
        weights[0] = visible_weight(&lattice, order, first, weights);
        first = rho_splat(low);
      }
      for (int k = 0; k < order; k++)
        rho_store(found->weights[axis][k] + i, weights[k]);
      rho_store(offsets + i,
                (axis ? rho_load(offsets + i) : rho_splat(0)) + (first - low) * strides[axis]);
      least = rho_vmin(least, first);
      most = rho_vmax(most, first);
    }
    painted->low[axis] = rho_min_index(painted->low[axis], (int64_t)rho_lane_min(least));
    painted->high[axis] =
        rho_max_index(painted->high[axis], (int64_t)rho_lane_max(most) + (is_depth ? 1 : order));
  }
  for (int i = 0; i < chunk->count; i += RHO_LANES)
    *(narrow *)(found->offsets + i) = __builtin_convertvector(rho_load(offsets + i), narrow);
}

RHO_INLINE void paint_masses(int order, int depth, const windows *found, const rho_chunk *chunk,
                             rho_canvas canvas) {
  const double(*w)[4][RHO_CHUNK] = found->weights;
  for (int i = 0; i < chunk->count; i++) {
    const pair two = (pair){w[0][0][i], order > 1 ? w[0][1][i] : 0} * chunk->mass[i];
    const quad four = (quad){w[0][0][i], order > 1 ? w[0][1][i] : 0, order > 2 ? w[0][2][i] : 0,
                             order > 3 ? w[0][3][i] : 0} *
                      chunk->mass[i];
    double *corner = canvas.values + found->offsets[i], across[4];
    for (int y = 0; y < order; y++)
      across[y] = w[1][y][i];
    for (int z = 0; z < depth; z++) {
      const double along = w[2][z][i];
      for (int y = 0; y < order; y++) {
        double *row = corner + y * canvas.row + z * canvas.plane;
        if (order <= 2)
          *(pair *)row += two * along * across[y];
        else
          *(quad *)row += four * along * across[y];
      }
    }
  }
}

/* Point by point, so that a value that is not finite stays off the points without weight. */
static void paint_values(const rho_binning *binning, int channel, const windows *found,
                         const rho_chunk *chunk, const rho_canvas *canvas) {
  const rho_box window = {
      {0}, {binning->order, binning->order, binning->lattice->collapsed[2] ? 1 : binning->order}};
  for (int i = 0; i < chunk->count; i++) {
    const double amount =
        rho_particle_amount(&binning->intake->particles, chunk->id[i], chunk->mass[i], channel);
    RHO_FOR_POINTS(at, window) {
      const double weight =
          found->weights[0][at[0]][i] * found->weights[1][at[1]][i] * found->weights[2][at[2]][i];
      rho_canvas_row(canvas, at[1], at[2])[channel * canvas->channel + found->offsets[i] + at[0]] +=
          weight > 0 ? weight * amount : 0;
    }
  }
}

RHO_INLINE void paint(const rho_binning *binning, int order, const rho_chunk *chunk,
                      const rho_box *box, const rho_canvas *canvas, rho_box *painted) {
  windows found;
  find_windows(binning, order, chunk, box, canvas, painted, &found);
  if (binning->lattice->collapsed[2])
    paint_masses(order, 1, &found, chunk, *canvas);
  else
    paint_masses(order, order, &found, chunk, *canvas);
  for (int channel = 1; channel < binning->intake->channels; channel++)
    paint_values(binning, channel, &found, chunk, canvas);
}

void RHO_VARIANT(rho_paint_splines)(const rho_binning *binning, const rho_chunk *chunk,
                                    const rho_box *box, const rho_canvas *canvas,
                                    rho_box *painted) {
  if (binning->order == 1)
    paint(binning, 1, chunk, box, canvas, painted);
  else if (binning->order == 2)
    paint(binning, 2, chunk, box, canvas, painted);
  else if (binning->order == 3)
    paint(binning, 3, chunk, box, canvas, painted);
  else
    paint(binning, 4, chunk, box, canvas, painted);
}
