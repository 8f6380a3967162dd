/* Cells are collected and then get their darts all at once, which lets the random numbers be made
 * in vector lanes and leaves few branches to be guessed. */
#ifndef RHO_SAMPLING_DART_BATCH_H
#define RHO_SAMPLING_DART_BATCH_H

#include "sampling/uniform/disks.h"
#include "sampling/uniform/sampler.h"

#include <assert.h>

/* A group's number must fit a byte. The room past the children is for whole vectors and copies. */
enum {
  RHO_PARENTS = 192,
  RHO_SIBLINGS = 1 << RHO_MOST_SPLITS,
  RHO_BATCH_ROOM = RHO_PARENTS * RHO_SIBLINGS + 32
};
static_assert(RHO_PARENTS <= UINT8_MAX + 1, "group_of holds bytes");
static_assert(RHO_BATCH_ROOM <= INT16_MAX, "darts are listed in 16 bits");

/* Some cells of one bucket. */
typedef struct rho_group {
  double key, corner[RHO_MOST_AXES];
  bool meets_boundary;
} rho_group;

typedef struct rho_dart_batch {
  int group_count, cell_count;
  int64_t stride;                                     /* of the workspace's `lists` */
  uint32_t set_bits[1 << RHO_SIBLINGS][RHO_SIBLINGS]; /* the places of each byte's, rising */
  rho_group groups[RHO_PARENTS];
  rho_disks disks[RHO_PARENTS]; /* that meet each group, in the workspace's `lists` */
  /* The cells' coordinates, by axis and as in a stream: */
  uint32_t children[RHO_MOST_AXES][RHO_BATCH_ROOM];
  uint8_t written[RHO_BATCH_ROOM * RHO_MOST_AXES * 4];
  /* The cells whose darts have not run out: */
  _Alignas(64) double group[RHO_BATCH_ROOM], key[RHO_BATCH_ROOM], ordinal[RHO_BATCH_ROOM],
      at[RHO_MOST_AXES][RHO_BATCH_ROOM];
  /* and the last dart of each, from its bucket's corner: */
  double arrival[RHO_BATCH_ROOM], x[RHO_MOST_AXES][RHO_BATCH_ROOM];
} rho_dart_batch;

/* Returns the copy's end. Copying too much is faster than guessing where to stop. */
enum { RHO_COPIED_AT_ONCE = 32 };
RHO_INLINE uint8_t *rho_copy_cells(uint8_t *to, const uint8_t *from, int64_t bytes) {
  memcpy(to, from, RHO_COPIED_AT_ONCE);
  for (int64_t i = RHO_COPIED_AT_ONCE; i < bytes; i += RHO_COPIED_AT_ONCE)
    memcpy(to + i, from + i, RHO_COPIED_AT_ONCE);
  return to + bytes;
}

/* The cells of the last round that the batch's groups were made for. */
typedef struct rho_parents {
  const rho_sampler *sampler;
  rho_sampling_workspace *workspace;
  int count;
  uint8_t written[RHO_PARENTS * RHO_MOST_AXES * 4 + RHO_COPIED_AT_ONCE]; /* as in the stream */
  uint8_t group_of[RHO_PARENTS + RHO_COPIED_AT_ONCE];
  uint32_t at[RHO_MOST_AXES][RHO_PARENTS];
  /* The new stream's last bucket, the place of its header, and the stream's count of cells: */
  double written_key;
  int64_t header, cells;
} rho_parents;

/* Appends their open children to the workspace's `stream`, and throws those as a batch. */
typedef rho_status rho_halving_function(rho_parents *parents);
RHO_DECLARE_VARIANTS(rho_halving_function, rho_halve_parents);

/* Appends the darts that hit no disk to the workspace's `thrown`, in the order of their groups. */
typedef rho_status rho_batch_function(const rho_sampler *sampler,
                                      rho_sampling_workspace *workspace);
RHO_DECLARE_VARIANTS(rho_batch_function, rho_throw_batch);

#endif
