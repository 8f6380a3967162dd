/* A partition's round in four to six dimensions, where a bucket has thousands of cells and of
 * disks.
 *
 * Most of those disks are far from any few cells. Cells with an ancestor in common follow each
 * other in the stream, so the list is narrowed once for each ancestor, and again for its
 * descendants. The tests are made in floats. Any that is too close to call is made again by
 * disks.h, so the sample is that of doubles. */
#ifndef RHO_SAMPLING_MANY_AXES_MANY_AXES_H
#define RHO_SAMPLING_MANY_AXES_MANY_AXES_H

#include "sampling/uniform/gather.h"

/* Lists the open children in the workspace's `stream`, and their free darts in its `thrown`. */
typedef rho_status rho_many_axes_function(rho_gatherer *near, rho_partition *partition);
RHO_DECLARE_VARIANTS(rho_many_axes_function, rho_throw_in_many_axes);

#endif
