/* Cells are collected and then get their darts all at once, which lets the random numbers be made
 * in vector lanes and leaves few branches to be guessed. */
#ifndef RHO_POISSON_VOLLEY_H
#define RHO_POISSON_VOLLEY_H

#include "poisson/disks.h"
#include "poisson/sampler.h"

enum {
  RHO_PARENTS = 192,
  RHO_SIBLINGS = 1 << RHO_MOST_SPLITS,
  RHO_VOLLEY_ROOM = RHO_PARENTS * RHO_SIBLINGS + 32
};

/* Some cells of one bucket. */
typedef struct rho_group {
  double key, corner[RHO_MOST_AXES];
  bool meets_boundary;
} rho_group;

typedef struct rho_volley {
  int group_count, cell_count;
  int64_t stride;                                     /* of the hand's `lists` */
  uint32_t set_bits[1 << RHO_SIBLINGS][RHO_SIBLINGS]; /* the places of each byte's, rising */
  rho_group groups[RHO_PARENTS];
  rho_disks disks[RHO_PARENTS]; /* that meet each group, in the hand's `lists` */
  /* The cells' coordinates, by axis and as in a stream: */
  uint32_t children[RHO_MOST_AXES][RHO_VOLLEY_ROOM];
  uint8_t written[RHO_VOLLEY_ROOM * RHO_MOST_AXES * 4];
  /* The cells whose darts have not run out: */
  _Alignas(64) double group[RHO_VOLLEY_ROOM], key[RHO_VOLLEY_ROOM], ordinal[RHO_VOLLEY_ROOM],
      at[RHO_MOST_AXES][RHO_VOLLEY_ROOM];
  /* and the last dart of each, from its bucket's corner: */
  double countdown[RHO_VOLLEY_ROOM], x[RHO_MOST_AXES][RHO_VOLLEY_ROOM];
} rho_volley;

/* Returns the copy's end. Copying too much is faster than guessing where to stop. */
enum { RHO_COPIED_AT_ONCE = 32 };
RHO_INLINE uint8_t *rho_copy_cells(uint8_t *to, const uint8_t *from, int64_t bytes) {
  memcpy(to, from, RHO_COPIED_AT_ONCE);
  for (int64_t i = RHO_COPIED_AT_ONCE; i < bytes; i += RHO_COPIED_AT_ONCE)
    memcpy(to + i, from + i, RHO_COPIED_AT_ONCE);
  return to + bytes;
}

/* The cells of the last round that the volley's groups were made for. */
typedef struct rho_parents {
  const rho_sampler *sampler;
  rho_hand *hand;
  int count;
  uint8_t written[RHO_PARENTS * RHO_MOST_AXES * 4 + RHO_COPIED_AT_ONCE]; /* as in the stream */
  uint8_t group_of[RHO_PARENTS + RHO_COPIED_AT_ONCE];
  uint32_t at[RHO_MOST_AXES][RHO_PARENTS];
  /* The new stream's last bucket, the place of its header, and the stream's count of cells: */
  double written_key;
  int64_t header, cells;
} rho_parents;

/* Appends their open children to the hand's `stream`, and throws those as a volley. */
typedef rho_status rho_halving_function(rho_parents *parents);
RHO_DECLARE_VARIANTS(rho_halving_function, rho_halve_parents);

/* Appends the darts that hit no disk to the hand's `thrown`, in the order of their groups. */
typedef rho_status rho_volley_function(const rho_sampler *sampler, rho_hand *hand);
RHO_DECLARE_VARIANTS(rho_volley_function, rho_throw_volley);

#endif
