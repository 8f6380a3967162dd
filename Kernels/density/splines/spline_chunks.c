#include "density/splines/spline_windows.h"

typedef double pair __attribute__((vector_size(16), aligned(8)));

void RHO_VARIANT(rho_turn_chunk)(const rho_lattice *lattice, rho_chunk *chunk) {
  for (int i = 0; i < chunk->count; i += RHO_LANES) {
    const rho_vector x = rho_load(chunk->x[0] + i), y = rho_load(chunk->x[1] + i),
                     z = rho_load(chunk->x[2] + i);
    for (int axis = 0; axis < 3; axis++) {
      const double *along = lattice->frame[axis];
      rho_store(chunk->x[axis] + i, x * along[0] + y * along[1] + z * along[2]);
    }
  }
}

void RHO_VARIANT(rho_find_bins)(const rho_binning *given, const rho_chunk *chunk, uint32_t *bins) {
  const rho_lattice lattice = *given->lattice; /* local copies stay in registers */
  rho_binning binning = *given;
  binning.lattice = &lattice;
  const rho_vector none = rho_splat(rho_bin_count(&binning));
  for (int i = 0; i < chunk->count; i += RHO_LANES) {
    rho_vector bin = rho_splat(0);
#pragma GCC unroll 3
    for (int axis = 2; axis >= 0; axis--) {
      if (axis == 2 && lattice.collapsed[2])
        continue;
      rho_vector first;
      rho_locate_spline(&binning, binning.order, axis, chunk->x[axis] + i, &first);
      const rho_vector place =
          rho_vfloor((first + (double)RHO_BIN_MARGIN) * (1 / (double)binning.side[axis]));
      const rho_vector inside = rho_if_less(place, rho_splat(0), none, place);
      bin = bin * (double)binning.counts[axis] +
            rho_if_less(first, rho_splat((double)lattice.size[axis]), inside, none);
    }
    *(rho_narrow *)(bins + i) = __builtin_convertvector(rho_vmin(bin, none), rho_narrow);
  }
}

typedef struct windows {
  double weights[3][4][RHO_CHUNK];
  int32_t offsets[RHO_CHUNK];
} windows;

RHO_INLINE void find_windows(const rho_binning *given, int order, const rho_chunk *chunk,
                             const rho_box *box, const rho_view *view, rho_box *touched,
                             windows *found) {
  const rho_lattice lattice = *given->lattice;
  rho_binning binning = *given;
  binning.lattice = &lattice;
  const double strides[3] = {1, (double)view->row, (double)view->plane};
  double offsets[RHO_CHUNK];
  for (int axis = 0; axis < 3; axis++) {
    const bool is_depth = axis == 2 && lattice.collapsed[2];
    const double low = (double)box->low[axis];
    rho_vector least = rho_splat(INFINITY), most = -least;
    for (int i = 0; i < chunk->count; i += RHO_LANES) {
      rho_vector weights[4];
      const rho_vector first =
          rho_spline_window(&binning, order, axis, chunk->x[axis] + i, box, weights);
      for (int k = 0; k < order; k++)
        rho_store(found->weights[axis][k] + i, weights[k]);
      rho_store(offsets + i,
                (axis ? rho_load(offsets + i) : rho_splat(0)) + (first - low) * strides[axis]);
      least = rho_vmin(least, first);
      most = rho_vmax(most, first);
    }
    touched->low[axis] = rho_min_index(touched->low[axis], (int64_t)rho_lane_min(least));
    touched->high[axis] =
        rho_max_index(touched->high[axis], (int64_t)rho_lane_max(most) + (is_depth ? 1 : order));
  }
  for (int i = 0; i < chunk->count; i += RHO_LANES)
    *(rho_narrow *)(found->offsets + i) =
        __builtin_convertvector(rho_load(offsets + i), rho_narrow);
}

RHO_INLINE void deposit_masses(int order, int depth, const windows *found, const rho_chunk *chunk,
                               rho_array ahead, const uint32_t *next_picks, rho_view view) {
  const double(*w)[4][RHO_CHUNK] = found->weights;
  for (int i = 0; i < chunk->count; i++) {
    __builtin_prefetch(rho_array_address(&ahead, next_picks[i]));
    const pair two = (pair){w[0][0][i], order > 1 ? w[0][1][i] : 0} * chunk->mass[i];
    const rho_quad four = (rho_quad){w[0][0][i], order > 1 ? w[0][1][i] : 0,
                                     order > 2 ? w[0][2][i] : 0, order > 3 ? w[0][3][i] : 0} *
                          chunk->mass[i];
    double *corner = view.values + found->offsets[i], across[4];
    for (int y = 0; y < order; y++)
      across[y] = w[1][y][i];
    for (int z = 0; z < depth; z++) {
      const double along = w[2][z][i];
      for (int y = 0; y < order; y++) {
        double *row = corner + y * view.row + z * view.plane;
        if (order <= 2)
          *(pair *)row += two * along * across[y];
        else
          *(rho_quad *)row += four * along * across[y];
      }
    }
  }
}

/* Point by point, so that a value that is not finite stays off the points without weight. */
static void deposit_values(const rho_binning *binning, int channel, const windows *found,
                           const rho_chunk *chunk, const rho_view *view) {
  const rho_box window = {
      {0}, {binning->order, binning->order, binning->lattice->collapsed[2] ? 1 : binning->order}};
  for (int i = 0; i < chunk->count; i++) {
    const double amount =
        rho_particle_amount(&binning->input->particles, chunk->id[i], chunk->mass[i], channel);
    RHO_FOR_POINTS(at, window) {
      const double weight =
          found->weights[0][at[0]][i] * found->weights[1][at[1]][i] * found->weights[2][at[2]][i];
      rho_view_row(view, at[1], at[2])[channel * view->channel + found->offsets[i] + at[0]] +=
          weight > 0 ? weight * amount : 0;
    }
  }
}

RHO_INLINE void deposit(const rho_binning *binning, int order, const rho_chunk *chunk,
                        const rho_array *ahead, const uint32_t *next_picks, const rho_box *box,
                        const rho_view *view, rho_box *touched) {
  windows found;
  find_windows(binning, order, chunk, box, view, touched, &found);
  if (binning->lattice->collapsed[2])
    deposit_masses(order, 1, &found, chunk, *ahead, next_picks, *view);
  else
    deposit_masses(order, order, &found, chunk, *ahead, next_picks, *view);
  for (int channel = 1; channel < binning->input->channels; channel++)
    deposit_values(binning, channel, &found, chunk, view);
}

void RHO_VARIANT(rho_deposit_chunk)(const rho_binning *binning, const rho_chunk *chunk,
                                    const rho_array *ahead, const uint32_t *next_picks,
                                    const rho_box *box, const rho_view *view, rho_box *touched) {
  if (binning->order == 1)
    deposit(binning, 1, chunk, ahead, next_picks, box, view, touched);
  else if (binning->order == 2)
    deposit(binning, 2, chunk, ahead, next_picks, box, view, touched);
  else if (binning->order == 3)
    deposit(binning, 3, chunk, ahead, next_picks, box, view, touched);
  else
    deposit(binning, 4, chunk, ahead, next_picks, box, view, touched);
}
