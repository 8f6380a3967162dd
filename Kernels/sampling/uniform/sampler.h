/* The flat quadtree of Ebeida, Mitchell, Patney and others, in rounds that can be worked on in any
 * order. Each rank owns a block of buckets, and holds copies, called ghosts, of the darts and
 * points near it; a periodic grid's images are ghosts too. */
#ifndef RHO_SAMPLING_SAMPLER_H
#define RHO_SAMPLING_SAMPLER_H

#include "sampling/domains/polytope.h"
#include "sampling/process.h"
#include "sampling/uniform/owners.h"
#include "sampling/uniform/sorted.h"

/* A range of buckets: one task's share of every step. */
typedef struct rho_partition {
  double lowest_key, highest_key; /* of its buckets */
  uint8_t *stream;                /* its buckets that still have cells */
  int64_t stream_size, cells;
  int64_t darts;  /* of this round */
  double *thrown; /* this round's darts that hit no disk, a row of columns for each */
  int64_t thrown_count;
  /* Where its darts and ghosts start among all, and which of its own are undecided: */
  int64_t first_dart, first_ghost, first_accepted;
  uint32_t *undecided;
  int64_t undecided_count;
} rho_partition;

/* One thread's working memory, zeroed at first. */
typedef struct rho_sampling_workspace {
  RHO_LIST(uint8_t) stream;
  rho_doubles thrown, unsorted, around, lists;
  int64_t darts;      /* that the present task has thrown */
  rho_indices places; /* among points or darts */
  struct rho_dart_batch *batch;
  struct rho_bucket_work *bucket_work; /* in its place, with many axes */
  char padding[64];                    /* keeps threads off each other's cache lines */
} rho_sampling_workspace;

enum { RHO_ANCESTRAL_ROUNDS = 6 };

typedef struct rho_sampler {
  rho_context *context;
  rho_background_grid grid;
  const rho_solid *solid; /* Both are NULL if the whole grid is filled. */
  const rho_polytope *polytope;
  rho_bucket_owners owners;
  int64_t partition_count;
  rho_partition *partitions; /* with one more that ends them */
  rho_sampling_workspace *workspaces;
  rho_round round;
  /* The levels of the cells' ancestors: of three and two rounds before, and of the rounds from 1
   * on. */
  int grouping[2][RHO_MOST_AXES], ancestry[RHO_ANCESTRAL_ROUNDS][RHO_MOST_AXES];
  /* Late rounds add few points, and merging those into few others is cheap. */
  rho_sorted points[2];
  rho_sorted darts;
  rho_round_records rounds;
  bool keeps_times;  /* in one more column of the points */
  bool is_on_device; /* The partitions go there for their darts, one at a time. */
} rho_sampler;

RHO_INLINE int rho_point_columns(const rho_sampler *sampler) {
  return 1 + sampler->grid.axes + sampler->keeps_times;
}

RHO_INLINE bool rho_has_boundary(const rho_sampler *sampler) {
  return sampler->solid || sampler->polytope;
}

/* These two are for a sampler that has one. */
RHO_INLINE rho_side rho_side_of_cell(const rho_sampler *sampler, const double *corner,
                                     const double *size) {
  return sampler->solid ? rho_solid_side(sampler->solid, corner, size)
                        : rho_polytope_side(sampler->polytope, corner, size);
}

RHO_INLINE bool rho_is_in_domain(const rho_sampler *sampler, const double *point) {
  return sampler->solid ? rho_solid_holds(sampler->solid, point)
                        : rho_polytope_holds(sampler->polytope, point);
}

/* Fills the row of a dart at `x` from its bucket's corner, but for the key. Tells if it is in the
 * domain. */
RHO_INLINE bool rho_write_dart(const rho_sampler *sampler, int axes, const double *corner,
                               const double *x, bool meets_boundary, double arrival, double *row) {
  for (int axis = 0; axis < axes; axis++)
    row[1 + axis] = rho_min(corner[axis] + x[axis], sampler->grid.last[axis]);
  row[1 + axes] = arrival;
  return !meets_boundary || rho_is_in_domain(sampler, row + 1);
}

/* Calls an inline function with the number of axes as a constant, so that its loops unroll. */
#define RHO_FOR_AXES(axes, function, first, ...)                                                   \
  ((axes) == 2   ? function(first, 2, __VA_ARGS__)                                                 \
   : (axes) == 3 ? function(first, 3, __VA_ARGS__)                                                 \
   : (axes) == 4 ? function(first, 4, __VA_ARGS__)                                                 \
   : (axes) == 5 ? function(first, 5, __VA_ARGS__)                                                 \
                 : function(first, 6, __VA_ARGS__))

/* From here on, cells have loops of their own. */
enum { RHO_MANY_AXES = 4 };
#define RHO_FOR_FEW_AXES(axes, function, first, ...)                                               \
  ((axes) == 2 ? function(first, 2, __VA_ARGS__) : function(first, 3, __VA_ARGS__))

#define RHO_UNROLL_ROWS _Pragma("GCC unroll 3")

/* Sets up the buckets of a grid whose axes, radius and size are given. */
rho_status rho_background_grid_lay_out(rho_context *context, rho_background_grid *grid);

/* Collective: makes this rank's partitions, with one cell in each bucket of the domain. */
rho_status rho_distribute_buckets(rho_sampler *sampler);

/* Makes all `presets`, which are rows of `width` numbers, and their images the first points. */
rho_status rho_accept_box_presets(rho_sampler *sampler, const rho_placed_box *box,
                                  const rho_message_buffer *presets, int width);

/* Runs the sampler's present round, and gives its counts. */
typedef rho_status rho_round_function(void *data, rho_round_counts *counts);

/* That for a sampler's own partitions. Collective. */
rho_round_function rho_run_partitions;

/* Plans and runs rounds until no cell is left. `expected` is about the number of points. */
rho_status rho_run_rounds(rho_sampler *sampler, double expected, rho_round_function *run_round,
                          void *data);

/* Makes the whole sample of a box on a device, with no partitions, if it fits there. */
rho_status rho_device_sample(rho_sampler *sampler, double expected, const double origin[3],
                             rho_run_result *result, bool *is_done);

/* These make the cells, and the darts, that `workspace` has listed those of `partition`. */
rho_status rho_keep_cells(rho_context *context, const rho_sampling_workspace *workspace,
                          rho_partition *partition);
rho_status rho_keep_darts(rho_context *context, int axes, const rho_sampling_workspace *workspace,
                          rho_partition *partition);

/* Collective: decides the partitions' thrown darts, and gives those accepted, with the ghosts.
 * `own` counts them without. */
rho_status rho_settle_darts(rho_sampler *sampler, rho_sorted *accepted, int64_t *own);

/* Tasks over the partitions of a sampler. The first replaces a partition's cells and throws its
 * darts; the second decides what it can of those that are undecided. */
typedef rho_status rho_partition_function(void *sampler, int64_t partition, int thread);
RHO_DECLARE_VARIANTS(rho_partition_function, rho_throw_darts);
RHO_DECLARE_VARIANTS(rho_partition_function, rho_decide_darts);
rho_partition_function rho_device_throw_darts;

#endif
