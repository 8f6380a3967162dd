/* Reading a step, for the public calls. */
#ifndef RHO_COMMON_STEP_H
#define RHO_COMMON_STEP_H

#include "common/snapshot.h"

/* Makes the public contents those of the lists as they are now. */
bool rho_list_contents(rho_snapshot *snapshot);

/* Clears the last call's outcome. Returns false if the file did not open, or has changed. */
bool rho_start_call(rho_snapshot *snapshot);

/* Checks them, and leaves no zero for a default. */
bool rho_complete_options(rho_snapshot *snapshot, rho_read_options *options);

/* With all columns absent. */
bool rho_frame_open(rho_snapshot *snapshot, rho_frame *frame);

/* Of a type, as a window counts them. */
int64_t rho_row_count(const rho_snapshot *snapshot, int64_t step, int type);

/* Whether the part of a text step that is asked for is found without reading the others. */
bool rho_reads_own_lines(const rho_snapshot *snapshot, const rho_read_options *options);

/* Reads a window, or without one the options' part. A failure leaves the frame empty. */
bool rho_read_step(rho_snapshot *snapshot, const rho_read_options *options,
                   const rho_window *window, rho_frame *frame);

#endif
