/* The state of adaptive sampling, and its steps.
 *
 * Cells that lie together form a patch, which lists the disks that reach it. A round lasts equally
 * long everywhere, as one Poisson process demands, and four times as long as the one before. So a
 * cell is halved when it would get too many darts, whatever its size and its radius. Where the
 * darts are given points, a patch has those in the place of cells. */
#ifndef RHO_SAMPLING_ADAPTIVE_PATCHES_H
#define RHO_SAMPLING_ADAPTIVE_PATCHES_H

#include "base/variants.h"
#include "sampling/adaptive/domain.h"
#include "sampling/ghosts.h"
#include "sampling/process.h"

typedef struct rho_dart {
  double x[3], radius;
  double time;    /* as in rho_run_result */
  int64_t source; /* its triangle or its given point; RHO_GHOST for another rank's dart */
} rho_dart;
typedef RHO_LIST(rho_dart) rho_darts;
enum { RHO_GHOST = -1 };

/* On a squared radius. A disk rejects darts a little beyond it, so that points are a whole radius
 * apart however that is computed, and is looked for a little beyond that. */
#define RHO_DISK_MARGIN (1 + 1e-14)
#define RHO_DISK_SLACK (1 + 1e-9)

/* Each count is of its items in the group's list of that name, which follow the last patch's. */
typedef struct rho_patch {
  rho_bounds bounds;
  union {
    struct {
      int64_t cells, disks;
    };
    struct {
      int64_t first; /* of its given points */
      uint64_t left; /* a bit for each that is yet to come */
    };
  };
  int64_t darts, near;
} rho_patch;

/* The patches of one task. */
typedef struct rho_patch_group {
  RHO_LIST(rho_patch) patches;
  rho_domain_cells cells;
  rho_indices disks; /* among the sampler's points */
  rho_darts darts;
  int64_t first_dart; /* its place among the sampler's darts, like the next two lists' items */
  rho_indices near;   /* the darts whose disks reach a patch */
  /* For each dart, the count of earlier ones whose disks hold it, and then those. */
  rho_indices earlier;
  int64_t waiting; /* darts */
  bool has_changed;
  int64_t cell_count, darts_thrown; /* of the present round */
} rho_patch_group;

/* Disks by columns, for vector loops. */
enum { RHO_DISK_RADIUS = 3, RHO_DISK_COLUMNS };
typedef struct rho_disk_columns {
  int64_t count, capacity;
  double *columns[RHO_DISK_COLUMNS];
} rho_disk_columns;

typedef struct rho_patch_workspace {
  _Alignas(64) rho_disk_columns of_patch, of_cell;
  rho_domain_cells cells;
  rho_indices disks;
} rho_patch_workspace;

/* Points that are the only darts there are, in the order of their clumps. */
typedef struct rho_given_darts {
  rho_points points;  /* whose ids are their sources */
  rho_indices clumps; /* where each starts, and then the count */
  double *times;      /* from 0 to 1 */
  double *radii;      /* before they are scaled, or NULL */
  double total;       /* over all ranks */
} rho_given_darts;

typedef struct rho_patch_sampler {
  rho_context *context;
  rho_domain domain;
  const rho_given_darts *given; /* or NULL */
  uint64_t seed;
  bool takes_smaller;
  bool is_last;      /* of a domain's strata, which moves the progress on */
  rho_bounds bounds; /* of the domain */
  double room;       /* the measure of the domain, in cubes of the local radius before scaling */
  double measure;

  int64_t group_count;
  rho_patch_group *groups;
  rho_patch_workspace *workspaces; /* for each thread */
  rho_darts points;                /* accepted, with ghosts, in the order of the rounds */

  /* Of the present round: */
  int round;
  int earlier_rounds; /* on other parts of the domain */
  double duration;    /* in darts for each unit of measure, or in the given points' time */
  double start;       /* in that time */
  double resolution;  /* lengths below this are rounding */
  rho_darts darts;    /* this rank's, then ghosts */
  int64_t own_darts;
  rho_tree tree;      /* of the darts, fitted to their disks */
  double *tree_radii; /* in its order */
  double *states;     /* of the darts */
  int64_t *point_of;  /* where each dart is among the points, or -1 */
} rho_patch_sampler;

/* Collective. Takes over this rank's first cells, halves them to about the radius, shares them out
 * and makes the groups. */
rho_status rho_make_patches(rho_patch_sampler *sampler, rho_domain_cells *cells);

/* Collective. Moves cells, and their wedges, to the ranks whose blocks they lie in. */
rho_status rho_distribute_cells(rho_patch_sampler *sampler, rho_domain_cells *cells);

/* Makes the groups of given points. */
rho_status rho_make_given_patches(rho_patch_sampler *sampler);

/* Collective. `presets` are those of all ranks. The sampler's `points` start with them, and
 * `rounds` gets those of this run. */
rho_status rho_run_patch_rounds(rho_patch_sampler *sampler, const rho_darts *presets,
                                rho_round_records *rounds);

/* Tasks, for each group. The first drops covered cells, halves others, and throws darts at what is
 * left. The second drops covered given points, and throws those whose time has come. The third
 * fills `near` and `earlier`. */
typedef rho_status rho_group_task(void *sampler, int64_t group, int thread);
RHO_DECLARE_VARIANTS(rho_group_task, rho_throw_at_patches);
RHO_DECLARE_VARIANTS(rho_group_task, rho_throw_given_darts);
RHO_DECLARE_VARIANTS(rho_group_task, rho_find_earlier_darts);

/* These are collective. The first appends to `darts` those of other ranks that may reach here. */
rho_status rho_fetch_ghost_darts(rho_patch_sampler *sampler, rho_ghost_darts *ghosts);
rho_status rho_settle_patches(rho_patch_sampler *sampler, const rho_ghost_darts *ghosts);

/* Empties the columns, and makes room for `count` disks and a vector more. */
rho_status rho_reserve_disks(rho_context *context, int64_t count, rho_disk_columns *disks);

RHO_INLINE void rho_add_disk(const rho_dart *dart, rho_disk_columns *disks) {
  for (int k = 0; k < 3; k++)
    disks->columns[k][disks->count] = dart->x[k];
  disks->columns[RHO_DISK_RADIUS][disks->count++] = dart->radius;
}

RHO_INLINE bool rho_disk_reaches(const rho_dart *dart, const rho_bounds *bounds) {
  return rho_squared_distance_to_bounds(bounds, dart->x) <=
         RHO_DISK_SLACK * rho_square(dart->radius);
}

#endif
