/* The sites around one leaf. Its points find their near ones among these in a single sweep, where
 * each would otherwise go down the tree by itself. */
#ifndef RHO_SPATIAL_NEIGHBORHOOD_H
#define RHO_SPATIAL_NEIGHBORHOOD_H

#include "spatial/search.h"

enum { RHO_MOST_IN_NEIGHBORHOOD = 1024, RHO_NEIGHBORHOOD_ROOM = RHO_MOST_IN_NEIGHBORHOOD + 64 };

/* Start with a zeroed one. */
typedef struct rho_neighborhood {
  int64_t first, end, ghosts; /* the leaf's points, and the size of the second tree at the time */
  rho_bounds bounds;          /* of the leaf */
  double margin;              /* It has all sites so near to those; 0 if it is of no use. */
  int64_t count;
  double x[3][RHO_NEIGHBORHOOD_ROOM], labels[RHO_NEIGHBORHOOD_ROOM]; /* indices or values */
  float rough[3][RHO_NEIGHBORHOOD_ROOM]; /* in margins from the leaf's lower corner */
} rho_neighborhood;

/* For a search of sites with offsets around a point of the `leaf`, which is in the first tree:
 * lists those nearer than about `guess`, and sets the limit. Returns false if it cannot. */
typedef bool rho_neighborhood_function(const rho_space *space, rho_range leaf,
                                       const double centre[3], double guess,
                                       rho_neighborhood *neighborhood, rho_search *search);
RHO_DECLARE_VARIANTS(rho_neighborhood_function, rho_search_neighborhood);

#endif
