/* The parameters of the run that wrote a Tipsy file: of Gasoline, ChaNGa or PKDGRAV. */
#ifndef RHO_FORMATS_TIPSY_PARAMETERS_H
#define RHO_FORMATS_TIPSY_PARAMETERS_H

#include "common/snapshot.h"

/* For NAME.000123 they are NAME.param or NAME.par, or another such file beside it whose achOutName
 * is NAME. The text is empty if there is none. */
bool rho_find_tipsy_parameters(rho_snapshot *snapshot, rho_text *text);

/* Leaves `value` as it is if the parameter is not set. */
void rho_tipsy_parameter(rho_snapshot *snapshot, rho_text text, const char *name, double *value);

#endif
