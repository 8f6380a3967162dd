/* The nearest place on a triangle, and a tree that finds the triangles near a point. */
#ifndef RHO_SPATIAL_FACE_TREE_H
#define RHO_SPATIAL_FACE_TREE_H

#include "spatial/tree.h"

/* With room to square an area. */
static inline bool rho_is_finite_triangle(const double corners[9]) {
  bool is_finite = true;
  for (int i = 0; i < 9; i++)
    is_finite &= fabs(corners[i]) < 1e70;
  return is_finite;
}

/* Sets the weights of the corners at the triangle's nearest place. Returns the squared distance.
 * Two of the corners may coincide. */
double rho_nearest_in_triangle(const double corners[9], const double point[3], double weights[3]);

/* `corners` is [count][3][3]. Triangles that are not finite are left out. */
rho_status rho_face_tree_build(rho_context *context, const double *corners, int64_t count,
                               rho_tree *tree);

/* Visits all triangles within a squared distance `*square`, which each visit may lower. */
typedef void rho_face_visit(void *data, int64_t triangle);
void rho_visit_near_faces(const rho_tree *tree, const double point[3], const double *square,
                          rho_face_visit *visit, void *data);

#endif
