/* Quoted cells with line breaks or doubled quotes, as in RFC 4180. While a table is parsed those
 * are masked, so that each row is one line. */
#ifndef RHO_FORMATS_TABLE_QUOTES_H
#define RHO_FORMATS_TABLE_QUOTES_H

#include "common/text.h"

/* In place, in text from rho_decode(). Returns whether there was anything to mask. */
bool rho_mask_cells(rho_text text, char separator);

/* In place. Returns the cell, which may be shorter. */
rho_text rho_unmask_cell(rho_text cell, char line_break);

#endif
