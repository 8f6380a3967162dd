/* What LAMMPS's dumps and data files share. */
#ifndef RHO_FORMATS_LAMMPS_H
#define RHO_FORMATS_LAMMPS_H

#include "common/trajectory.h"

/* The step's `columns` are a dump's names. */
rho_bind_function rho_bind_lammps;

#endif
