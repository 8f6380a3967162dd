/* Locks for the short turns in which a thread adds its sums to shared ones. Zero is unlocked. */
#ifndef RHO_BASE_LOCKS_H
#define RHO_BASE_LOCKS_H

#include <sched.h>
#include <stdint.h>

typedef struct rho_spin_lock {
  int is_held;
} rho_spin_lock;

static inline void rho_lock(rho_spin_lock *lock) {
  while (__atomic_exchange_n(&lock->is_held, 1, __ATOMIC_ACQUIRE))
    sched_yield();
}

static inline void rho_unlock(rho_spin_lock *lock) {
  __atomic_store_n(&lock->is_held, 0, __ATOMIC_RELEASE);
}

/* Takes tasks from both ends in turn, so that those that run together need different locks. */
static inline int64_t rho_from_both_ends(int64_t task, int64_t count) {
  return task % 2 ? count - 1 - task / 2 : task / 2;
}

#endif
