/* Each piece sends the later pieces of its mesh, or all others, those of its points that lie in
 * their bounds. */
#include "rho/particles.h"

#include "base/call.h"
#include "base/sort.h"
#include "base/tasks.h"
#include "parallel/send_queue.h"
#include "spatial/search.h"

#include <float.h>

/* Two pieces may each compute a point, with a rounding error or two of its coordinates' size.
 * Points farther apart than LARGEST_GAP of the mesh's width are never one. */
static const double FLOAT_GAP = 2 * FLT_EPSILON, DOUBLE_GAP = 1e-13, LARGEST_GAP = 1e-6;

/* What every rank knows of each piece. */
typedef struct piece_summary {
  int64_t mesh, rank, index;
  rho_bounds bounds;
  bool has_floats;
} piece_summary;

typedef struct sent_point {
  int64_t piece;
  double x[3];
} sent_point;

/* Returns false for a point that does not count. */
static bool read_point(const rho_mesh_piece *piece, int64_t i, double x[3]) {
  for (int axis = 0; axis < 3; axis++)
    x[axis] = rho_array_at(&piece->position[axis], i);
  return !piece->ignored[i] && isfinite(x[0] + x[1] + x[2]);
}

static bool are_near(const rho_bounds *a, const rho_bounds *b, double gap) {
  bool is_near = true;
  for (int axis = 0; axis < 3; axis++)
    is_near &= (a->low[axis] <= b->high[axis] + gap) & (b->low[axis] <= a->high[axis] + gap);
  return is_near;
}

static double gap_of(const rho_message_buffer *summaries, int64_t mesh) {
  const piece_summary *all = summaries->items;
  rho_bounds bounds = rho_no_bounds();
  bool has_floats = false;
  for (int64_t i = 0; i < summaries->count; i++)
    if (all[i].mesh == mesh) {
      rho_bounds_join(&bounds, &all[i].bounds);
      has_floats |= all[i].has_floats;
    }
  double farthest = 0;
  for (int axis = 0; axis < 3; axis++)
    farthest = rho_max(rho_max(-bounds.low[axis], bounds.high[axis]), farthest);
  return rho_min((has_floats ? FLOAT_GAP : DOUBLE_GAP) * farthest,
                 LARGEST_GAP * rho_bounds_longest_side(&bounds));
}

static rho_status summarise(rho_context *context, const rho_mesh_piece *pieces, int64_t count,
                            rho_message_buffer *summaries) {
  piece_summary *own;
  RHO_NEW(context, own, count);
  for (int64_t p = 0; p < count; p++) {
    const rho_mesh_piece *piece = &pieces[p];
    if (piece->count < 0 ||
        (piece->count > 0 && !(piece->ignored && piece->position[0].data &&
                               piece->position[1].data && piece->position[2].data)))
      return RHO_REFUSE(context, "A piece lacks its positions or its flags.");
    own[p] = (piece_summary){piece->mesh, context->rank, p, rho_no_bounds(),
                             piece->position[0].type == RHO_FLOAT};
    double x[3];
    for (int64_t i = 0; i < piece->count; i++)
      if (read_point(piece, i, x))
        rho_bounds_include(&own[p].bounds, x);
  }
  return rho_gather(context, sizeof *own, own, count, summaries);
}

/* `place` is the piece's among the summaries. */
static rho_status pack_points(rho_context *context, const rho_mesh_piece *piece,
                              const rho_message_buffer *summaries, int64_t place, bool to_all,
                              rho_send_queue *queue) {
  const piece_summary *all = summaries->items;
  const double gap = gap_of(summaries, piece->mesh);
  for (int64_t other = to_all ? 0 : place + 1; other < summaries->count; other++) {
    if (other == place || all[other].mesh != piece->mesh ||
        !are_near(&all[place].bounds, &all[other].bounds, gap))
      continue;
    RHO_TRY(rho_poll(context));
    for (int64_t i = 0; i < piece->count; i++) {
      sent_point point = {all[other].index};
      if (!read_point(piece, i, point.x))
        continue;
      const rho_bounds spot = rho_bounds_around(point.x, 0);
      if (are_near(&spot, &all[other].bounds, gap))
        RHO_TRY(rho_pack_copy(context, queue, (int)all[other].rank, &point));
    }
  }
  return RHO_OK;
}

/* Takes over the points of `others`. */
static rho_status mark_points(rho_context *context, const rho_mesh_piece *piece,
                              const rho_points *others, double gap, rho_search *search) {
  rho_tree tree;
  RHO_TRY(rho_tree_build(context, others, &tree));
  rho_search_function *find_nearest = RHO_SELECT(context, rho_search_nearest);
  for (int64_t i = 0; i < piece->count; i++) {
    double x[3];
    if (!read_point(piece, i, x))
      continue;
    find_nearest(&(rho_space){{&tree}}, x, gap * gap + DBL_MIN, search);
    piece->ignored[i] = search->count > 0;
  }
  rho_tree_release(context, &tree);
  return rho_poll(context);
}

static rho_status ignore_shared(rho_context *context, const rho_mesh_piece *pieces, int64_t count,
                                bool in_all) {
  rho_message_buffer summaries, received;
  rho_send_queue queue = {.size = sizeof(sent_point)};
  RHO_TRY(summarise(context, pieces, count, &summaries));
  for (int64_t p = 0; p < count; p++)
    RHO_TRY(pack_points(context, &pieces[p], &summaries, summaries.first[context->rank] + p, in_all,
                        &queue));
  RHO_TRY(rho_send_queued(context, &queue, 1, &received));
  const sent_point *points = received.items;
  rho_entries by_piece = {0};
  rho_indices runs = {0};
  rho_search search = {.wanted = 1};
  for (int64_t i = 0; i < received.count; i++)
    RHO_PUSH(context, by_piece, (rho_entry){(uint64_t)points[i].piece, i});
  RHO_TRY(rho_sort(context, &by_piece));
  RHO_TRY(rho_find_runs(context, &by_piece, &runs));
  RHO_TRY(rho_search_open(context, &search));
  for (int64_t run = 0; run < runs.count; run++) {
    const rho_entry *first = by_piece.items + runs.items[run];
    const rho_mesh_piece *piece = &pieces[first->key];
    rho_points others;
    RHO_TRY(rho_points_allocate(context, runs.items[run + 1] - runs.items[run], &others));
    for (int64_t i = 0; i < others.count; i++)
      rho_point_set(&others, i, points[first[i].value].x, i);
    RHO_TRY(mark_points(context, piece, &others, gap_of(&summaries, piece->mesh), &search));
  }
  return RHO_OK;
}

rho_status rho_ignore_shared_points(rho_context *context, const rho_mesh_piece *pieces,
                                    int64_t count) {
  rho_begin(context);
  ignore_shared(context, pieces, count, false);
  return rho_end(context);
}

rho_status rho_ignore_all_shared_points(rho_context *context, const rho_mesh_piece *pieces,
                                        int64_t count) {
  rho_begin(context);
  ignore_shared(context, pieces, count, true);
  return rho_end(context);
}
