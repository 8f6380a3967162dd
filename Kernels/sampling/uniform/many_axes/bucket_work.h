/* One thread's work on a bucket. Floats are measured from its corner, in radii. */
#ifndef RHO_SAMPLING_MANY_AXES_BUCKET_WORK_H
#define RHO_SAMPLING_MANY_AXES_BUCKET_WORK_H

#include "sampling/uniform/disks.h"
#include "sampling/uniform/many_axes/eights.h"
#include "sampling/uniform/many_axes/many_axes.h"

/* A squared distance is trusted outside these. Coordinates stay below 4, so it errs by under 5e-6.
 */
#define RHO_SURELY_WITHIN (1 - 2e-5F)
#define RHO_SURELY_BEYOND (1 + 2e-5F)

/* A group has at most 64 cells. The queue is thrown before it might overflow. */
enum { RHO_GROUP_CHILDREN = 64 << RHO_MOST_SPLITS, RHO_QUEUE_ROOM = 2 * RHO_GROUP_CHILDREN + 16 };

/* Disks as x[axis * stride + i], with far ones after them to fill a vector. */
typedef struct rho_float_disks {
  float *x;
  int64_t count;
} rho_float_disks;

typedef struct rho_bucket_work {
  rho_cell set_bits[256]; /* the places of each byte's, rising */
  int64_t stride;         /* of all floats' lists */
  float *lists;           /* of the bucket, of each of its ancestors, and then of the groups */

  rho_bucket bucket;
  double corner[RHO_MOST_AXES];
  rho_disks exact; /* with the gatherer's most disks for a stride */

  /* The cells that wait for their darts, from the bucket's cell `first` on: */
  int64_t first, count;
  rho_cell cells[RHO_QUEUE_ROOM];
  rho_eight corners[RHO_QUEUE_ROOM];
  rho_float_disks disks[RHO_QUEUE_ROOM];

  /* Those whose darts have not run out, with the last of each: */
  double ordinal[RHO_QUEUE_ROOM], arrival[RHO_QUEUE_ROOM], within[RHO_MOST_AXES][RHO_QUEUE_ROOM];
  float offset[RHO_MOST_AXES][RHO_QUEUE_ROOM];
} rho_bucket_work;

/* Appends the waiting cells' darts that hit no disk to the workspace's `thrown`. */
typedef rho_status rho_queue_function(const rho_gatherer *near);
RHO_DECLARE_VARIANTS(rho_queue_function, rho_throw_queue);

#define RHO_FOR_MANY_AXES(axes, function, first, ...)                                              \
  ((axes) == 4   ? function(first, 4, __VA_ARGS__)                                                 \
   : (axes) == 5 ? function(first, 5, __VA_ARGS__)                                                 \
                 : function(first, 6, __VA_ARGS__))

#endif
