/* Answering the requests for ghosts from the particles of one tree. */
#ifndef RHO_POINTS_ANSWERS_H
#define RHO_POINTS_ANSWERS_H

#include "parallel/send_queue.h"
#include "spatial/search.h"

/* The points nearer to `centre` than the root of `limit`, as rho_search measures it. */
typedef struct rho_ball {
  double centre[3], limit;
} rho_ball;

/* The box around a ball of the given kind of search. */
rho_bounds rho_ball_bounds(const rho_space *space, const rho_search *kind, const rho_ball *ball);

typedef struct rho_answerer {
  rho_context *context;
  rho_space space; /* with the one tree */
  rho_search *searches;
  rho_send_queue queue; /* of ghosts: a position, and a value if particles have one */
} rho_answerer;

rho_status rho_answerer_open(rho_context *context, const rho_space *space, const rho_search *kind,
                             rho_answerer *answerer);

/* Packs for `rank` the nearest particles in each ball, but for those whose id has its bit set in
 * `sent`, and sets theirs. */
rho_status rho_answer_balls(rho_answerer *answerer, const rho_ball *balls, int64_t count, int rank,
                            uint64_t *sent);

#endif
