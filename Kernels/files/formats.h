/* A format only puts its bytes on a stream. Whether they arrive is checked afterwards. */
#ifndef RHO_FILES_FORMATS_H
#define RHO_FILES_FORMATS_H

#include "rho/field_files.h"

#include "base/errors.h"

#include <stdio.h>
#include <string.h>

typedef rho_status rho_field_format(rho_context *context, const rho_field_file *file, FILE *stream);

rho_field_format rho_write_fits, rho_write_dx, rho_write_cube, rho_write_mrc;

/* Returns the text, with a point as its decimal mark whatever the program's locale has. */
static inline const char *rho_with_point(char *number) {
  char *mark = strchr(number, ',');
  if (mark)
    *mark = '.';
  return number;
}

#endif
