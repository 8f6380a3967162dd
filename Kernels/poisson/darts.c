/* Lines a round's darts up with their ghosts, and passes verdicts around until all have one. */
#include "poisson/sampler.h"

#include "core/device.h"
#include "core/ranks.h"
#include "core/sort.h"

typedef struct copy {
  int64_t plot, dart;
  int rank;
} copy;

typedef struct settling {
  rho_sampler *sampler;
  int columns;
  RHO_LIST(copy) copies; /* of this rank's darts, in the order of sending */
  rho_parcel ghosts;
  rho_entries order; /* of the ghosts; in the end each key is a ghost's place among the darts */
  rho_sorted *accepted;
} settling;

rho_status rho_keep_cells(rho_context *context, const rho_hand *hand, rho_plot *plot) {
  rho_release(context, plot->stream);
  plot->stream = NULL;
  plot->stream_size = hand->stream.count;
  if (hand->stream.count > 0) {
    RHO_NEW(context, plot->stream, hand->stream.count);
    memcpy(plot->stream, hand->stream.items, (size_t)hand->stream.count);
  }
  return RHO_OK;
}

rho_status rho_keep_darts(rho_context *context, int axes, const rho_hand *hand, rho_plot *plot) {
  plot->thrown_count = hand->thrown.count / (axes + 2);
  if (hand->thrown.count > 0) {
    RHO_NEW(context, plot->thrown, hand->thrown.count);
    memcpy(plot->thrown, hand->thrown.items, (size_t)hand->thrown.count * sizeof(double));
  }
  return RHO_OK;
}

/* Posts `row` to the ranks near it, and likewise its images along the axes from `axis` on. `gap`
 * is its squared distance from the board, or negative for the dart itself. */
static rho_status post_images(settling *job, copy origin, double *row, int axis, double gap,
                              rho_outbox *outbox) {
  const rho_sampler *sampler = job->sampler;
  const rho_board *board = &sampler->board;
  rho_context *context = sampler->context;
  const double *keys = sampler->rank_keys;
  origin.rank = (int)rho_first_key(keys + 1, 0, context->ranks - 1, row[0] - board->key_reach + 1);
  for (; origin.rank < context->ranks && keys[origin.rank] <= row[0] + board->key_reach;
       origin.rank++)
    if (gap >= 0 || origin.rank != context->rank) {
      RHO_TRY(rho_post_copy(context, outbox, origin.rank, row));
      RHO_PUSH(context, job->copies, origin);
    }
  for (; axis < board->axes && board->periodic; axis++)
    for (int way = -1; way <= 1; way += 2) {
      const double x = row[1 + axis], key = row[0],
                   farther = rho_max(gap, 0) + rho_square(way > 0 ? x : board->size[axis] - x);
      if (farther >= rho_square(board->radius))
        continue;
      row[0] += way * board->strides[axis] * (double)board->counts[axis];
      row[1 + axis] += way * board->size[axis];
      RHO_TRY(post_images(job, origin, row, axis + 1, farther, outbox));
      row[0] = key;
      row[1 + axis] = x;
    }
  return RHO_OK;
}

static bool has_ghosts(const rho_sampler *sampler, const double *row) {
  const rho_board *board = &sampler->board;
  const double *own = sampler->rank_keys + sampler->context->rank;
  bool is_near = row[0] - board->key_reach < own[0] || row[0] + board->key_reach >= own[1];
  for (int axis = 0; axis < board->axes && board->periodic; axis++)
    is_near |=
        (row[1 + axis] < board->radius) | (board->size[axis] - row[1 + axis] < board->radius);
  return is_near;
}

static rho_status exchange_ghosts(settling *job) {
  const rho_sampler *sampler = job->sampler;
  rho_context *context = sampler->context;
  rho_outbox outbox = {.size = (size_t)job->columns * sizeof(double)};
  for (int64_t p = 0; p < sampler->plot_count && (context->ranks > 1 || sampler->board.periodic);
       p++)
    for (int64_t i = 0; i < sampler->plots[p].thrown_count; i++) {
      double *row = sampler->plots[p].thrown + i * job->columns;
      if (has_ghosts(sampler, row))
        RHO_TRY(post_images(job, (copy){p, i}, row, 0, -1, &outbox));
    }
  RHO_TRY(rho_deliver(context, &outbox, 1, &job->ghosts));
  for (int64_t i = 0; i < job->ghosts.count; i++)
    RHO_PUSH(context, job->order,
             (rho_entry){(uint64_t)((const double *)job->ghosts.items)[i * job->columns], i});
  return rho_sort(context, &job->order);
}

static rho_status line_up_plot(void *data, int64_t task, int thread) {
  (void)thread;
  settling *job = data;
  rho_sampler *sampler = job->sampler;
  rho_plot *plot = &sampler->plots[task];
  int64_t ghost = plot->first_ghost, own = 0;
  if (plot->thrown_count > 0)
    RHO_NEW(sampler->context, plot->undecided, plot->thrown_count);
  for (int64_t place = plot->first_dart; place < plot[1].first_dart; place++) {
    const double *row;
    if (ghost < plot[1].first_ghost &&
        (own == plot->thrown_count ||
         (double)job->order.items[ghost].key < plot->thrown[own * job->columns])) {
      row = (const double *)job->ghosts.items + job->order.items[ghost].value * job->columns;
      job->order.items[ghost++].key = (uint64_t)place;
    } else {
      row = plot->thrown + own * job->columns;
      plot->undecided[own++] = (uint32_t)(place - plot->first_dart);
    }
    for (int column = 0; column < job->columns; column++)
      sampler->darts.columns[column][place] = row[column];
  }
  rho_discard(sampler->context, plot->thrown);
  plot->thrown = NULL;
  plot->undecided_count = own;
  plot->thrown_count = 0;
  return RHO_OK;
}

static rho_status line_up(settling *job) {
  rho_sampler *sampler = job->sampler;
  int64_t own = 0, ghosts = 0;
  for (rho_plot *plot = sampler->plots; plot <= sampler->plots + sampler->plot_count; plot++) {
    while (ghosts < job->order.count && (double)job->order.items[ghosts].key < plot->first_key)
      ghosts++;
    plot->first_ghost = ghosts;
    plot->first_dart = own + ghosts;
    own += plot->thrown_count;
  }
  RHO_TRY(rho_sorted_allocate(sampler->context, job->columns, own + ghosts, &sampler->darts));

  RHO_TRY(rho_run_tasks(sampler->context, sampler->plot_count, line_up_plot, job));
  for (int64_t i = 0; i < job->copies.count; i++) {
    copy *sent = &job->copies.items[i];
    const rho_plot *plot = &sampler->plots[sent->plot];
    sent->dart = plot->first_dart + plot->undecided[sent->dart];
  }
  return RHO_OK;
}

static rho_status pass_verdicts(const settling *job) {
  const rho_sampler *sampler = job->sampler;
  double *verdicts = sampler->darts.columns[job->columns - 1];
  rho_outbox outbox = {.size = sizeof *verdicts};
  rho_parcel received;
  for (const copy *sent = job->copies.items; sent < job->copies.items + job->copies.count; sent++)
    RHO_TRY(rho_post_copy(sampler->context, &outbox, sent->rank, &verdicts[sent->dart]));
  RHO_TRY(rho_deliver(sampler->context, &outbox, 1, &received));
  for (int64_t i = 0; i < job->order.count; i++)
    verdicts[job->order.items[i].key] = ((const double *)received.items)[job->order.items[i].value];
  rho_parcel_release(sampler->context, &received);
  return RHO_OK;
}

static rho_status copy_accepted(void *data, int64_t task, int thread) {
  const settling *job = data;
  const rho_plot *plot = &job->sampler->plots[task];
  const double *verdicts = job->sampler->darts.columns[job->columns - 1];
  const int64_t count = plot[1].first_accepted - plot->first_accepted;
  rho_indices *places = &job->sampler->hands[thread].places;
  RHO_RESERVE(job->sampler->context, *places, count);
  int64_t *darts = places->items;
  for (int64_t dart = plot->first_dart, i = 0; i < count; i += verdicts[dart++] >= RHO_ACCEPTED)
    darts[i] = dart;
  for (int column = 0; column < job->columns - 1; column++) {
    const double *from = job->sampler->darts.columns[column];
    double *to = job->accepted->columns[column] + plot->first_accepted;
    for (int64_t i = 0; i < count; i++)
      to[i] = from[darts[i]];
  }
  return RHO_OK;
}

/* Leaves the count in the next plot's `first_accepted`. */
static rho_status count_accepted(void *data, int64_t task, int thread) {
  (void)thread;
  const settling *job = data;
  rho_plot *plot = &job->sampler->plots[task];
  const double *verdicts = job->sampler->darts.columns[job->columns - 1];
  int64_t count = 0;
  for (int64_t dart = plot->first_dart; dart < plot[1].first_dart; dart++)
    count += verdicts[dart] >= RHO_ACCEPTED;
  plot[1].first_accepted = count;
  rho_release(job->sampler->context, plot->undecided);
  plot->undecided = NULL;
  return RHO_OK;
}

static rho_status collect_accepted(settling *job) {
  rho_sampler *sampler = job->sampler;
  int64_t count = 0;
  RHO_TRY(rho_run_tasks(sampler->context, sampler->plot_count, count_accepted, job));
  for (int64_t i = 1; i <= sampler->plot_count; i++)
    count = sampler->plots[i].first_accepted += count;
  RHO_TRY(rho_sorted_allocate(sampler->context, job->columns - 1, count, job->accepted));
  return rho_run_tasks(sampler->context, sampler->plot_count, copy_accepted, job);
}

rho_status rho_settle_darts(rho_sampler *sampler, rho_sorted *accepted) {
  rho_context *context = sampler->context;
  settling job = {sampler, sampler->board.axes + 2, .accepted = accepted};
  RHO_TRY(exchange_ghosts(&job));
  RHO_TRY(line_up(&job));
  rho_parcel_release(context, &job.ghosts);
  for (double undecided = 1; undecided > 0;) {
    RHO_TRY(rho_run_tasks(context, sampler->plot_count,
                          context->device ? context->device->judge_darts
                                          : RHO_SELECT(context, rho_judge_darts),
                          sampler));
    RHO_TRY(pass_verdicts(&job));
    undecided = 0;
    for (int64_t i = 0; i < sampler->plot_count; i++)
      undecided += (double)sampler->plots[i].undecided_count;
    RHO_TRY(rho_reduce(context, RHO_SUM, &undecided, 1));
  }
  RHO_TRY(collect_accepted(&job));
  rho_sorted_release(context, &sampler->darts);

  rho_release(context, job.copies.items);
  rho_release(context, job.order.items);
  return RHO_OK;
}
