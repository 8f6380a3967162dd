/* The ways in which a triangle reaches grid points. */
#ifndef RHO_ENSEMBLES_COUNTS_MARKERS_H
#define RHO_ENSEMBLES_COUNTS_MARKERS_H

#include "base/variants.h"
#include "ensembles/counts/marks.h"

/* It meets the voxel, which is the box around the point. */
rho_marker rho_mark_voxels;

/* It passes within placed->reach[0] of the point. */
RHO_DECLARE_VARIANTS(rho_marker, rho_mark_near);

#endif
