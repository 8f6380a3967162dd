/* Cells are collected and then get their darts all at once, which lets the random numbers be made
 * in vector lanes and leaves few branches to be guessed. */
#ifndef RHO_POISSON_VOLLEY_H
#define RHO_POISSON_VOLLEY_H

#include "poisson/disks.h"
#include "poisson/sampler.h"

enum { RHO_PARENTS = 96, RHO_VOLLEY_ROOM = (RHO_PARENTS << RHO_MOST_SPLITS) + 24 };

/* Some cells of one bucket, and where in the hand's `lists` the disks that meet them are. */
typedef struct rho_group {
  double key, corner[RHO_MOST_AXES];
  int64_t first_disk, disk_count;
  bool meets_boundary;
} rho_group;

typedef struct rho_volley {
  int group_count, cell_count;
  int64_t stride; /* of the hand's `lists` */
  rho_group groups[RHO_PARENTS];
  struct rho_cell_in_volley {
    uint32_t group, ordinal, at[RHO_MOST_AXES];
  } cells[RHO_VOLLEY_ROOM];
} rho_volley;

RHO_INLINE rho_disks rho_disks_of(const rho_hand *hand, const rho_group *group) {
  return (rho_disks){hand->lists.items + group->first_disk, hand->volley->stride,
                     group->disk_count};
}

/* Appends the darts that hit no disk to the hand's `thrown`, in the order of their groups. */
typedef rho_status rho_volley_function(const rho_sampler *sampler, rho_hand *hand);
RHO_DECLARE_VARIANTS(rho_volley_function, rho_throw_volley);

#endif
