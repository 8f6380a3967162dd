/* A sample's transform along each axis in turn, a batch of lines at a time. */
#ifndef RHO_ANALYSIS_PASSES_H
#define RHO_ANALYSIS_PASSES_H

#include "analysis/layout.h"

/* Two real rows make one complex line. Neighbouring columns are gathered together, since memory is
 * slow to give less than a few cache lines from one place. */
enum { RHO_ROWS_AT_ONCE = 2 * RHO_BATCH, RHO_COLUMNS_AT_ONCE = 4 * RHO_BATCH };

/* One thread's working memory. */
typedef struct rho_pass_workspace {
  float *rows; /* [RHO_ROWS_AT_ONCE][row_room] */
  rho_complex *plane;
  rho_batch *batches; /* each has `room` values */
  int64_t row_room, room;
} rho_pass_workspace;

typedef struct rho_sample {
  const rho_modes *modes;
  rho_row_function *read_row;
  const void *data;
  double scale; /* of its power */
} rho_sample;

/* Transforms `count` rows of the pencil from `first` on, and stores the waves that are kept. */
typedef void rho_row_pass(const rho_sample *sample, const rho_pass_workspace *workspace,
                          int64_t first, int64_t count, rho_complex *to);
RHO_DECLARE_VARIANTS(rho_row_pass, rho_transform_rows);

/* Transforms a plane of such rows along the second axis, into a plane of the box `kept`. */
typedef void rho_column_pass(const rho_modes *modes, const rho_pass_workspace *workspace,
                             const rho_complex *plane, rho_complex *to);
RHO_DECLARE_VARIANTS(rho_column_pass, rho_transform_columns);

/* Transforms some columns of `values` over the box `own` along the last axis, from `x` on in one
 * row, and adds their power to the modes' own or, for the last sample, to `sums`. */
typedef void rho_depth_pass(const rho_sample *sample, const rho_pass_workspace *workspace,
                            const rho_complex *values, int64_t x, int64_t row, rho_shell *sums);
RHO_DECLARE_VARIANTS(rho_depth_pass, rho_transform_depths);

#endif
