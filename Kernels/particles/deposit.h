/* The two ways from particles to the sink. Both are collective. */
#ifndef RHO_PARTICLES_DEPOSIT_H
#define RHO_PARTICLES_DEPOSIT_H

#include "core/sink.h"
#include "particles/intake.h"
#include "particles/lattice.h"

/* Shares the particles out, finds each one's window and spreads it. */
rho_status rho_deposit_adaptive(const rho_density_options *options, const rho_lattice *lattice,
                                rho_intake *intake, rho_sink *sink);

/* B-splines need no neighbours, so their particles are only sorted into bins. */
rho_status rho_deposit_splines(int order, const rho_lattice *lattice, rho_intake *intake,
                               rho_sink *sink);

#endif
