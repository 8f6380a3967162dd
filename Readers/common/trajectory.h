/* Text with several time steps. One pass finds where each is, and a step is parsed when it is read.
 */
#ifndef RHO_COMMON_TRAJECTORY_H
#define RHO_COMMON_TRAJECTORY_H

#include "common/rows.h"
#include "common/unit_cell.h"

typedef struct rho_step {
  int64_t offset, size, line; /* of its atoms' lines */
  rho_unit_cell cell;
  bool has_own_cell;   /* PDB: it came before the step's end */
  const char *columns; /* in the format's own words */
} rho_step;

static inline rho_place rho_place_of(const rho_step *step) {
  return (rho_place){step->offset, step->size, step->line};
}

typedef struct rho_scanner {
  rho_snapshot *snapshot;
  int64_t file_size, offset, line; /* where the next line starts, and the number of the last */
  rho_text rest;                   /* what the buffer holds from there on */
  char *buffer;
  int64_t buffer_size;
  bool is_cut; /* the last line had no line feed */
} rho_scanner;

/* These return false at the end of the file, or after a failure. A line lasts until the next call.
 */
bool rho_next_line(rho_scanner *scanner, rho_text *line);
bool rho_next_filled_line(rho_scanner *scanner, rho_text *line);

/* Sets the place of a step to the next `count` lines, and skips them. Gives the last. */
bool rho_skip_atoms(rho_scanner *scanner, int64_t count, rho_step *step, rho_text *last);

typedef enum rho_scan { RHO_SCANNED, RHO_NO_MORE_STEPS, RHO_UNFINISHED /* or failed */ } rho_scan;

/* `step` starts as a copy of the one before. */
typedef rho_scan rho_scan_function(rho_scanner *scanner, rho_step *step, double *time);

/* Sets up the rows of a step, and so names its arrays. */
typedef bool rho_bind_function(rho_snapshot *snapshot, const rho_step *step, rho_rows *rows);

/* Sets a step's `columns`, with no new copy if they are those of the one before. */
bool rho_set_columns(rho_snapshot *snapshot, rho_text columns, rho_step *step);

/* Leaves out an unfinished last step, with a warning. */
bool rho_index_steps(rho_snapshot *snapshot, rho_scan_function *scan, rho_bind_function *bind);

/* Also declares the step's box. */
bool rho_read_atoms(rho_snapshot *snapshot, const rho_read_options *options,
                    rho_bind_function *bind, rho_frame *frame);

#endif
