/* Clusters as bytes: their two structs, and then their arrays. */
#include "base/call.h"
#include "ensembles/clustering/member_fields.h"

#include <string.h>

enum { PARTS = 7 };

/* The sizes of all parts before the bricks. */
static void measure(const rho_clusters *clusters, const rho_member_fields *fields,
                    int64_t sizes[PARTS]) {
  sizes[0] = sizeof *clusters;
  sizes[1] = sizeof *fields;
  sizes[2] = clusters->member_count * (int64_t)sizeof *clusters->areas;
  sizes[3] = (clusters->member_count - 1) * (int64_t)sizeof *clusters->merges;
  sizes[4] = (rho_place_count(fields) + 1) * (int64_t)sizeof *fields->starts;
  sizes[5] = (2 * clusters->member_count - 1) * (int64_t)sizeof *fields->representatives;
  sizes[6] = clusters->member_count * (int64_t)sizeof *fields->are_outliers;
}

int64_t rho_clusters_pack(const rho_clusters *clusters, void *bytes) {
  const rho_member_fields *fields = clusters->fields;
  const void *parts[PARTS] = {clusters,
                              fields,
                              clusters->areas,
                              clusters->merges,
                              fields->starts,
                              fields->representatives,
                              fields->are_outliers};
  int64_t sizes[PARTS], used = 0;
  measure(clusters, fields, sizes);
  for (int64_t i = 0; i < PARTS + fields->starts[rho_place_count(fields)]; i++) {
    const int64_t size = i < PARTS ? sizes[i] : (int64_t)sizeof(rho_brick);
    if (bytes && size > 0)
      memcpy((char *)bytes + used, i < PARTS ? parts[i] : fields->bricks[i - PARTS], (size_t)size);
    used += size;
  }
  return used;
}

static rho_status refuse(rho_context *context) {
  return RHO_REFUSE(context, "The clusters are cut short, or were packed by another release.");
}

static rho_status unpack(rho_context *context, const char *bytes, int64_t size,
                         rho_clusters *clusters) {
  rho_member_fields *fields;
  RHO_NEW_RESULT(context, fields, 1);
  if (size < (int64_t)(sizeof *clusters + sizeof *fields))
    return refuse(context);
  memcpy(clusters, bytes, sizeof *clusters);
  memcpy(fields, bytes + sizeof *clusters, sizeof *fields);
  clusters->fields = fields;
  const double places =
      (double)fields->places[0] * (double)fields->places[1] * (double)fields->places[2];
  if (clusters->member_count < 1 || clusters->member_count > size || places < 1 ||
      places > (double)size)
    return refuse(context);
  for (int axis = 0; axis < 3; axis++)
    if (fields->places[axis] !=
        rho_divide_up(fields->geometry.dimensions[axis], rho_brick_side(fields, axis)))
      return refuse(context);
  int64_t sizes[PARTS];
  measure(clusters, fields, sizes);
  RHO_NEW_RESULT(context, clusters->areas, clusters->member_count);
  RHO_NEW_RESULT(context, clusters->merges, clusters->member_count - 1);
  RHO_NEW_RESULT(context, fields->starts, rho_place_count(fields) + 1);
  RHO_NEW_RESULT(context, fields->representatives, 2 * clusters->member_count - 1);
  RHO_NEW_RESULT(context, fields->are_outliers, clusters->member_count);
  void *parts[PARTS] = {NULL,
                        NULL,
                        clusters->areas,
                        clusters->merges,
                        fields->starts,
                        fields->representatives,
                        fields->are_outliers};
  for (int i = 0; i < PARTS; bytes += sizes[i], size -= sizes[i++])
    if (size < sizes[i])
      return refuse(context);
    else if (parts[i])
      memcpy(parts[i], bytes, (size_t)sizes[i]);
  const int64_t count = size / (int64_t)sizeof(rho_brick);
  if (fields->starts[rho_place_count(fields)] != count)
    return refuse(context);
  fields->block_count = 1;
  RHO_NEW_RESULT(context, fields->blocks, 1);
  RHO_NEW_RESULT(context, fields->blocks[0], count);
  RHO_NEW_RESULT(context, fields->bricks, count);
  memcpy(fields->blocks[0], bytes, (size_t)count * sizeof(rho_brick));
  for (int64_t i = 0; i < count; i++)
    fields->bricks[i] = &fields->blocks[0][i];
  return RHO_OK;
}

rho_status rho_clusters_unpack(rho_context *context, const void *bytes, int64_t size,
                               rho_clusters *clusters) {
  rho_begin(context);
  unpack(context, bytes, size, clusters);
  return rho_end_with(context, clusters, sizeof *clusters);
}
