/* Decides how each triangle is integrated, and lists it under the bins or tiles that it meets. */
#include "surfaces/painter.h"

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

bool rho_task_is_tile(const rho_painter *painter, const rho_strokes *strokes, int64_t task,
                      rho_box *box) {
  uint64_t key = strokes->entries.items[strokes->tasks.items[task]].key;
  const bool is_tile = key >> 3 * KEY_BITS;
  for (int axis = 0; axis < 3; axis++, key >>= KEY_BITS) {
    const int64_t side = is_tile ? TILE[axis] : RHO_BIN_SIDE;
    box->low[axis] = ((int64_t)(key % (1 << KEY_BITS)) - KEY_ZERO - BINS_BEFORE) * side;
    box->high[axis] = box->low[axis] + side;
  }
  if (is_tile)
    *box = rho_box_overlap(box, &painter->grid);
  return is_tile;
}

static rho_status list_under(rho_context *context, const rho_box *cells, bool are_tiles,
                             int64_t number, rho_strokes *strokes) {
  RHO_FOR_POINTS(cell, *cells)
    RHO_PUSH(context, strokes->entries, (rho_entry){key_of(cell, are_tiles), number});
  return RHO_OK;
}

/* `number` is negative for a piece that is not stored yet. */
static rho_status list_in_bins(const rho_painter *painter, const rho_triangle *triangle,
                               int64_t number, rho_strokes *strokes) {
  const rho_box reached = rho_painter_box(painter, triangle);
  if (rho_box_is_empty(&reached))
    return RHO_OK;
  const rho_edges edges = rho_triangle_edges(triangle);
  if (edges.lengths[edges.longest] > painter->rules.tapered.longest[RHO_MOST_NODES]) {
    const int ends[2] = {(edges.longest + 1) % 3, (edges.longest + 2) % 3};
    for (int end = 0; end < 2; end++) {
      rho_triangle half = *triangle;
      half.mass /= 2;
      for (int axis = 0; axis < 3; axis++)
        half.corners[ends[end]][axis] =
            0.5 * (triangle->corners[ends[0]][axis] + triangle->corners[ends[1]][axis]);
      RHO_TRY(list_in_bins(painter, &half, -1, strokes));
    }
    return RHO_OK;
  }
  if (number < 0) {
    number = strokes->count + strokes->pieces.count;
    RHO_PUSH(painter->context, strokes->pieces, *triangle);
  }
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  rho_box bins = rho_spread_starts(painter, &bounds);
  for (int axis = 0; axis < 3; axis++) {
    bins.low[axis] = rho_divide_down(bins.low[axis], RHO_BIN_SIDE);
    bins.high[axis] = rho_divide_down(bins.high[axis] - 1, RHO_BIN_SIDE) + 1;
  }
  return list_under(painter->context, &bins, false, number, strokes);
}

static rho_status list_in_tiles(const rho_painter *painter, int64_t number, rho_strokes *strokes) {
  rho_box tiles = rho_painter_box(painter, &strokes->triangles[number]);
  if (rho_box_is_empty(&tiles))
    return RHO_OK;
  for (int axis = 0; axis < 3; axis++) {
    tiles.low[axis] /= TILE[axis];
    tiles.high[axis] = rho_divide_up(tiles.high[axis], TILE[axis]);
  }
  return list_under(painter->context, &tiles, true, number, strokes);
}

static bool suits_closed_form(const rho_triangle *triangle) {
  const rho_bounds bounds = rho_triangle_bounds(triangle);
  const double side = rho_bounds_longest_side(&bounds);
  return side > HEIGHT_FOR_CLOSED_FORM &&
         (side > 50 * HEIGHT_FOR_CLOSED_FORM ||
          2 * rho_triangle_area(triangle) > HEIGHT_FOR_CLOSED_FORM * side);
}

rho_status rho_plan_strokes(const rho_painter *painter, const rho_triangle *triangles,
                            int64_t count, rho_strokes *strokes) {
  strokes->triangles = triangles;
  strokes->count = count;
  strokes->pieces.count = strokes->entries.count = 0;
  RHO_RESERVE(painter->context, strokes->entries, 2 * count);
  for (int64_t i = 0; i < count; i++) {
    RHO_TRY(painter->is_exact || suits_closed_form(&triangles[i])
                ? list_in_tiles(painter, i, strokes)
                : list_in_bins(painter, &triangles[i], i, strokes));
    if (i % POLL_EVERY == 0)
      RHO_TRY(rho_poll(painter->context));
  }
  RHO_TRY(rho_sort(painter->context, &strokes->entries));
  return rho_find_runs(painter->context, &strokes->entries, &strokes->tasks);
}
