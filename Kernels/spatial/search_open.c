#include "spatial/search.h"

rho_status rho_search_open(rho_context *context, rho_search *search) {
  search->capacity = 3 * search->wanted + RHO_LEAF_SIZE;
  /* The list is checked between leaves, and one of coincident points adds up to `wanted` at once.
   */
  const int64_t room = search->capacity + search->wanted + 2 * RHO_LEAF_SIZE;
  RHO_NEW(context, search->distances, room);
  RHO_NEW(context, search->scratch, room);
  for (int axis = 0; axis < 3 && search->with_offsets; axis++)
    RHO_NEW(context, search->offsets[axis], room);
  search->with_indices |= search->with_values;
  if (search->with_indices)
    RHO_NEW(context, search->indices, room);
  return RHO_OK;
}

rho_status rho_searches_open(rho_context *context, const rho_search *kind, rho_search **searches) {
  RHO_NEW(context, *searches, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    (*searches)[thread] = *kind;
    RHO_TRY(rho_search_open(context, &(*searches)[thread]));
  }
  return RHO_OK;
}
