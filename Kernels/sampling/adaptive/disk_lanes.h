/* A vector of disks. */
#ifndef RHO_SAMPLING_ADAPTIVE_DISK_LANES_H
#define RHO_SAMPLING_ADAPTIVE_DISK_LANES_H

#include "base/simd.h"
#include "sampling/adaptive/patches.h"

typedef struct rho_disk_lanes {
  rho_vector x[3], radius;
  unsigned present; /* lanes */
} rho_disk_lanes;

RHO_INLINE rho_disk_lanes rho_load_disks(const rho_disk_columns *disks, int64_t first) {
  double *const *columns = disks->columns;
  return (rho_disk_lanes){
      {rho_load(columns[0] + first), rho_load(columns[1] + first), rho_load(columns[2] + first)},
      rho_load(columns[RHO_DISK_RADIUS] + first),
      rho_first_lanes(disks->count - first)};
}

/* Not fused, so that every instruction set rounds alike. */
RHO_INLINE rho_vector rho_squares_to(const rho_disk_lanes *disks, const double point[3]) {
  const rho_vector x = disks->x[0] - point[0], y = disks->x[1] - point[1],
                   z = disks->x[2] - point[2];
  return x * x + y * y + z * z;
}

/* The lanes whose disks reach that far. */
RHO_INLINE unsigned rho_disks_holding(const rho_disk_lanes *disks, rho_vector squares) {
  return rho_less(squares, disks->radius * disks->radius * RHO_DISK_MARGIN) & disks->present;
}

#endif
