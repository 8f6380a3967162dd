/* Smooths a bin onto the grid a plane at a time: along z, then y, then x. */
#include "base/invariants.h"
#include "base/tasks.h"
#include "ensembles/integrals/smoothing.h"

#include <assert.h>

enum { LONGEST_ROW = 64, AT_ONCE = 16 / RHO_LANES, BLOCKS = RHO_SHEET_SIDE / RHO_LANES };
static_assert(RHO_BIN_SIDE + RHO_WIDEST_SPREAD < LONGEST_ROW, "a row has a bit for each point");

/* A vector of grid points, with a vector of weights for each lattice point that reaches it. */
typedef struct block {
  int64_t first;
  uint64_t bits;
  const double *weights;
} block;

/* The weights along y of a row, which serve every plane unless the grid is sheared. */
typedef struct line {
  double place, weights[RHO_MOST_TAPS];
  rho_taps taps;
} line;

typedef struct smoothing {
  const rho_integrator *integrator;
  const rho_box *touched;
  rho_integration_workspace *workspace;
  double norm;
  /* The weights along x are in workspace->taps, for the row that starts and ends here: */
  double row_start;
  int64_t row_length;
  block blocks[BLOCKS];
  line lines[RHO_SHEET_SIDE];
} smoothing;

static rho_taps weigh_taps(const smoothing *job, int axis, double place, double *weights) {
  const rho_taps taps = rho_taps_for(job->integrator, job->touched, axis, place, place);
  RHO_ASSERT(rho_whole_vectors(taps.end - taps.first) <= RHO_MOST_TAPS);
  for (int64_t i = taps.first; i < taps.end; i += RHO_LANES)
    rho_store(weights + (i - taps.first),
              rho_smoothing_weight(job->integrator, job->norm,
                                   rho_ramp() + ((double)(job->touched->low[axis] + i) - place)));
  return taps;
}

/* Returns a bit for each sum that is above zero. It works on several vectors at once, and so
 * reads and writes past the end of a row. */
RHO_INLINE uint64_t sum_rows(const double *from, int64_t stride, rho_taps taps,
                             const double *weights, int64_t length, double *to) {
  uint64_t filled = 0;
  for (int64_t x = 0; x < length; x += AT_ONCE * RHO_LANES) {
    rho_vector sums[AT_ONCE] = {0};
    for (int64_t i = taps.first; i < taps.end; i++)
      for (int k = 0; k < AT_ONCE; k++)
        sums[k] = rho_fma(rho_load(from + i * stride + x + k * RHO_LANES),
                          rho_splat(weights[i - taps.first]), sums[k]);
    for (int k = 0; k < AT_ONCE; k++) {
      rho_store(to + x + k * RHO_LANES, sums[k]);
      filled |= (uint64_t)rho_less(rho_splat(0), sums[k]) << (x + k * RHO_LANES);
    }
  }
  return filled & ((UINT64_C(1) << length) - 1);
}

static void weigh_row(smoothing *job, double start, int64_t length) {
  const rho_integrator *integrator = job->integrator;
  const double step = rho_lattice_place_of(integrator, 0, 1, 0, 0);
  double *weights = job->workspace->taps;
  job->row_start = start;
  job->row_length = length;
  for (int64_t x = 0; x < length; x += RHO_LANES) {
    const rho_vector places = start + (rho_ramp() + (double)x) * step;
    const rho_taps taps =
        rho_taps_for(integrator, job->touched, 0, places[0], places[RHO_LANES - 1]);
    job->blocks[x / RHO_LANES] = (block){taps.first, 0, weights};
    for (int64_t i = taps.first; i < taps.end; i++, weights += RHO_LANES) {
      job->blocks[x / RHO_LANES].bits |= UINT64_C(1) << i;
      rho_store(weights, rho_smoothing_weight(integrator, job->norm,
                                              places - (double)(job->touched->low[0] + i)));
    }
  }
}

static void smooth_row(smoothing *job, const rho_box *sheet, int64_t y, double *to) {
  double row[LONGEST_ROW];
  const int64_t length = rho_box_size(sheet, 0), z = sheet->low[2];
  const double place = rho_lattice_place_of(job->integrator, 1, 0, y, z);
  line *known = &job->lines[y % RHO_SHEET_SIDE];
  if (known->place != place) {
    known->place = place;
    known->taps = weigh_taps(job, 1, place, known->weights);
  }
  const uint64_t filled = sum_rows(job->workspace->plane, job->workspace->bin.row, known->taps,
                                   known->weights, rho_box_size(job->touched, 0), row);
  if (!filled) {
    memset(to, 0, (size_t)length * sizeof *to);
    return;
  }
  const double start = rho_lattice_place_of(job->integrator, 0, sheet->low[0], y, z);
  if (start != job->row_start || length != job->row_length)
    weigh_row(job, start, length);
  for (int64_t x = 0; x < length; x += RHO_LANES) {
    const block *own = &job->blocks[x / RHO_LANES];
    const double *weights = own->weights, *values = row + own->first;
    rho_vector even = rho_splat(0), odd = even;
    int64_t left = own->bits & filled ? __builtin_popcountll(own->bits) : 0;
    for (; left > 1; left -= 2, values += 2, weights += 2 * RHO_LANES) {
      even = rho_fma(rho_load(weights), rho_splat(values[0]), even);
      odd = rho_fma(rho_load(weights + RHO_LANES), rho_splat(values[1]), odd);
    }
    rho_store(to + x,
              left ? rho_fma(rho_load(weights), rho_splat(values[0]), even + odd) : even + odd);
  }
}

rho_status RHO_VARIANT(rho_smooth_bin)(const rho_integrator *integrator, const rho_view *bin,
                                       const rho_box *touched,
                                       rho_integration_workspace *workspace) {
  static const int64_t most[3] = {RHO_SHEET_SIDE, RHO_SHEET_SIDE, 1};
  smoothing job = {integrator, touched, workspace, rho_smoothing_norm(integrator)};
  for (int i = 0; i < RHO_SHEET_SIDE; i++)
    job.lines[i].place = NAN;
  rho_box all = {0};
  rho_find_reached(integrator, touched, 2, &all);
  for (int64_t z = all.low[2]; z < all.high[2]; z++) {
    rho_box plane = {{0, 0, z}, {0, 0, z + 1}};
    rho_find_reached(integrator, touched, 1, &plane);
    rho_find_reached(integrator, touched, 0, &plane);
    double weights[RHO_MOST_TAPS];
    const rho_taps taps =
        weigh_taps(&job, 2, rho_lattice_place_of(integrator, 2, 0, 0, z), weights);
    for (int64_t y = 0; y < rho_box_size(touched, 1); y++)
      sum_rows(rho_view_row(bin, y, 0), bin->plane, taps, weights, rho_box_size(touched, 0),
               workspace->plane + y * workspace->bin.row);
    for (rho_box sheet = {0}; rho_box_next_piece(&plane, most, &sheet);) {
      const rho_view view = {workspace->tile, rho_whole_vectors(rho_box_size(&sheet, 0))};
      for (int64_t y = sheet.low[1]; y < sheet.high[1]; y++)
        smooth_row(&job, &sheet, y, rho_view_row(&view, y - sheet.low[1], 0));
      RHO_TRY(workspace->receive(workspace->receiver, &view, &sheet));
      RHO_TRY(rho_poll(integrator->context));
    }
  }
  return RHO_OK;
}
