#include "rho/tracks.h"

#include "base/call.h"
#include "base/sort.h"
#include "ensembles/longitude.h"

#include <inttypes.h>
#include <string.h>

void rho_tracks_free(rho_tracks *tracks) {
  rho_free(tracks->members);
  rho_free(tracks->starts);
  rho_free(tracks->points);
  rho_free(tracks->rows);
  *tracks = (rho_tracks){0};
}

bool rho_bounds_may_be_degrees(const double bounds[4]) {
  return rho_may_be_degrees(&(rho_bounds){{bounds[0], bounds[2]}, {bounds[1], bounds[3]}});
}

/* Keys that rise as the numbers do. */
static rho_status sort_by(rho_context *context, const rho_array *column, const char *name,
                          rho_entries *rows) {
  for (rho_entry *row = rows->items; row < rows->items + rows->count; row++) {
    const double number = rho_array_at(column, row->value) + 0.0; /* -0 becomes 0 */
    if (isnan(number))
      return RHO_REFUSE(context, "%s has no value in row %" PRId64 ".", name, row->value);
    memcpy(&row->key, &number, sizeof number);
    row->key = number < 0 ? ~row->key : row->key | 1ULL << 63;
  }
  return rho_sort(context, rows);
}

static double turns_between(double from, double to) {
  return RHO_FULL_CIRCLE * round((to - from) / RHO_FULL_CIRCLE);
}

static void unwrap(const rho_tracks *tracks) {
  double(*points)[3] = (double(*)[3])tracks->points;
  rho_bounds bounds = rho_no_bounds();
  bool crosses = false;
  for (int64_t track = 0; track < tracks->count; track++)
    for (int64_t i = tracks->starts[track]; i < tracks->starts[track + 1]; i++) {
      rho_bounds_include(&bounds, points[i]);
      crosses |= i > tracks->starts[track] && rho_jumps_in_longitude(points[i - 1], points[i]);
    }
  if (!crosses || !rho_may_be_degrees(&bounds))
    return;
  for (int64_t track = 0; track < tracks->count; track++)
    for (int64_t i = tracks->starts[track]; i < tracks->starts[track + 1]; i++)
      points[i][0] -= turns_between(points[i > tracks->starts[track] ? i - 1 : 0][0], points[i][0]);
}

static rho_status make_tracks(rho_context *context, const rho_track_table *table,
                              rho_tracks *tracks) {
  if (table->row_count < 0 ||
      (table->row_count > 0 &&
       !(table->position[0].data && table->position[1].data && table->member.data)))
    return RHO_REFUSE(context, "The table lacks x, y or the members.");
  rho_entries rows = {0};
  rho_indices runs = {0};
  for (int64_t row = 0; row < table->row_count; row++)
    RHO_PUSH(context, rows, (rho_entry){0, row});
  if (table->order.data)
    RHO_TRY(sort_by(context, &table->order, "OrderArray", &rows));
  RHO_TRY(sort_by(context, &table->member, "MemberArray", &rows));
  RHO_TRY(rho_find_runs(context, &rows, &runs));
  tracks->count = runs.count;
  RHO_NEW_RESULT(context, tracks->members, tracks->count);
  RHO_NEW_RESULT(context, tracks->starts, tracks->count + 1);
  RHO_NEW_RESULT(context, tracks->points, 3 * rows.count);
  RHO_NEW_RESULT(context, tracks->rows, rows.count);
  int64_t count = 0, repeats = 0;
  for (int64_t track = 0; track < tracks->count; tracks->starts[++track] = count) {
    tracks->members[track] = rho_array_at(&table->member, rows.items[runs.items[track]].value);
    for (int64_t i = runs.items[track]; i < runs.items[track + 1]; i++) {
      const int64_t row = tracks->rows[count] = rows.items[i].value;
      double *point = tracks->points + 3 * count;
      for (int axis = 0; axis < 3; axis++)
        point[axis] = table->position[axis].data ? rho_array_at(&table->position[axis], row) : 0;
      if (!(isfinite(point[0]) && isfinite(point[1]) && isfinite(point[2])))
        continue;
      repeats +=
          table->order.data && count > tracks->starts[track] &&
          rho_array_at(&table->order, row) == rho_array_at(&table->order, tracks->rows[count - 1]);
      count++;
    }
  }
  if (count < rows.count)
    rho_warn(context, "Left out %" PRId64 " rows whose position is not finite.",
             rows.count - count);
  if (repeats > 0)
    rho_warn(context,
             "%" PRId64 " rows repeat a value of OrderArray within their member. If the table "
             "holds several storms or forecasts, select one first.",
             repeats);
  if (table->unwraps_longitude)
    unwrap(tracks);
  return RHO_OK;
}

rho_status rho_make_tracks(rho_context *context, const rho_track_table *table, rho_tracks *tracks) {
  *tracks = (rho_tracks){0};
  rho_begin(context);
  make_tracks(context, table, tracks);
  return rho_end_with(context, tracks, sizeof *tracks);
}
