/* Reading a step's text: all of it, or the lines that start within a window. */
#ifndef RHO_COMMON_LINES_H
#define RHO_COMMON_LINES_H

#include "common/frame.h"

/* Where the rows of a step are in the file. */
typedef struct rho_place {
  int64_t offset, size, line;
} rho_place;

typedef struct rho_line_run {
  int64_t offset, size; /* in the step, and of whole lines */
  int64_t start;        /* in the text, before any line is emptied */
  int64_t lines;
} rho_line_run;

typedef struct rho_lines {
  rho_text text; /* The lines that the window's fraction leaves out are empty. */
  rho_place place;
  rho_line_run *runs;
  int64_t run_count;
} rho_lines;

/* Reads a part of the file into the frame's text. */
bool rho_read_text(rho_snapshot *snapshot, const rho_read_options *options, int64_t offset,
                   int64_t size, rho_frame *frame);

/* Likewise. The window counts bytes from the start of the place. */
bool rho_read_lines(rho_snapshot *snapshot, const rho_read_options *options, rho_place place,
                    const rho_window *window, rho_frame *frame, rho_lines *lines);

/* The number in the file of the text's line `line`, both from 1. It reads all that comes before, so
 * it is for messages. */
int64_t rho_line_in_file(rho_snapshot *snapshot, const rho_lines *lines, int64_t line);

#endif
