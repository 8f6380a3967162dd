/* The buckets that a domain meets, as runs of their numbers on the board, dealt out to ranks. */
#include "poisson/sampler.h"

typedef struct run {
  int64_t first, count;
  bool meets_boundary;
} run;
typedef RHO_LIST(run) runs;

/* So that a plot is a few milliseconds of work. */
static const int64_t BUCKETS_PER_PLOT[RHO_MOST_AXES + 1] = {0, 0, 16384, 2048, 128, 4, 1};

enum { BYTES_PER_BUCKET_ON_DEVICE = 2048 };

rho_status rho_board_lay_out(rho_context *context, rho_board *board) {
  for (int axis = 0; axis < board->axes; axis++) {
    board->counts[axis] = rho_max_index(rho_floor_index(board->size[axis] / board->radius), 1);
    board->side[axis] = board->size[axis] / (double)board->counts[axis];
    board->last[axis] = nextafter(board->size[axis], 0);
    int i = axis; /* Ranks part the slowest axis, which is best the longest. */
    for (; i > 0 && board->counts[board->order[i - 1]] > board->counts[axis]; i--)
      board->order[i] = board->order[i - 1];
    board->order[i] = axis;
  }
  double stride = 1;
  board->row_count = 1;
  for (int i = 0; i < board->axes; i++) {
    const int axis = board->order[i], known = board->row_count;
    if (board->counts[axis] == 1 && !board->periodic)
      continue;
    for (int row = 0; row < 2 * known && stride > 1; row++)
      board->rows[board->row_count++] = board->rows[row / 2] + (row % 2 ? stride : -stride);
    board->key_reach += board->strides[axis] = stride;
    stride *= (double)board->counts[axis] + 2;
  }
  for (int row = board->row_count; row < rho_row_count(board, board->axes); row++)
    board->rows[row] = -0x1p51;
  if (stride > 0x1p50)
    return RHO_REFUSE(
        context, "The domain's box holds %.3g cubes as wide as Radius; the limit is 1e15.", stride);
  return RHO_OK;
}

static double key_of(const rho_board *board, int64_t number) {
  double key = 0;
  for (int i = 0; i < board->axes; i++) {
    const int axis = board->order[i];
    key += board->strides[axis] * (double)(number % board->counts[axis] + 1);
    number /= board->counts[axis];
  }
  return key;
}

/* The axes of `box` are in the board's order. The slowest is halved first, so the runs rise. */
static rho_status find_runs(const rho_sampler *sampler, rho_box box, runs *found) {
  const rho_board *board = &sampler->board;
  double corner[3] = {0}, size[3] = {0};
  rho_box whole = {{0}, {1, 1, 1}};
  int slowest = -1;
  for (int i = 0; i < board->axes; i++) {
    const int axis = board->order[i];
    corner[axis] = (double)box.low[i] * board->side[axis];
    size[axis] = (double)rho_box_size(&box, i) * board->side[axis];
    whole.high[i] = board->counts[axis];
    slowest = rho_box_size(&box, i) > 1 ? i : slowest;
  }
  const rho_side side = rho_solid_side(sampler->solid, corner, size);
  if (side == RHO_OUTSIDE)
    return RHO_OK;
  if (side == RHO_ON_BOUNDARY && slowest >= 0) {
    rho_box upper = box;
    upper.low[slowest] = box.high[slowest] = (box.low[slowest] + box.high[slowest]) / 2;
    RHO_TRY(find_runs(sampler, box, found));
    return find_runs(sampler, upper, found);
  }
  const int64_t length = rho_box_size(&box, 0);
  box.high[0] = box.low[0] + 1;
  RHO_FOR_POINTS(row, box)
    RHO_PUSH(
        sampler->context, *found,
        (run){rho_box_offset(&whole, row[0], row[1], row[2]), length, side == RHO_ON_BOUNDARY});
  return rho_poll(sampler->context);
}

/* Goes through the buckets of the runs in their order. */
typedef struct reader {
  const run *at;
  int64_t before; /* the buckets in earlier runs */
} reader;

static int64_t number_at(reader *read, int64_t place) {
  while (place >= read->before + read->at->count)
    read->before += read->at++->count;
  return read->at->first + place - read->before;
}

static rho_status fill_plot(rho_sampler *sampler, reader *read, int64_t first, int64_t end,
                            rho_plot *plot) {
  const rho_board *board = &sampler->board;
  const int64_t each = (int64_t)sizeof(rho_bucket) + board->axes,
                row_length = board->counts[board->order[0]];
  plot->cells = end - first;
  RHO_NEW(sampler->context, plot->stream, plot->stream_size = plot->cells * each);
  rho_bucket bucket = {.cells = 1};
  for (int64_t place = first, row_end = -1, last = -2; place < end; place++) {
    const int64_t number = number_at(read, place);
    if (number == last + 1 && number < row_end) {
      bucket.key += 1;
    } else {
      bucket.key = key_of(board, number);
      row_end = number - number % row_length + row_length;
    }
    last = number;
    bucket.meets_boundary = read->at->meets_boundary;
    memcpy(plot->stream + (place - first) * each, &bucket, sizeof bucket);
  }
  plot->first_key = plot->lowest_key = ((const rho_bucket *)plot->stream)->key;
  plot->highest_key = bucket.key;
  return rho_poll(sampler->context);
}

rho_status rho_deal_buckets(rho_sampler *sampler) {
  rho_context *context = sampler->context;
  const rho_board *board = &sampler->board;
  runs found = {0};
  rho_box box = {{0}, {1, 1, 1}};
  int64_t total = 1;
  for (int i = 0; i < board->axes; i++)
    total *= box.high[i % 3] = board->counts[board->order[i]];
  if (sampler->solid)
    RHO_TRY(find_runs(sampler, box, &found));
  else
    RHO_PUSH(context, found, (run){0, total, false});
  total = 0;
  for (int64_t i = 0; i < found.count; i++)
    total += found.items[i].count;
  RHO_PUSH(context, found, (run){0, INT64_MAX / 2, false});
  RHO_NEW(context, sampler->rank_keys, context->ranks + 1);
  reader read = {found.items};
  for (int rank = 0; rank <= context->ranks; rank++) {
    const int64_t first = rho_part_start(total, rank, context->ranks);
    sampler->rank_keys[rank] = first < total ? key_of(board, number_at(&read, first)) : INFINITY;
  }
  const int64_t first = rho_part_start(total, context->rank, context->ranks),
                count = rho_part_start(total, context->rank + 1, context->ranks) - first;
  const int64_t each = context->device
                           ? rho_max_index(context->device_bytes / BYTES_PER_BUCKET_ON_DEVICE, 1)
                           : rho_clamp_index(count / (INT64_C(16) * context->threads), 1,
                                             BUCKETS_PER_PLOT[board->axes]);
  const int64_t plots = sampler->plot_count = rho_divide_up(count, each);
  RHO_NEW(context, sampler->plots, plots + 1);
  read = (reader){found.items};
  for (int64_t i = 0; i < plots; i++)
    RHO_TRY(fill_plot(sampler, &read, first + rho_part_start(count, i, plots),
                      first + rho_part_start(count, i + 1, plots), &sampler->plots[i]));
  sampler->plots[0].first_key = -INFINITY;
  sampler->plots[plots].first_key = INFINITY;
  rho_release(context, found.items);
  return RHO_OK;
}
