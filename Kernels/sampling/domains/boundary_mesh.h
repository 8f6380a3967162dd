/* The triangles or segments of a region, with their vertices numbered. */
#ifndef RHO_SAMPLING_DOMAINS_BOUNDARY_MESH_H
#define RHO_SAMPLING_DOMAINS_BOUNDARY_MESH_H

#include "base/memory.h"
#include "parallel/communication.h"

typedef struct rho_boundary_mesh {
  int64_t point_count, element_count;
  int vertices_each;
  double (*points)[3]; /* in an order that does not depend on the input's */
  int64_t *vertices;   /* [element_count][vertices_each] */
} rho_boundary_mesh;

/* An edge's key is its two ends, in 32 bits each. */
RHO_INLINE uint64_t rho_edge_key(int64_t a, int64_t b) {
  return (uint64_t)(rho_min_index(a, b) << 32 | rho_max_index(a, b));
}

RHO_INLINE int64_t rho_edge_end(uint64_t key, int end) {
  return (uint32_t)(key >> (32 * end));
}

/* Fills a mesh whose `vertices_each` is set from the coordinates of each element's vertices.
 * Vertices as good as at one position become one. The second drops the elements that lose one so.
 */
rho_status rho_weld(rho_context *context, const rho_message_buffer *soup, rho_boundary_mesh *mesh);
void rho_drop_collapsed(rho_boundary_mesh *mesh);

/* Leaves one copy of a boundary that is given several times over, and then removes the faces that
 * come in pairs, as those between two solids do. `removed` gets a point of each, as three numbers.
 */
rho_status rho_remove_duplicate_faces(rho_context *context, rho_boundary_mesh *mesh,
                                      rho_doubles *removed);

#endif
