/* Selections of atoms, in a few of the words of VMD. */
#ifndef RHO_ATOMS_WORDS_H
#define RHO_ATOMS_WORDS_H

#include "common/snapshot.h"

/* The array that has the atoms' types, or -1. */
int rho_array_of_types(const rho_snapshot *snapshot);

/* Marks which arrays a selection may read. */
void rho_mark_labels(const rho_snapshot *snapshot, bool *arrays);

typedef struct rho_chosen {
  int64_t count, *atoms; /* in order. The snapshot owns them. */
} rho_chosen;

/* Refuses a selection that matches nothing. `property` names it in a message. */
bool rho_select_atoms(rho_snapshot *snapshot, const char *property, const char *selection,
                      const rho_type_part *atoms, rho_chosen *chosen);

#endif
