/* Text in any usual encoding, made plain UTF-8. */
#ifndef RHO_FORMATS_TABLE_ENCODING_H
#define RHO_FORMATS_TABLE_ENCODING_H

#include "common/frame.h"

/* Lines then end in line feeds, and spaces and minus signs are ASCII's. `*copy` is NULL if the text
 * was plain already, and otherwise holds it, for free(). */
bool rho_decode(rho_snapshot *snapshot, rho_text raw, rho_text *plain, char **copy);

#endif
