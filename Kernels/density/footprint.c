#include "density/footprint.h"

#include "density/deposit/tiles.h"
#include "density/route.h"
#include "points/streaming/records.h"

/* In bytes for each particle, as measured. A ghost is in two trees and a message for a moment. */
enum { TREE = 56, LABELS = 20, DELAUNAY = 160, WIDE_BALL = 64, GHOST = 130 };
/* With fewer, nearly all the work would be on ghosts. */
enum { SMALLEST_BLOCK = 512 };
static const double TILES_SHARE = 0.1; /* A budget leaves that much unplanned. */

double rho_working_bytes(const rho_estimate *estimate) {
  const rho_input *input = estimate->input;
  const rho_box domain = rho_lattice_one_period(estimate->lattice);
  double bytes = TREE;
  if (rho_chooses_way(estimate, RHO_WAY_BY_NEAREST))
    bytes += LABELS + 8.0 * input->channels +
             4 * rho_min(2 * rho_box_volume(&domain) / (double)input->total,
                         RHO_MOST_POINTS_PER_PARTICLE);
  if (estimate->type->is_voronoi_cell && estimate->options->tessellator == RHO_QHULL)
    bytes += DELAUNAY;
  if (estimate->type->uses_smoothing_length && rho_chooses_way(estimate, RHO_WAY_PYRAMID))
    bytes += WIDE_BALL;
  return bytes;
}

/* The ghosts of a cube lie in a shell that is about as thick as the reach of its leaves. */
static double bytes_with_ghosts(const rho_estimate *estimate, double own_bytes, double count) {
  const double neighbors = estimate->type->uses_neighbors ? estimate->options->neighbors : 64,
               side = cbrt(count) + 2 * (2.5 + cbrt(0.4 * neighbors));
  return own_bytes * count + GHOST * (side * side * side - count);
}

rho_status rho_fit_tiles(const rho_estimate *estimate) {
  rho_accumulator *accumulator = estimate->accumulator;
  double budget,
      bytes = 8.0 * RHO_TILES_PER_THREAD * estimate->context->threads * accumulator->channels;
  RHO_TRY(rho_find_budget(estimate->context, &budget));
  for (int axis = 0; axis < 3; axis++)
    bytes *= (double)rho_longest_tile_side(accumulator, estimate->lattice->collapsed[2], axis);
  accumulator->has_small_tiles |= bytes > TILES_SHARE * budget;
  return RHO_OK;
}

rho_status rho_load_if_it_fits(const rho_estimate *estimate, rho_input *input) {
  rho_context *context = estimate->context;
  if (!input->streaming)
    return RHO_OK;
  double budget;
  RHO_TRY(rho_find_budget(context, &budget));
  const rho_record_layout layout = rho_layout_of(input);
  const double count = (double)input->total / context->ranks,
               own_bytes = (double)layout.size + rho_working_bytes(estimate);
  /* Ranks also hold their particles in doubles, as they send them and as they get them. */
  const double bytes = context->ranks == 1
                           ? own_bytes * count
                           : bytes_with_ghosts(estimate, own_bytes + 16.0 * layout.width, count);
  return bytes <= budget || count <= SMALLEST_BLOCK ? rho_load_input(context, input) : RHO_OK;
}

rho_status rho_find_block_capacity(const rho_estimate *estimate, double *capacity) {
  double budget;
  RHO_TRY(rho_find_budget(estimate->context, &budget));
  const double own_bytes =
      (double)rho_layout_of(estimate->input).size + rho_working_bytes(estimate);
  for (*capacity = floor(budget / own_bytes); *capacity >= SMALLEST_BLOCK;
       *capacity = floor(0.98 * *capacity))
    if (bytes_with_ghosts(estimate, own_bytes, *capacity) <= budget)
      return RHO_OK;
  return rho_refuse_budget(estimate->context, budget);
}
