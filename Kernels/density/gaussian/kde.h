/* The way of a kernel density estimate from particles to the accumulator. */
#ifndef RHO_DENSITY_GAUSSIAN_KDE_H
#define RHO_DENSITY_GAUSSIAN_KDE_H

#include "grid/accumulator.h"
#include "grid/lattice.h"
#include "points/input.h"

/* The bounds that a grid is fitted to: the input's, with room for the kernel. */
rho_bounds rho_pad_for_kde(const rho_lattice *lattice, const rho_input *input,
                           const double sigmas[3]);

/* A working axis whose spacing is over twice its sigma, or -1. */
int rho_unresolved_axis(const rho_lattice *lattice, const double sigmas[3]);

/* Collective. The lattice must resolve the `sigmas`, which are along its axes. */
rho_status rho_deposit_gaussians(const double sigmas[3], const rho_lattice *lattice,
                                 rho_input *input, rho_accumulator *accumulator);

#endif
