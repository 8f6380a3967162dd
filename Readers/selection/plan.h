/* Which rows of a step a selection has to read, and which of their particles it keeps. */
#ifndef RHO_SELECTION_PLAN_H
#define RHO_SELECTION_PLAN_H

#include "rho/selection.h"

#include "selection/region.h"

struct rho_selection {
  bool has_region, takes_cells;
  double region[6], fraction;
  int64_t limit;
};

static inline bool rho_keeps_cells(const rho_selection *selection) {
  return selection->takes_cells && !selection->has_region;
}

/* Its runs follow each other as one row of rows. */
typedef struct rho_runs {
  rho_range *items; /* from malloc() */
  int64_t count, capacity;
} rho_runs;

typedef struct rho_plan {
  rho_snapshot *snapshot;
  int64_t step;
  rho_region region;
  double fraction; /* of the particles in the runs that the hash keeps */
  double share;    /* of those in the region that are kept in the end */
  rho_frame kinds; /* the declarations, and the columns without values */
  rho_runs runs[RHO_MOST_TYPES];
} rho_plan;

/* Takes complete options. Free the plan after a failure too. */
bool rho_make_plan(rho_snapshot *snapshot, const rho_read_options *options,
                   const rho_selection *selection, rho_plan *plan);
void rho_plan_free(rho_plan *plan);

int64_t rho_runs_rows(const rho_runs *runs);

/* Joins it to the last if they touch. */
bool rho_add_run(rho_snapshot *snapshot, rho_range run, rho_runs *runs);

/* Adds to `part` the `rows` of a row of runs. `*cursor` is a run and the rows before it; it starts
 * zeroed, and spares later rows the search. */
bool rho_cut_runs(rho_snapshot *snapshot, const rho_runs *runs, rho_range rows, rho_range *cursor,
                  rho_runs *part);

/* Whether reading a few rows costs as much as reading megabytes. */
bool rho_is_packed(const rho_snapshot *snapshot);

#endif
