/* Lines a round's darts up with their ghosts, and collects those that are accepted. */
#include "base/invariants.h"
#include "base/sort.h"
#include "base/tasks.h"
#include "sampling/ghosts.h"
#include "sampling/uniform/sampler.h"

/* Until the darts are lined up, a copy names its own by the partition, from this bit on, and by its
 * place there. */
enum { PARTITION_BIT = 32 };

typedef struct settling {
  rho_sampler *sampler;
  int columns;
  rho_ghost_darts ghosts;
  int *near;         /* room for the ranks that a dart reaches */
  rho_entries order; /* of the ghosts, by their keys */
  rho_sorted *accepted;
  double *arrivals; /* of the darts, if their times are kept */
} settling;

rho_status rho_keep_cells(rho_context *context, const rho_sampling_workspace *workspace,
                          rho_partition *partition) {
  rho_release(context, partition->stream);
  partition->stream = NULL;
  partition->stream_size = workspace->stream.count;
  if (workspace->stream.count > 0) {
    RHO_NEW(context, partition->stream, workspace->stream.count);
    memcpy(partition->stream, workspace->stream.items, (size_t)workspace->stream.count);
  }
  return RHO_OK;
}

rho_status rho_keep_darts(rho_context *context, int axes, const rho_sampling_workspace *workspace,
                          rho_partition *partition) {
  partition->darts = workspace->darts;
  partition->thrown_count = workspace->thrown.count / (axes + 2);
  if (workspace->thrown.count > 0) {
    RHO_NEW(context, partition->thrown, workspace->thrown.count);
    memcpy(partition->thrown, workspace->thrown.items,
           (size_t)workspace->thrown.count * sizeof(double));
  }
  return RHO_OK;
}

/* Packs `row` for the ranks near it, and likewise its images along the axes from `axis` on. `gap`
 * is its squared distance from the grid, or negative for the dart itself. */
static rho_status pack_images(settling *job, int64_t dart, double *row, int axis, double gap) {
  const rho_sampler *sampler = job->sampler;
  const rho_background_grid *grid = &sampler->grid;
  rho_context *context = sampler->context;
  const rho_bounds reached = rho_units_reached(&sampler->owners, grid, row + 1);
  const int count = rho_blocks_meeting(&sampler->owners.blocks, &reached, (double[3]){0},
                                       (double[3]){0}, job->near);
  for (int i = 0; i < count; i++)
    if (gap >= 0 || job->near[i] != context->rank)
      RHO_TRY(rho_send_ghost(context, &job->ghosts, (rho_dart_copy){dart, job->near[i]}, row));
  for (; axis < grid->axes && grid->periodic; axis++)
    for (int way = -1; way <= 1; way += 2) {
      const double x = row[1 + axis], key = row[0],
                   farther = rho_max(gap, 0) + rho_square(way > 0 ? x : grid->size[axis] - x);
      if (farther >= rho_square(grid->radius))
        continue;
      row[0] += way * grid->strides[axis] * (double)grid->counts[axis];
      row[1 + axis] += way * grid->size[axis];
      RHO_TRY(pack_images(job, dart, row, axis + 1, farther));
      row[0] = key;
      row[1 + axis] = x;
    }
  return RHO_OK;
}

/* The part of the grid whose darts reach neither another rank's buckets nor a periodic face. */
static void find_interior(const rho_sampler *sampler, double *low, double *high) {
  const rho_background_grid *grid = &sampler->grid;
  const rho_bucket_owners *owners = &sampler->owners;
  for (int axis = 0; axis < grid->axes; axis++) {
    low[axis] = grid->periodic ? grid->radius : -INFINITY;
    high[axis] = grid->size[axis] - low[axis];
  }
  for (int k = 0; k < 3 && owners->axes[k] >= 0; k++) {
    const int axis = owners->axes[k];
    const double margin = 1.01 * grid->radius + 1e-14 * grid->size[axis];
    low[axis] =
        rho_max((floor(owners->blocks.own.low[k]) + 1) * grid->side[axis] + margin, low[axis]);
    high[axis] = rho_min(floor(owners->blocks.own.high[k]) * grid->side[axis] - margin, high[axis]);
  }
}

static rho_status exchange_ghosts(settling *job) {
  const rho_sampler *sampler = job->sampler;
  rho_context *context = sampler->context;
  const rho_message_buffer *received = &job->ghosts.received;
  job->ghosts.queue.size = (size_t)job->columns * sizeof(double);
  double low[RHO_MOST_AXES], high[RHO_MOST_AXES];
  find_interior(sampler, low, high);
  RHO_NEW(context, job->near, context->ranks);
  for (int64_t p = 0;
       p < sampler->partition_count && (context->ranks > 1 || sampler->grid.periodic); p++)
    for (int64_t i = 0; i < sampler->partitions[p].thrown_count; i++) {
      double *row = sampler->partitions[p].thrown + i * job->columns;
      bool is_interior = true;
      for (int axis = 0; axis < sampler->grid.axes; axis++)
        is_interior &= (row[1 + axis] > low[axis]) & (row[1 + axis] < high[axis]);
      if (!is_interior)
        RHO_TRY(pack_images(job, p << PARTITION_BIT | i, row, 0, -1));
    }
  RHO_TRY(rho_receive_ghosts(context, &job->ghosts));
  rho_release(context, job->near);
  for (int64_t i = 0; i < received->count && sampler->partition_count > 0; i++)
    RHO_PUSH(context, job->order,
             (rho_entry){(uint64_t)((const double *)received->items)[i * job->columns], i});
  return rho_sort(context, &job->order);
}

static rho_status line_up_partition(void *data, int64_t task, int thread) {
  (void)thread;
  settling *job = data;
  rho_sampler *sampler = job->sampler;
  rho_partition *partition = &sampler->partitions[task];
  int64_t ghost = partition->first_ghost, own = 0;
  if (partition->thrown_count > 0)
    RHO_NEW(sampler->context, partition->undecided, partition->thrown_count);
  for (int64_t place = partition->first_dart; place < partition[1].first_dart; place++) {
    const double *row;
    if (ghost < partition[1].first_ghost &&
        (own == partition->thrown_count ||
         (double)job->order.items[ghost].key < partition->thrown[own * job->columns])) {
      const int64_t number = job->order.items[ghost++].value;
      row = (const double *)job->ghosts.received.items + number * job->columns;
      job->ghosts.places[number] = place;
    } else {
      row = partition->thrown + own * job->columns;
      partition->undecided[own++] = (uint32_t)(place - partition->first_dart);
    }
    for (int column = 0; column < job->columns; column++)
      sampler->darts.columns[column][place] = row[column];
  }
  rho_discard(sampler->context, partition->thrown);
  partition->thrown = NULL;
  partition->undecided_count = own;
  partition->thrown_count = 0;
  return RHO_OK;
}

static rho_status line_up(settling *job) {
  rho_sampler *sampler = job->sampler;
  int64_t own = 0, ghosts = 0;
  for (rho_partition *partition = sampler->partitions;
       partition <= sampler->partitions + sampler->partition_count; partition++) {
    /* A ghost goes with the last partition that starts at or below its key, or with the first. */
    while (partition > sampler->partitions && ghosts < job->order.count &&
           (double)job->order.items[ghosts].key < partition->lowest_key)
      ghosts++;
    partition->first_ghost = ghosts;
    partition->first_dart = own + ghosts;
    own += partition->thrown_count;
  }
  RHO_TRY(rho_sorted_allocate(sampler->context, job->columns, own + ghosts, &sampler->darts));

  RHO_TRY(rho_run_tasks(sampler->context, sampler->partition_count, line_up_partition, job));
  const double *keys = sampler->darts.columns[0];
  RHO_ASSERT_EACH(i, 1, sampler->darts.count, keys[i - 1] <= keys[i]);
  for (int64_t i = 0; i < job->ghosts.copies.count; i++) {
    int64_t *dart = &job->ghosts.copies.items[i].dart;
    const rho_partition *partition = &sampler->partitions[*dart >> PARTITION_BIT];
    *dart = partition->first_dart + partition->undecided[(uint32_t)*dart];
  }
  return RHO_OK;
}

static rho_status decide(void *data, double *undecided) {
  rho_sampler *sampler = data;
  RHO_TRY(rho_run_tasks(sampler->context, sampler->partition_count,
                        RHO_SELECT(sampler->context, rho_decide_darts), sampler));
  *undecided = 0;
  for (int64_t i = 0; i < sampler->partition_count; i++)
    *undecided += (double)sampler->partitions[i].undecided_count;
  return RHO_OK;
}

static rho_status copy_accepted(void *data, int64_t task, int thread) {
  const settling *job = data;
  const rho_partition *partition = &job->sampler->partitions[task];
  const double *states = job->sampler->darts.columns[job->columns - 1];
  const int64_t count = partition[1].first_accepted - partition->first_accepted;
  rho_indices *places = &job->sampler->workspaces[thread].places;
  RHO_RESERVE(job->sampler->context, *places, count);
  int64_t *darts = places->items;
  for (int64_t dart = partition->first_dart, i = 0; i < count; dart++) {
    darts[i] = dart; /* which the next overwrites, unless it is accepted */
    i += states[dart] >= RHO_ACCEPTED;
  }
  for (int column = 0; column < job->columns - 1; column++) {
    const double *from = job->sampler->darts.columns[column];
    double *to = job->accepted->columns[column] + partition->first_accepted;
    for (int64_t i = 0; i < count; i++)
      to[i] = from[darts[i]];
  }
  const rho_round *round = &job->sampler->round;
  for (int64_t i = 0; i < count && job->arrivals; i++)
    job->accepted->columns[job->columns - 1][partition->first_accepted + i] =
        rho_time_of(round, job->arrivals[darts[i]]);
  return RHO_OK;
}

/* Leaves the count in the next partition's `first_accepted`. */
static rho_status count_accepted(void *data, int64_t task, int thread) {
  (void)thread;
  const settling *job = data;
  rho_partition *partition = &job->sampler->partitions[task];
  const double *states = job->sampler->darts.columns[job->columns - 1];
  int64_t count = 0;
  for (int64_t dart = partition->first_dart; dart < partition[1].first_dart; dart++)
    count += states[dart] >= RHO_ACCEPTED;
  partition[1].first_accepted = count;
  rho_release(job->sampler->context, partition->undecided);
  partition->undecided = NULL;
  return RHO_OK;
}

static rho_status collect_accepted(settling *job) {
  rho_sampler *sampler = job->sampler;
  int64_t count = 0;
  RHO_TRY(rho_run_tasks(sampler->context, sampler->partition_count, count_accepted, job));
  for (int64_t i = 1; i <= sampler->partition_count; i++)
    count = sampler->partitions[i].first_accepted += count;
  RHO_TRY(rho_sorted_allocate(sampler->context, rho_point_columns(sampler), count, job->accepted));
  return rho_run_tasks(sampler->context, sampler->partition_count, copy_accepted, job);
}

rho_status rho_settle_darts(rho_sampler *sampler, rho_sorted *accepted, int64_t *own) {
  rho_context *context = sampler->context;
  settling job = {sampler, sampler->grid.axes + 2, .accepted = accepted};
  RHO_TRY(exchange_ghosts(&job));
  RHO_TRY(line_up(&job));
  if (sampler->keeps_times) {
    RHO_NEW(context, job.arrivals, sampler->darts.count);
    memcpy(job.arrivals, sampler->darts.columns[job.columns - 1],
           (size_t)sampler->darts.count * sizeof *job.arrivals);
  }
  double *states = sampler->darts.columns[job.columns - 1];
  RHO_TRY(rho_settle(context, &job.ghosts, states, decide, sampler));
  RHO_TRY(collect_accepted(&job));
  *own = accepted->count;
  for (int64_t i = 0; i < job.order.count; i++)
    *own -= states[job.ghosts.places[i]] >= RHO_ACCEPTED;
  rho_release_ghosts(context, &job.ghosts);
  rho_sorted_release(context, &sampler->darts);
  rho_release(context, job.arrivals);
  rho_release(context, job.order.items);
  return RHO_OK;
}
