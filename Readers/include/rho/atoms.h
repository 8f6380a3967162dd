/* Naming, choosing, weighing and aligning the atoms of a trajectory: librho_readers. */
#ifndef RHO_ATOMS_H
#define RHO_ATOMS_H

#include "rho/readers.h"

/* Zero is the default of each, and "" is like NULL. */
typedef struct rho_atom_options {
  const char *topology;  /* the path of a GRO or PDB file with the same atoms */
  const char *selection; /* of the atoms to read, such as "resname SOL and not name H*" */
  /* A selection. Each step is moved and turned, with its box, so that these atoms lie best on their
   * places in the first step. The box is then centred on them, and all atoms are wrapped into it.
   */
  const char *align_on;
  int type_count;
  const double *type_masses; /* [type_count], of the types from 1 on */
  /* In a series of files: the first one, whose atoms have been chosen alike. */
  const rho_snapshot *first;
} rho_atom_options;

/* Once, before any read. It adds to the contents' arrays. Texts from a topology live as long as the
 * snapshot. */
RHO_API rho_status rho_snapshot_choose_atoms(rho_snapshot *snapshot,
                                             const rho_atom_options *options);

#endif
