/* Every choice among the ways from particles to a grid. A stage asks here when its turn comes,
 * since a zoom or other ranks may have changed the particles by then, and notes the way that it
 * took. */
#ifndef RHO_DENSITY_ROUTE_H
#define RHO_DENSITY_ROUTE_H

#include "rho/deposit.h"

#include "density/estimators/estimator.h"

/* Sets of ways, as bits. */
typedef struct rho_route {
  unsigned avoided, taken;
} rho_route;

enum { RHO_WAYS = RHO_WAY_BLOCKS + 1, RHO_ROUTE_SIZE = 160 };

/* A cell costs about as much as this many searches (./rho bench coarse). */
enum { RHO_MOST_POINTS_PER_PARTICLE = 8 };

/* Whether so many lattice points are better asked for their nearest particles. */
bool rho_labels_pay(double points, double particles);

/* For the zoom, by nearest, the pyramid, the splines and the blur. Ranks agree on the answer. */
bool rho_chooses_way(const rho_estimate *estimate, rho_way way);

/* Whether this rank gives the stage that deposits `input` by `way` to its device. */
bool rho_chooses_device(const rho_estimate *estimate, rho_way way, const rho_input *input);

static inline void rho_note_way(const rho_estimate *estimate, rho_way way) {
  estimate->route->taken |= 1U << way;
}

/* Collective: leaves every rank with the ways that any has taken. */
rho_status rho_join_routes(rho_context *context, rho_route *route);

void rho_name_route(const rho_route *route, char text[RHO_ROUTE_SIZE]);

#endif
