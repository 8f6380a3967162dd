#include "points/memo.h"

#include "base/machine.h"
#include "base/tasks.h"
#include "parallel/communication.h"

#include <string.h>

/* Of the memory that would be to spare without the memos. Below SMALL_BYTES nobody looks. */
static const double LARGEST_SHARE = 0.25, SMALL_BYTES = 1e7;

typedef struct hashing {
  const rho_context *context;
  rho_input input; /* as the caller gave it, since a fingerprint must not depend on the view */
  uint64_t sum;
} hashing;

static rho_status hash_task(void *data, int64_t task, int thread) {
  (void)thread;
  hashing *job = data;
  uint64_t sum = 0;
  rho_chunk chunk;
  for (int64_t next = task * RHO_INPUT_TASK;
       rho_next_chunk(job->context, &job->input, &next, (task + 1) * RHO_INPUT_TASK, &chunk);)
    for (int i = 0; i < chunk.count; i++)
      sum += rho_mix_number(
          rho_mix_number(rho_mix_number(rho_mix_number(0, (double)chunk.id[i]), chunk.x[0][i]),
                         chunk.x[1][i]),
          chunk.x[2][i]);
  __atomic_fetch_add(&job->sum, sum, __ATOMIC_RELAXED);
  return RHO_OK;
}

rho_status rho_memo_check(rho_context *context, const rho_input *input) {
  rho_memo *memo = input->memo;
  uint64_t box = 0;
  for (int i = 0; i < 6; i++)
    box = rho_mix_number(box, memo->periodic.axes[i / 2] ? memo->periodic.box[i] : INFINITY);
  const uint64_t identity = input->identity ? rho_mix_word(input->identity, box) : 0;
  if (memo->is_checked || (identity && identity == memo->identity))
    return RHO_OK;
  hashing job = {context, {.particles = input->particles}};
  memcpy(job.input.frame, RHO_IDENTITY, sizeof job.input.frame);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(input->particles.count, RHO_INPUT_TASK), hash_task,
                        &job));
  uint64_t own =
      rho_mix_number(rho_mix_number(job.sum, (double)input->particles.count), context->rank);
  own = rho_mix_word(own, box);
  /* A neighbour may be on any rank. Sums of half words are exact. */
  double halves[2] = {(double)(own >> 32), (double)(uint32_t)own};
  RHO_TRY(rho_reduce(context, RHO_SUM, halves, 2));
  const uint64_t fingerprint = rho_mix_number(rho_mix_number(own, halves[0]), halves[1]);
  if (fingerprint != memo->fingerprint && memo->fingerprint)
    rho_memo_forget(memo);
  memo->fingerprint = fingerprint;
  memo->identity = identity;
  memo->is_checked = true;
  return RHO_OK;
}

bool rho_has_room(const rho_context *context, const rho_allowance *allowance, int64_t bytes) {
  const double wanted = (double)(allowance->kept + bytes);
  return wanted <= allowance->limit &&
         (wanted < SMALL_BYTES || wanted <= LARGEST_SHARE * (rho_spare_memory(context) + wanted));
}

static void take(rho_context *context, rho_memo *memo, void *block) {
  rho_detach(context, block);
  memo->bytes += rho_bytes_of(block);
  memo->allowance->kept += rho_bytes_of(block);
}

static void drop(rho_memo *memo, void *block) {
  if (!block)
    return;
  memo->bytes -= rho_bytes_of(block);
  memo->allowance->kept -= rho_bytes_of(block);
  rho_free(block);
}

bool rho_memo_keep(rho_context *context, rho_memo *memo, void *block) {
  const bool fits = rho_has_room(context, memo->allowance, rho_bytes_of(block));
  if (fits)
    take(context, memo, block);
  return fits;
}

bool rho_memo_keep_tree(rho_context *context, const rho_input *input, const rho_tree *tree) {
  rho_memo *memo = input->memo;
  int64_t bytes = 0;
  for (int64_t i = 0; i < rho_tree_block_count(tree); i++)
    bytes += rho_bytes_of(rho_tree_block(tree, i));
  if (!tree->root || !rho_has_room(context, memo->allowance, bytes))
    return false;
  for (int64_t i = 0; i < rho_tree_block_count(tree); i++)
    take(context, memo, rho_tree_block(tree, i));
  memo->tree = *tree;
  memcpy(memo->frame, input->frame, sizeof memo->frame);
  return true;
}

rho_status rho_memo_keep_shelves(rho_context *context, const rho_input *input,
                                 const rho_shelves *shelves, bool *is_kept) {
  rho_memo *memo = input->memo;
  int64_t bytes = memo->cells ? 0 : input->particles.count * (int64_t)sizeof(void *);
  rho_shelves all = {0};
  RHO_COPY_LIST(context, all, memo->shelves);
  for (int64_t i = 0; i < shelves->count; i++) {
    RHO_PUSH(context, all, shelves->items[i]);
    bytes += rho_bytes_of(shelves->items[i]);
  }
  *is_kept = shelves->count > 0 &&
             rho_has_room(context, memo->allowance, bytes + rho_bytes_of((void *)all.items));
  if (!*is_kept)
    return RHO_OK;
  if (!memo->cells) {
    RHO_NEW(context, memo->cells, input->particles.count);
    take(context, memo, (void *)memo->cells);
  }
  for (int64_t i = 0; i < shelves->count; i++)
    take(context, memo, shelves->items[i]);
  drop(memo, (void *)memo->shelves.items);
  take(context, memo, (void *)all.items);
  memo->shelves = all;
  return RHO_OK;
}

static void forget_cells(rho_memo *memo) {
  for (int64_t i = 0; i < memo->shelves.count; i++)
    drop(memo, memo->shelves.items[i]);
  drop(memo, (void *)memo->shelves.items);
  drop(memo, (void *)memo->cells);
  memo->shelves = (rho_shelves){0};
  memo->cells = NULL;
  memo->cell_count = 0;
}

static void forget_tree(rho_memo *memo) {
  for (int64_t i = 0; i < rho_tree_block_count(&memo->tree); i++)
    drop(memo, rho_tree_block(&memo->tree, i));
  drop(memo, memo->hull.items);
  memo->tree = (rho_tree){0};
  memo->hull = (rho_doubles){0};
}

bool rho_memo_has_frame(const rho_input *input) {
  bool has = true;
  for (int i = 0; i < 9; i++)
    has &= input->memo->frame[i / 3][i % 3] == input->frame[i / 3][i % 3];
  return has;
}

bool rho_memo_has_tree(const rho_input *input) {
  if (!rho_memo_has_frame(input))
    forget_tree(input->memo);
  return input->memo->tree.root;
}

void rho_memo_forget_radii(rho_memo *memo) {
  drop(memo, memo->radii);
  memo->radii = NULL;
  memo->are_radii_turned = false;
}

void rho_memo_forget_census(rho_memo *memo) {
  drop(memo, memo->census);
  memo->census = NULL;
}

void rho_memo_forget(rho_memo *memo) {
  rho_memo_forget_census(memo);
  forget_tree(memo);
  forget_cells(memo);
  rho_memo_forget_radii(memo);
}
