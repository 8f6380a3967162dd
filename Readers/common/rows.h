/* Text with a particle on each line, parsed on all threads. A format says how a line is split and
 * where its fields go. */
#ifndef RHO_COMMON_ROWS_H
#define RHO_COMMON_ROWS_H

#include "common/lines.h"
#include "common/names.h"
#include "common/weighing.h"

typedef enum rho_reading {
  RHO_AS_REAL,
  RHO_AS_INTEGER,
  RHO_AS_FLAG, /* T or F */
  RHO_AS_TEXT
} rho_reading;

/* One field's way to one component of an array. */
typedef struct rho_binding {
  int field, array, component, components;
  rho_reading reading;
  bool is_required; /* Otherwise a field that cannot be read is NaN or 0, with a warning. */
  rho_text name;
  int serial_width; /* of a count that goes on in letters once it is full, or 0 */
} rho_binding;

typedef struct rho_rows {
  rho_text text;
  int64_t first_line; /* counted from 1 */
  /* Stores up to `most` fields, and returns how many there are. */
  int (*split)(const void *format, rho_text line, rho_text *fields, int most);
  bool (*is_row)(const void *format, rho_text line); /* NULL if every line is */
  const void *format;
  int field_count, fewest_fields; /* those that a line lacks are empty */
  bool may_have_more;             /* which are left out, with a warning */
  char decimal_mark;
  const char *count_advice, *number_advice; /* optional ends of messages */
  RHO_VECTOR(rho_binding) bindings;
  rho_weigher *weigh; /* optional: gives the array `masses` */
  int weighed_fields[2], masses;
  /* Optional: the text is these lines of a window, and its first is number 1. */
  const rho_lines *lines;
} rho_rows;

/* A `split` at blanks. */
int rho_split_row(const void *format, rho_text line, rho_text *fields, int most);

/* Binds fields that have their arrays, and sets the counts of fields. Positions and masses are
 * numbers; each of the others is what it is in the first row. */
bool rho_bind_fields(rho_snapshot *snapshot, const rho_named_field *fields, int count,
                     rho_rows *rows);

/* Gives the masses by up to two fields, unless they are bound already. */
bool rho_bind_weigher(rho_snapshot *snapshot, rho_weigher *weigh, int field, int other_field,
                      rho_rows *rows);

/* Weighs the rows of another `text`. */
bool rho_see_labels(rho_snapshot *snapshot, const rho_rows *rows, rho_text text,
                    rho_labels_seen *seen);

/* Fills the frame's first type. Of a window's lines, the snapshot's sampled labels decide whether
 * there are masses, so that all windows come to the same arrays. */
bool rho_parse_rows(rho_snapshot *snapshot, const rho_read_options *options, const rho_rows *rows,
                    rho_frame *frame);

#endif
