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

static uint64_t mix(uint64_t hash, double number) {
  uint64_t bits;
  memcpy(&bits, &number, sizeof bits);
  hash = (hash ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
  hash = (hash ^ hash >> 32) * UINT64_C(0xd6e8feb86659fd93);
  return hash ^ hash >> 32;
}

static rho_status hash_task(void *data, int64_t task, int thread) {
  (void)thread;
  hashing *job = data;
  uint64_t sum = 0;
  rho_chunk chunk;
  for (int64_t next = task * RHO_INPUT_TASK;
       rho_next_chunk(job->context, &job->input, &next, (task + 1) * RHO_INPUT_TASK, &chunk);)
    for (int i = 0; i < chunk.count; i++)
      sum +=
          mix(mix(mix(mix(0, (double)chunk.id[i]), chunk.x[0][i]), chunk.x[1][i]), chunk.x[2][i]);
  __atomic_fetch_add(&job->sum, sum, __ATOMIC_RELAXED);
  return RHO_OK;
}

rho_status rho_memo_check(rho_context *context, const rho_input *input) {
  rho_memo *memo = input->memo;
  if (memo->is_checked)
    return RHO_OK;
  hashing job = {context, {.particles = input->particles}};
  memcpy(job.input.frame, RHO_IDENTITY, sizeof job.input.frame);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(input->particles.count, RHO_INPUT_TASK), hash_task,
                        &job));
  uint64_t own = mix(mix(job.sum, (double)input->particles.count), context->rank);
  for (int i = 0; i < 6; i++)
    own = mix(own, memo->periodic.axes[i / 2] ? memo->periodic.box[i] : INFINITY);
  /* A neighbour may be on any rank. Sums of half words are exact. */
  double halves[2] = {(double)(own >> 32), (double)(uint32_t)own};
  RHO_TRY(rho_reduce(context, RHO_SUM, halves, 2));
  const uint64_t fingerprint = mix(mix(own, halves[0]), halves[1]);
  if (fingerprint != memo->fingerprint)
    rho_memo_forget(memo);
  memo->fingerprint = fingerprint;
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

static void forget_tree(rho_memo *memo) {
  for (int64_t i = 0; i < rho_tree_block_count(&memo->tree); i++)
    drop(memo, rho_tree_block(&memo->tree, i));
  drop(memo, memo->hull.items);
  memo->tree = (rho_tree){0};
  memo->hull = (rho_doubles){0};
}

bool rho_memo_has_tree(const rho_input *input) {
  for (int i = 0; i < 9; i++)
    if (input->memo->frame[i / 3][i % 3] != input->frame[i / 3][i % 3])
      forget_tree(input->memo);
  return input->memo->tree.root;
}

void rho_memo_forget_radii(rho_memo *memo) {
  drop(memo, memo->radii);
  memo->radii = NULL;
  memo->are_radii_turned = false;
}

void rho_memo_forget(rho_memo *memo) {
  forget_tree(memo);
  rho_memo_forget_radii(memo);
}
