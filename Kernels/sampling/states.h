/* The rule that settles darts, on any domain, for the processor's loops and a device's kernels. */
#ifndef RHO_SAMPLING_STATES_H
#define RHO_SAMPLING_STATES_H

#include "base/numbers.h"

/* A dart is accepted once every earlier one within the radius is rejected, and rejected once one
 * of them is accepted. That is the serial process, settled in any order. A dart's state is its
 * arrival, from 0 to 1, until it is one of these two. So the highest state around a dart decides
 * it. */
#define RHO_ACCEPTED 2.0
#define RHO_REJECTED 0.0

typedef enum rho_decision { RHO_ACCEPT, RHO_WAIT, RHO_REJECT } rho_decision;

/* These two have no branch to be guessed. */
RHO_INLINE rho_decision rho_decide(double arrival, double highest) {
  return (rho_decision)((highest > arrival) + (highest >= RHO_ACCEPTED));
}

RHO_INLINE double rho_state_after(rho_decision decision, double arrival) {
  const double states[3] = {RHO_ACCEPTED, arrival, RHO_REJECTED};
  return states[decision];
}

/* A thread reads states that another may be writing. The old value and the new are both true. */
static inline double rho_read_state(const double *state) {
  double value;
  __atomic_load(state, &value, __ATOMIC_RELAXED);
  return value;
}

static inline void rho_write_state(double *state, double value) {
  __atomic_store(state, &value, __ATOMIC_RELAXED);
}

#endif
