/* A format only puts its bytes on a stream. Whether they arrive is checked afterwards. */
#ifndef RHO_FILES_FORMATS_H
#define RHO_FILES_FORMATS_H

#include "rho/field_files.h"

#include "base/errors.h"

#include <stdio.h>

typedef rho_status rho_field_format(rho_context *context, const rho_field_file *file, FILE *stream);

rho_field_format rho_write_fits;

#endif
