/* Searches among the points of trees, and their periodic images. */
#ifndef RHO_SPATIAL_SEARCH_H
#define RHO_SPATIAL_SEARCH_H

#include "base/simd.h"
#include "spatial/tree.h"

typedef struct rho_space {
  const rho_tree *trees[2]; /* the second may be NULL */
  double period[3];         /* 0 on an axis that is not periodic */
  /* For searches in cells, along the rows of `cell_frame`, or along the axes if that is NULL: */
  double cell_origin[3], cell_size[3];
  bool centres_depth_cells; /* on the third axis a search starts from the middle of a cell */
  const double (*cell_frame)[3];
  double cell_extent[3]; /* of a cell along the axes */
} rho_space;

/* Where the cells of a search from `centre` start. Both are along the cells' axis. */
RHO_INLINE double rho_cell_origin(const rho_space *space, int axis, double centre) {
  return axis == 2 && space->centres_depth_cells ? centre - 0.5 * space->cell_size[axis]
                                                 : space->cell_origin[axis];
}

/* Of the cell that holds a coordinate `along` the cells' axis. */
RHO_INLINE rho_vector rho_cell_index(const rho_space *space, int axis, double origin,
                                     rho_vector along) {
  return rho_vfloor((along - origin) / space->cell_size[axis]);
}

/* Infinite if no axis is periodic. */
RHO_INLINE double rho_shortest_period(const rho_space *space) {
  double shortest = INFINITY;
  for (int axis = 0; axis < 3; axis++)
    shortest = space->period[axis] > 0 ? rho_min(space->period[axis], shortest) : shortest;
  return shortest;
}

/* Distances are squared throughout. Set the options in a zeroed one, then call rho_search_open. */
typedef struct rho_search {
  int64_t wanted;  /* a full list is cut back to this many of the nearest */
  bool in_cells;   /* the distance is the largest difference of cell indices over the axes */
  bool sites_only; /* coincident points may count once, and far images not at all */
  bool is_lifted;  /* a point's value is added to its distance */
  bool with_offsets, with_indices;
  bool with_values;         /* in the place of the indices */
  const rho_ancestry *near; /* optional: that of a point of the first tree, to start from */

  double limit; /* every point nearer than this is in the list */
  int64_t count, capacity;
  double *distances, *offsets[3], *scratch;
  union {
    double *indices, *values;
  };
  char padding[64]; /* keeps threads off each other's cache lines */
} rho_search;

rho_status rho_search_open(rho_context *context, rho_search *search);

/* One search of a kind for each thread. */
rho_status rho_searches_open(rho_context *context, const rho_search *kind, rho_search **searches);

/* Lists the wanted number of the nearest points to `centre`, of those nearer than `limit`. */
typedef void rho_search_function(const rho_space *space, const double centre[3], double limit,
                                 rho_search *search);
RHO_DECLARE_VARIANTS(rho_search_function, rho_search_nearest);

/* Searches ever farther, from `guess`, until the list has `least` points or there are no more. */
typedef void rho_widening_function(const rho_space *space, const double centre[3], double guess,
                                   int64_t least, rho_search *search);
RHO_DECLARE_VARIANTS(rho_widening_function, rho_search_at_least);

/* Returns the distance of the wanted-th nearest point in the list, or infinity. */
typedef double rho_ranking_function(rho_search *search);
RHO_DECLARE_VARIANTS(rho_ranking_function, rho_search_last_distance);

/* The nearest point of the first tree, which has one. Of several at one position it is the first.
 */
typedef int64_t rho_nearest_function(const rho_space *space, const double centre[3]);
RHO_DECLARE_VARIANTS(rho_nearest_function, rho_nearest_point);

/* Steps through the images of a tree that may come within `reach` of `centre`, the nearest first.
 * `reach` may shrink on the way. Start with a zeroed `images`. */
typedef struct rho_images {
  int64_t nearest[3], step[3];
  double shift[3]; /* of the present image */
  bool started;
} rho_images;

RHO_INLINE bool rho_next_image(const rho_space *space, const rho_tree *tree, const double centre[3],
                               const double reach[3], rho_images *images) {
  if (!images->started) {
    for (int axis = 0; axis < 3; axis++)
      if (space->period[axis] > 0) {
        const double middle = 0.5 * (tree->bounds.low[axis] + tree->bounds.high[axis]);
        images->nearest[axis] =
            rho_floor_index((centre[axis] - middle) / space->period[axis] + 0.5);
        images->shift[axis] = (double)images->nearest[axis] * space->period[axis];
      }
    return images->started = true;
  }
  /* On each axis the steps go 0, 1, 2, ... and then -1, -2, ... while they stay in reach. */
  for (int axis = 0; axis < 3; axis++) {
    const double period = space->period[axis];
    if (period == 0)
      continue;
    int64_t *step = &images->step[axis];
    const double nearest = (double)images->nearest[axis];
    if (*step >= 0 && tree->bounds.low[axis] + (nearest + (double)*step + 1) * period <=
                          centre[axis] + reach[axis]) {
      ++*step;
    } else {
      *step = rho_min_index(*step, 0) - 1;
      if (tree->bounds.high[axis] + (nearest + (double)*step) * period < centre[axis] - reach[axis])
        *step = 0;
    }
    images->shift[axis] = (nearest + (double)*step) * period;
    if (*step != 0)
      return true;
  }
  return false;
}

#endif
