/* The formats that people try and Rho does not read. */
#ifndef RHO_FORMATS_FOREIGN_H
#define RHO_FORMATS_FOREIGN_H

#include "common/format.h"

/* Like "a FITS file", or NULL if the file may be a table. */
const char *rho_foreign_format(const rho_head *head);

#endif
