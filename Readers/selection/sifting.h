/* Reading rows a piece at a time, and keeping the particles that a plan selects. */
#ifndef RHO_SELECTION_SIFTING_H
#define RHO_SELECTION_SIFTING_H

#include "selection/plan.h"

/* Fills one type of an open frame from some of its rows, with the options' arrays. Progress goes
 * from 0 to 1. */
bool rho_sift(const rho_plan *plan, const rho_read_options *options, int type, const rho_runs *runs,
              rho_frame *frame);

/* The most memory that this takes for each row that it is given, if a `share` of the rows yield a
 * particle, whose `values` take so many bytes. */
double rho_sifting_bytes(const rho_plan *plan, double values, double share);

/* Of a particle's values. */
int64_t rho_particle_bytes(const rho_type_part *kinds, int array_count);

/* Makes floats or doubles of a column of whole numbers. */
bool rho_make_real(rho_snapshot *snapshot, int64_t count, rho_column *column);

#endif
