/* The corners, edges and faces of a skin, as strata. */
#include "sampling/adaptive/given_darts.h"
#include "sampling/adaptive/strata.h"

static rho_status add_corners(rho_strata *strata, const rho_faces *faces,
                              const rho_features *corners, const int64_t *numbers) {
  rho_context *context = strata->request->context;
  int64_t *sources;
  double *radii, ends[2] = {-INFINITY, 0}; /* The least is negated. */
  RHO_NEW(context, sources, corners->count);
  RHO_NEW(context, radii, corners->count);
  double(*places)[3];
  RHO_NEW(context, places, corners->count);
  rho_loose_points loose = {.numbers = numbers, sources, {radii, RHO_DOUBLE, 1}};
  for (int axis = 0; axis < 3; axis++)
    loose.position[axis] = (rho_array){&places[0][axis], RHO_DOUBLE, 3};
  for (int64_t i = 0; i < corners->count; i++) {
    const int64_t place = 3 * corners->items[i].triangle + corners->items[i].from;
    memcpy(places[i], faces->triangles + 3 * place, sizeof *places);
    RHO_PUSH(context, loose.ids, i);
    sources[i] = rho_source(context->rank, corners->items[i].triangle);
    radii[i] = faces->radii ? faces->radii[place] : 1;
    ends[0] = rho_max(-radii[i], ends[0]);
    ends[1] = rho_max(radii[i], ends[1]);
  }
  rho_given_darts given;
  rho_bounds bounds;
  RHO_TRY(rho_reduce(context, RHO_MAX, ends, 2));
  RHO_TRY(rho_line_up_darts(context, strata->request->options->seed, &loose, &given, &bounds));
  if (given.total > 0)
    rho_add_stratum(strata, 0, &bounds, -ends[0], ends[1])->given = given;
  return RHO_OK;
}

static void add_wedges(rho_strata *strata, int axes, const rho_wedges *wedges,
                       const rho_face_measures *measures) {
  if (measures->wedges == 0)
    return;
  rho_stratum *stratum = rho_add_stratum(strata, axes, &measures->bounds, measures->least_radius,
                                         measures->greatest_radius);
  stratum->sampler.domain.wedges = wedges->items;
  stratum->sampler.room = measures->room;
  stratum->sampler.measure = measures->measure;
  stratum->wedge_count = wedges->count;
  stratum->length = measures->length;
}

rho_status rho_add_skin(rho_strata *strata, const rho_skin *skin) {
  rho_context *context = strata->request->context;
  const double angle = strata->request->feature_angle;
  const rho_faces *all = &skin->faces, faces = {skin->first_line, all->triangles, all->radii};
  rho_wedges triangles = {0}, segments = {0};
  rho_face_measures of_triangles, of_segments;
  rho_features edges = {0}, corners = {0};
  rho_indices numbers = {0};
  RHO_TRY(rho_cut_wedges(context, &faces, &triangles, &of_triangles));
  if (angle > 0) {
    RHO_TRY(rho_find_features(context, skin, angle, &edges, &corners, &numbers));
    RHO_TRY(add_corners(strata, all, &corners, numbers.items));
  } else {
    RHO_TRY(rho_list_lines(context, skin, &edges));
  }
  RHO_TRY(rho_cut_segments(context, all, &edges, &segments, &of_segments));
  add_wedges(strata, 1, &segments, &of_segments);
  add_wedges(strata, 2, &triangles, &of_triangles);
  return RHO_OK;
}
