#include "density/estimators/neighbors.h"

rho_status rho_prepare_neighbors(rho_estimate *estimate, rho_finder *finders, int64_t wanted,
                                 bool in_cells) {
  if (!rho_input_is_periodic(estimate->input))
    wanted = rho_min_index(wanted, estimate->input->total);
  estimate->needs =
      (rho_needs){wanted, {.wanted = wanted, .in_cells = in_cells}, .one_answer_settles = true};
  RHO_TRY(rho_require_memory(estimate->context, 256.0 * (double)wanted * estimate->context->threads,
                             "Neighbors = %d", estimate->options->neighbors));
  for (int thread = 0; thread < estimate->context->threads; thread++) {
    finders[thread].search = estimate->needs.answer;
    finders[thread].search.with_values = estimate->cloud.own.values;
    RHO_TRY(rho_search_open(estimate->context, &finders[thread].search));
  }
  return RHO_OK;
}

const char *rho_lacking_for_neighbors(const rho_estimate *estimate) {
  return estimate->needs.neighbors > RHO_MOST_NEIGHBORS_ON_DEVICE ? "So large a number of Neighbors"
                                                                  : NULL;
}

double rho_find_last_neighbor(const rho_estimate *estimate, rho_finder *finder,
                              const rho_visit *visit, double guess) {
  finder->search.near = &visit->ancestry;
  RHO_SELECT(estimate->context, rho_search_at_least)
  (&estimate->cloud.space, visit->position, guess, finder->search.wanted, &finder->search);
  return finder->last_limit =
             RHO_SELECT(estimate->context, rho_search_last_distance)(&finder->search);
}
