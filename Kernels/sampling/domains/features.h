/* The edges and corners that a sample must keep. */
#ifndef RHO_SAMPLING_DOMAINS_FEATURES_H
#define RHO_SAMPLING_DOMAINS_FEATURES_H

#include "sampling/domains/wedges.h"

/* This rank's faces, and from `first_line` on its lines, each as a triangle with its second end
 * twice. */
typedef struct rho_skin {
  rho_faces faces;
  int64_t first_line;
} rho_skin;

/* Lists its lines as they are. */
rho_status rho_list_lines(rho_context *context, const rho_skin *skin, rho_features *edges);

/* Collective; every rank holds the whole skin for a while. The edges are the lines, and those where
 * faces bend by `angle` or more, end, or branch. The corners are where such edges do so, and the
 * tips of cones. Each comes once, on the rank of one of its triangles. `numbers` name the corners
 * alike on any number of ranks. */
rho_status rho_find_features(rho_context *context, const rho_skin *skin, double angle,
                             rho_features *edges, rho_features *corners, rho_indices *numbers);

#endif
