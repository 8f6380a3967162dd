/* Smooths a bin onto the grid a plane at a time: along z, then y, then x. */
#include "surfaces/smoothing.h"

enum { LONGEST_ROW = RHO_BIN_SIDE + RHO_WIDEST_SPREAD + 8, BLOCKS = RHO_SHEET_SIDE / RHO_LANES };

typedef struct smoothing {
  const rho_painter *painter;
  const rho_box *painted;
  rho_easel *easel;
  double norm;
  /* The weights along x are in easel->taps, for the row that starts and ends here: */
  double row_start;
  int64_t row_length;
  rho_taps blocks[BLOCKS];
} smoothing;

static rho_taps weigh_taps(const smoothing *job, int axis, double place, double *weights) {
  const rho_taps taps = rho_taps_for(job->painter, job->painted, axis, place, place);
  for (int64_t i = taps.first; i < taps.end; i += RHO_LANES)
    rho_store(weights + (i - taps.first),
              rho_smoothing_weight(job->painter, job->norm,
                                   rho_ramp() + ((double)(job->painted->low[axis] + i) - place)));
  return taps;
}

/* Returns whether any of the sums is above zero. */
RHO_INLINE bool sum_rows(const double *from, int64_t stride, rho_taps taps, const double *weights,
                         int64_t length, double *to) {
  rho_vector all = rho_splat(0);
  for (int64_t x = 0; x < length; x += RHO_LANES) {
    rho_vector sum = rho_splat(0);
    for (int64_t i = taps.first; i < taps.end; i++)
      sum = rho_fma(rho_load(from + i * stride + x), rho_splat(weights[i - taps.first]), sum);
    rho_store(to + x, sum);
    all += sum;
  }
  return rho_less(rho_splat(0), all);
}

/* Each vector of grid points gets a vector of weights for every lattice point that reaches it. */
static void weigh_row(smoothing *job, double start, int64_t length) {
  const rho_painter *painter = job->painter;
  const double step = rho_lattice_place_of(painter, 0, 1, 0, 0);
  double *weights = job->easel->taps;
  job->row_start = start;
  job->row_length = length;
  for (int64_t x = 0; x < length; x += RHO_LANES) {
    const rho_vector places = start + (rho_ramp() + (double)x) * step;
    const rho_taps taps = job->blocks[x / RHO_LANES] =
        rho_taps_for(painter, job->painted, 0, places[0], places[RHO_LANES - 1]);
    for (int64_t i = taps.first; i < taps.end; i++, weights += RHO_LANES)
      rho_store(weights, rho_smoothing_weight(painter, job->norm,
                                              places - (double)(job->painted->low[0] + i)));
  }
}

static void smooth_row(smoothing *job, const rho_box *sheet, int64_t y, double *to) {
  double weights_y[RHO_MOST_TAPS], row[LONGEST_ROW];
  const int64_t length = rho_box_size(sheet, 0), z = sheet->low[2];
  const rho_taps taps =
      weigh_taps(job, 1, rho_lattice_place_of(job->painter, 1, 0, y, z), weights_y);
  if (!sum_rows(job->easel->plane, job->easel->bin.row, taps, weights_y,
                rho_box_size(job->painted, 0), row)) {
    memset(to, 0, (size_t)length * sizeof *to);
    return;
  }
  const double start = rho_lattice_place_of(job->painter, 0, sheet->low[0], y, z);
  if (start != job->row_start || length != job->row_length)
    weigh_row(job, start, length);
  const double *weights = job->easel->taps;
  for (int64_t x = 0; x < length; x += RHO_LANES) {
    const rho_taps block = job->blocks[x / RHO_LANES];
    rho_vector sum = rho_splat(0);
    for (int64_t i = block.first; i < block.end; i++, weights += RHO_LANES)
      sum = rho_fma(rho_load(weights), rho_splat(row[i]), sum);
    rho_store(to + x, sum);
  }
}

rho_status RHO_VARIANT(rho_smooth_bin)(const rho_painter *painter, const rho_canvas *bin,
                                       const rho_box *painted, rho_easel *easel) {
  static const int64_t most[3] = {RHO_SHEET_SIDE, RHO_SHEET_SIDE, 1};
  smoothing job = {painter, painted, easel, rho_smoothing_norm(painter)};
  rho_box all = {0};
  rho_find_reached(painter, painted, 2, &all);
  for (int64_t z = all.low[2]; z < all.high[2]; z++) {
    rho_box plane = {{0, 0, z}, {0, 0, z + 1}};
    rho_find_reached(painter, painted, 1, &plane);
    rho_find_reached(painter, painted, 0, &plane);
    double weights[RHO_MOST_TAPS];
    const rho_taps taps = weigh_taps(&job, 2, rho_lattice_place_of(painter, 2, 0, 0, z), weights);
    for (int64_t y = 0; y < rho_box_size(painted, 1); y++)
      sum_rows(rho_canvas_row(bin, y, 0), bin->plane, taps, weights, rho_box_size(painted, 0),
               easel->plane + y * easel->bin.row);
    for (rho_box sheet = {0}; rho_box_next_piece(&plane, most, &sheet);) {
      const rho_canvas canvas = {easel->tile, rho_whole_vectors(rho_box_size(&sheet, 0))};
      for (int64_t y = sheet.low[1]; y < sheet.high[1]; y++)
        smooth_row(&job, &sheet, y, rho_canvas_row(&canvas, y - sheet.low[1], 0));
      RHO_TRY(easel->receive(easel->receiver, &canvas, &sheet));
      RHO_TRY(rho_poll(painter->context));
    }
  }
  return RHO_OK;
}
