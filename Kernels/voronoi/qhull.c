#include "voronoi/qhull.h"

#include "base/memory.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

rho_status rho_run_qhull(rho_context *context, const double *points, int64_t count, int dimension,
                         const char *const *options, rho_qhull_reader reader, void *data,
                         bool *succeeded) {
  if (count > INT_MAX / 4)
    return RHO_REFUSE(
        context,
        "Too many particles lie on the convex hull for Qhull; set OuterCells to Clip To Box.");
  double *packed;
  qhT *qh;
  RHO_NEW(context, packed, count * dimension);
  RHO_NEW(context, qh, 1);
  for (int64_t i = 0; i < count; i++)
    memcpy(packed + i * dimension, points + 3 * i, (size_t)dimension * sizeof *points);
  char ignored[64];
  FILE *messages = fmemopen(ignored, sizeof ignored, "w");
  int code = messages ? qh_ERRinput : qh_ERRmem;
  rho_status status = RHO_OK;
  for (; *options && code != qh_ERRnone && code != qh_ERRmem; options++) {
    char command[64];
    snprintf(command, sizeof command, "qhull Pp %s", *options);
    qh_zero(qh, messages);
    code = qh_new_qhull(qh, dimension, (int)count, packed, False, command, NULL, messages);
    if (code == qh_ERRnone)
      status = reader(qh, data);
    int blocks_left, bytes_left;
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &blocks_left, &bytes_left);
  }
  if (messages)
    fclose(messages);
  rho_release(context, packed);
  rho_release(context, qh);
  *succeeded = code == qh_ERRnone;
  return code == qh_ERRmem ? RHO_FAIL(context, RHO_ERROR_MEMORY, "Out of memory in Qhull.")
                           : status;
}
