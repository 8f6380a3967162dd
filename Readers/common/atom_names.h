/* Guessing an atom's element from its name, for every format that gives none. */
#ifndef RHO_COMMON_ATOM_NAMES_H
#define RHO_COMMON_ATOM_NAMES_H

#include "common/text.h"

/* What a format says of a name's first letters: PDB by their columns, and XYZ by its nature. */
typedef enum rho_name_hint { RHO_NO_HINT, RHO_ONE_LETTER, RHO_TWO_LETTERS } rho_name_hint;

typedef struct rho_element_guess {
  rho_text symbol; /* X for a site that is no atom, and empty if the name tells nothing */
  bool is_doubtful;
} rho_element_guess;

/* `residue` may be empty. */
rho_element_guess rho_guess_element(rho_text name, rho_text residue, rho_name_hint hint);

#endif
