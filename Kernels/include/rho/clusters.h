/* The trends of an ensemble: Ward's tree over its members' density fields. Members are the nodes 0
 * to N - 1, and merge k makes node N + k, as in SciPy. Node -1 stands for the root. */
#ifndef RHO_CLUSTERS_H
#define RHO_CLUSTERS_H

#include "rho/surfaces.h"

typedef struct rho_merge {
  int64_t left, right; /* the nodes that are joined, the lower first */
  double height;       /* Ward's distance between them */
  int64_t size;        /* the members under both */
} rho_merge;

/* The same on every rank, but for `fields`. */
typedef struct rho_clusters {
  rho_surface_summary summary;      /* of the whole ensemble */
  int64_t member_count;             /* as in the ensemble */
  double *areas;                    /* [member_count] */
  rho_merge *merges;                /* [member_count - 1], by rising height */
  struct rho_member_fields *fields; /* private, for rho_cluster_density() */
} rho_clusters;

/* The kernel of the fields whose distances make the tree. */
typedef enum rho_cluster_scale {
  RHO_SCALE_AUTO,     /* the spread, unless the bandwidth is given or LSCV has found a minimum */
  RHO_SCALE_SPREAD,   /* a sigma of the spread */
  RHO_SCALE_BANDWIDTH /* that of the density */
} rho_cluster_scale;

/* The method of `options` must be RHO_SDE. Collective. */
RHO_API rho_status rho_cluster_ensemble(rho_context *context, const rho_ensemble *ensemble,
                                        const rho_grid *grid, const rho_surface_options *options,
                                        rho_clusters *clusters);

/* The same with the settings ClusterScale and ScaleAxes. `settings` may be NULL. */
RHO_API rho_status rho_cluster_ensemble_with(rho_context *context, const rho_ensemble *ensemble,
                                             const rho_grid *grid,
                                             const rho_surface_options *options,
                                             const rho_settings *settings, rho_clusters *clusters);

RHO_API rho_spread rho_clusters_spread(const rho_clusters *clusters);

/* The member of a node with the least sum of distances to its others, or -1 if there is no such
 * node. */
RHO_API int64_t rho_cluster_representative(const rho_clusters *clusters, int64_t node);

/* Whether its distance to the nearest other member is above Q3 + 3 IQR of those distances, and
 * above two thirds of the median distance of all pairs. Empty members do not count. */
RHO_API bool rho_cluster_is_outlier(const rho_clusters *clusters, int64_t member);

/* The trends are the few clusters that a picture tells apart. They are the `leaves`, if there are
 * no more than this. Otherwise the tree is cut where the heights of its last merges jump most. */
enum { RHO_MOST_TRENDS = 8 };

/* Fills `trends`, [member_count], with numbers from 1 for the largest trend, and 0 for
 * outliers and empty members. Collective. */
RHO_API rho_status rho_cluster_trends(rho_context *context, const rho_clusters *clusters,
                                      int64_t leaves, int64_t *trends);

/* Sums the fields of a node's members. `grid` is that of the clustering, but its extent and
 * precision may differ. Collective, over the ranks of the clustering. */
RHO_API rho_status rho_cluster_density(rho_context *context, const rho_clusters *clusters,
                                       int64_t node, const rho_grid *grid, rho_field *density);

RHO_API void rho_clusters_free(rho_clusters *clusters);

/* For a copy, also in another process with the same release. The first gives the size, and writes
 * the bytes unless that is NULL. The second trusts them. */
RHO_API int64_t rho_clusters_pack(const rho_clusters *clusters, void *bytes);
RHO_API rho_status rho_clusters_unpack(rho_context *context, const void *bytes, int64_t size,
                                       rho_clusters *clusters);

enum { RHO_BRANCH_POINTS = 26 /* in the path of a branch */ };

typedef struct rho_branch {
  int64_t node;                      /* that it leads to */
  int64_t size;                      /* the members under that */
  int64_t parent;                    /* its row, which is an earlier one; -1 at the root */
  bool is_selected;                  /* it is the selected node, or lies under it */
  double path[RHO_BRANCH_POINTS][2]; /* from the parent to the node */
} rho_branch;

/* The tree drawn in the unit circle, in a ring of the members. */
#define RHO_RING_INSIDE 0.88  /* the inner radius */
#define RHO_RING_OUTSIDE 0.94 /* or 1, where a member is selected */
#define RHO_RING_GAP 0.1      /* of a member's share of the ring */
typedef struct rho_radial_tree {
  int64_t branch_count; /* one for each node that is shown */
  rho_branch *branches; /* [branch_count] */
  int64_t *leaf_rows;   /* [member_count]: the branch that each member ends in */
  bool *is_selected;    /* [member_count] */
  int ring_points;      /* in a member's strip */
  double *ring;         /* [member_count][ring_points][3]: a strip of triangles for each */
  double *arcs; /* [member_count][2]: where each strip starts and ends, in turns clockwise from the
                   top */
} rho_radial_tree;

/* Cuts the tree to at most `leaves` clusters. Collective. */
RHO_API rho_status rho_cluster_layout(rho_context *context, const rho_clusters *clusters,
                                      int64_t leaves, int64_t selected, rho_radial_tree *tree);

RHO_API void rho_radial_tree_free(rho_radial_tree *tree);

#endif
