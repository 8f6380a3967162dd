/* The masses of atoms, in daltons. */
#ifndef RHO_COMMON_ELEMENTS_H
#define RHO_COMMON_ELEMENTS_H

#include "common/text.h"

/* Takes a symbol in any case, perhaps with a number after it. X, a site that is no atom, has the
 * mass 0. Returns NaN for what is no symbol. */
double rho_mass_of_element(rho_text symbol);

/* NaN for what is no atomic number. */
double rho_mass_of_atomic_number(int64_t number);

#endif
