/* Decides how each triangle is integrated, and lists it under the bins or tiles that it meets. */
#include "base/tasks.h"
#include "ensembles/integrals/integrator.h"

#include <string.h>

/* From this height on most of a triangle is far from its edges, where the closed form is free. */
static const double HEIGHT_FOR_CLOSED_FORM = 100;
enum { KEY_BITS = 21, KEY_ZERO = 1 << (KEY_BITS - 1), POLL_EVERY = 1 << 14 };
static const int64_t TILE[3] = {RHO_TILE_LENGTH, RHO_TILE_SIDE, RHO_TILE_SIDE};

/* Bins start a little before the grid's origin, so that the usual ones have no negative index. */
enum { BINS_BEFORE = 2 };

static uint64_t key_of(const int64_t cell[3], bool is_tile) {
  uint64_t key = is_tile;
  for (int axis = 2; axis >= 0; axis--)
    key = key << KEY_BITS | (uint64_t)(cell[axis] + KEY_ZERO + BINS_BEFORE);
  return key;
}

bool rho_task_is_tile(const rho_integrator *integrator, const rho_binned_triangles *binned,
                      int64_t task, rho_box *box) {
  uint64_t key = binned->entries.items[binned->tasks.items[task]].key;
  const bool is_tile = key >> 3 * KEY_BITS;
  for (int axis = 0; axis < 3; axis++, key >>= KEY_BITS) {
    const int64_t side = is_tile ? TILE[axis] : RHO_BIN_SIDE;
    box->low[axis] = ((int64_t)(key % (1 << KEY_BITS)) - KEY_ZERO - BINS_BEFORE) * side;
    box->high[axis] = box->low[axis] + side;
  }
  if (is_tile)
    *box = rho_box_overlap(box, &integrator->grid);
  return is_tile;
}

static rho_status list_under(rho_context *context, const rho_box *cells, bool are_tiles,
                             int64_t number, rho_binned_triangles *binned) {
  RHO_FOR_POINTS(cell, *cells)
    RHO_PUSH(context, binned->entries, (rho_entry){key_of(cell, are_tiles), number});
  return RHO_OK;
}

/* `number` is negative for a piece that is not stored yet. */
static rho_status list_in_bins(const rho_integrator *integrator, const rho_triangle *triangle,
                               int64_t number, rho_binned_triangles *binned) {
  const rho_box reached = rho_integrator_box(integrator, triangle);
  if (rho_box_is_empty(&reached))
    return RHO_OK;
  const rho_edge_lengths edges = rho_triangle_edges(triangle);
  if (rho_is_too_long(integrator, &edges)) {
    const int ends[2] = {(edges.longest + 1) % 3, (edges.longest + 2) % 3};
    for (int end = 0; end < 2; end++) {
      rho_triangle half = *triangle;
      half.mass /= 2;
      for (int axis = 0; axis < 3; axis++) {
        half.vertices[ends[end]][axis] =
            0.5 * (triangle->vertices[ends[0]][axis] + triangle->vertices[ends[1]][axis]);
        if (edges.lengths[0] == 0 && ends[end] != 0) /* A segment's end is two vertices. */
          half.vertices[3 - ends[end]][axis] = half.vertices[ends[end]][axis];
      }
      RHO_TRY(list_in_bins(integrator, &half, -1, binned));
    }
    return RHO_OK;
  }
  if (number < 0) {
    number = binned->count + binned->pieces.count;
    RHO_PUSH(integrator->context, binned->pieces, *triangle);
  }
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  rho_box bins = rho_spread_starts(integrator, &bounds);
  for (int axis = 0; axis < 3; axis++) {
    bins.low[axis] = rho_divide_down(bins.low[axis], RHO_BIN_SIDE);
    bins.high[axis] = rho_divide_down(bins.high[axis] - 1, RHO_BIN_SIDE) + 1;
  }
  return list_under(integrator->context, &bins, false, number, binned);
}

static rho_status list_in_tiles(const rho_integrator *integrator, int64_t number,
                                rho_binned_triangles *binned) {
  rho_box tiles = rho_integrator_box(integrator, &binned->triangles[number]);
  if (rho_box_is_empty(&tiles))
    return RHO_OK;
  for (int axis = 0; axis < 3; axis++) {
    tiles.low[axis] /= TILE[axis];
    tiles.high[axis] = rho_divide_up(tiles.high[axis], TILE[axis]);
  }
  return list_under(integrator->context, &tiles, true, number, binned);
}

static bool suits_closed_form(const rho_triangle *triangle) {
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  const double side = rho_bounds_longest_side(&bounds);
  return side > HEIGHT_FOR_CLOSED_FORM &&
         (side > 50 * HEIGHT_FOR_CLOSED_FORM ||
          2 * rho_triangle_area(triangle) > HEIGHT_FOR_CLOSED_FORM * side);
}

rho_status rho_bin_triangles(const rho_integrator *integrator, const rho_triangle *triangles,
                             int64_t count, rho_binned_triangles *binned) {
  binned->triangles = triangles;
  binned->count = count;
  binned->pieces.count = binned->entries.count = 0;
  RHO_RESERVE(integrator->context, binned->entries, 2 * count);
  for (int64_t i = 0; i < count; i++) {
    RHO_TRY(integrator->is_exact || suits_closed_form(&triangles[i])
                ? list_in_tiles(integrator, i, binned)
                : list_in_bins(integrator, &triangles[i], i, binned));
    if (i % POLL_EVERY == 0)
      RHO_TRY(rho_poll(integrator->context));
  }
  RHO_TRY(rho_sort(integrator->context, &binned->entries));
  return rho_find_runs(integrator->context, &binned->entries, &binned->tasks);
}
