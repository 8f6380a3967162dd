#include "rho/tracks.h"

#include "base/call.h"
#include "base/sort.h"
#include "ensembles/longitude.h"

#include <inttypes.h>
#include <string.h>

/* In the longest of the other steps. */
static const double LEAP = 3;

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

/* Tracks go round 180 if longitudes run from -180, and otherwise round 0. */
static void unwrap(rho_context *context, const rho_tracks *tracks) {
  double(*points)[3] = (double(*)[3])tracks->points;
  rho_bounds bounds = rho_no_bounds();
  bool crosses = false;
  int64_t off_the_globe = 0;
  for (int64_t track = 0; track < tracks->count; track++)
    for (int64_t i = tracks->starts[track]; i < tracks->starts[track + 1]; i++) {
      rho_bounds_include(&bounds, points[i]);
      off_the_globe += !rho_bounds_may_be_degrees(
          (double[]){points[i][0], points[i][0], points[i][1], points[i][1]});
      crosses |= i > tracks->starts[track] && rho_jumps_in_longitude(points[i - 1], points[i]);
    }
  const double seam = bounds.low[0] < 0 ? RHO_FULL_CIRCLE / 2 : 0;
  bool straddles = rho_jumps_in_longitude(bounds.low, bounds.high);
  for (int64_t i = 0; i < tracks->starts[tracks->count]; i++)
    straddles &= fabs(remainder(points[i][0] - seam, RHO_FULL_CIRCLE)) < RHO_FULL_CIRCLE / 4;
  if (crosses && !rho_may_be_degrees(&bounds) && 10 * off_the_globe < tracks->starts[tracks->count])
    rho_warn(
        context,
        "Some tracks seem to cross the date line, but x runs from %g to %g and y from %g to %g, "
        "which cannot be longitude and latitude. So they are drawn back across the map. Remove "
        "the rows that are out of range.",
        bounds.low[0], bounds.high[0], bounds.low[1], bounds.high[1]);
  if (!(crosses || straddles) || !rho_may_be_degrees(&bounds))
    return;
  for (int64_t track = 0; track < tracks->count; track++)
    for (int64_t i = tracks->starts[track]; i < tracks->starts[track + 1]; i++)
      points[i][0] -=
          turns_between(i > tracks->starts[track] ? points[i - 1][0] : seam, points[i][0]);
}

/* What tables have for no position. ParaView's reader makes a blank cell 0. Only a latitude cannot
 * be 99. */
static bool may_be_missing(const double point[3]) {
  bool may = false;
  for (int axis = 0; axis < 2; axis++)
    for (double marker = axis == 1 ? 99 : 999; marker < 1e6; marker = 10 * marker + 9)
      may |= point[axis] == 0 || floor(fabs(point[axis])) == marker;
  return may;
}

/* In x and y, and the short way round if these are degrees. */
static double step_between(const double from[3], const double to[3]) {
  return hypot(rho_jumps_in_longitude(from, to) && fabs(to[0] - from[0]) <= RHO_FULL_CIRCLE
                   ? RHO_FULL_CIRCLE - fabs(to[0] - from[0])
                   : to[0] - from[0],
               to[1] - from[1]);
}

/* Leaves out those that are a leap away from all the other points of their track. A track that has
 * no others is left out only if it stays at one place. Returns how many. */
static int64_t drop_markers(rho_tracks *tracks) {
  double(*points)[3] = (double(*)[3])tracks->points, longest = 0;
  for (int64_t track = 0; track < tracks->count; track++)
    for (int64_t i = tracks->starts[track] + 1; i < tracks->starts[track + 1]; i++)
      if (!may_be_missing(points[i - 1]) && !may_be_missing(points[i]))
        longest = rho_max(step_between(points[i - 1], points[i]), longest);
  const int64_t given = tracks->starts[tracks->count];
  int64_t kept = 0;
  for (int64_t track = 0, first = 0; track < tracks->count && longest > 0; track++) {
    const int64_t end = tracks->starts[track + 1];
    const double *before = NULL;
    for (int64_t i = first, after = first; i < end; i++) {
      while (after < end && (after < i || may_be_missing(points[after])))
        after++;
      const bool moves = step_between(points[i], points[rho_min_index(i + 1, end - 1)]) > 0;
      /* A run of zeros may be a true one, along an axis, so each is measured from the last kept. */
      const double leap =
          rho_min(before ? step_between(before, points[i]) : INFINITY,
                  after < end ? step_between(points[after], points[i]) /
                                    (moves ? (double)rho_max_index(after - i, 1) : 1)
                              : INFINITY);
      if (may_be_missing(points[i]) && (isinf(leap) ? !moves : leap > LEAP * longest))
        continue;
      memmove(points[kept], points[i], sizeof *points);
      tracks->rows[kept] = tracks->rows[i];
      before = points[kept++];
    }
    first = end;
    tracks->starts[track + 1] = kept;
  }
  return given - tracks->starts[tracks->count];
}

/* Rows in a random order turn back at two steps of three, and a random walk at one of two. */
static bool is_zigzag(const rho_tracks *tracks) {
  const double(*points)[3] = (const double(*)[3])tracks->points;
  double turns = 0, reversals = 0;
  for (int64_t track = 0; track < tracks->count; track++)
    for (int64_t i = tracks->starts[track] + 2; i < tracks->starts[track + 1]; i++) {
      double first[3], second[3];
      rho_subtract(points[i - 1], points[i - 2], first);
      rho_subtract(points[i], points[i - 1], second);
      turns++;
      reversals += rho_dot(first, second) < 0;
    }
  return reversals > 0.5 * turns + sqrt(turns);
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
  const int64_t markers = drop_markers(tracks);
  if (markers > 0)
    rho_warn(context,
             "Left out %" PRId64 " rows that lie far from their track, at a coordinate of 0 or "
             "like -999. They are taken for blank cells.",
             markers);
  if (table->unwraps_longitude)
    unwrap(context, tracks);
  if (!table->order.data && is_zigzag(tracks))
    rho_warn(context, "The tracks turn back at most of their steps. If the rows are not in the "
                      "order of time, give OrderArray.");
  return RHO_OK;
}

rho_status rho_make_tracks(rho_context *context, const rho_track_table *table, rho_tracks *tracks) {
  *tracks = (rho_tracks){0};
  rho_begin(context);
  make_tracks(context, table, tracks);
  return rho_end_with(context, tracks, sizeof *tracks);
}
