/* The way of the adaptive estimators from a stream to the accumulator. Balls of given radii are
 * spread as their particles come. For the others, what a zoom keeps is read into memory if it
 * fits, and is otherwise sorted into a scratch file and taken a block at a time. */
#ifndef RHO_DENSITY_STREAMED_H
#define RHO_DENSITY_STREAMED_H

#include "density/estimators/estimator.h"

/* Collective: as rho_deposit_adaptive(). It leaves the accumulator flushed. */
rho_status rho_deposit_streamed(const rho_estimate *common, rho_input *input);

#endif
