/* The lines of a table: their fields, and which is the header. */
#ifndef RHO_FORMATS_TABLE_LINES_H
#define RHO_FORMATS_TABLE_LINES_H

#include "common/names.h"

/* Splits as a spreadsheet does, but a separator of ' ' stands for any run of blanks. Stores up to
 * `most` fields, and returns how many there are, empty ones at the end included. */
int rho_split_fields(rho_text line, char separator, rho_text *fields, int most);

/* The length of the marks that start a comment, or 0. */
int64_t rho_comment_marks(rho_text line);

/* With any decimal mark, and any separators of thousands. */
bool rho_looks_like_number(rho_text field);

typedef struct rho_table_start {
  rho_text rows, above; /* the text from the first line of data on, and before it */
  int64_t line;         /* the number of that line */
  char separator;
  rho_text header; /* that names x, y and z; its start is NULL if there is none */
} rho_table_start;

/* Returns false if none of the first 200 lines has three numbers. */
bool rho_find_table(rho_text text, rho_table_start *start);

#endif
