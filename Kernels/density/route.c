#include "density/route.h"

#include "density/gaussian/kde.h"

#include <stdio.h>
#include <string.h>

/* With fewer, counting them on a coarse grid gains nothing. */
static const int64_t FEWEST_PARTICLES_FOR_ZOOM = 216 * 64;

static bool shows_whole_domain(const rho_lattice *lattice) {
  bool shows = !lattice->is_oblique;
  for (int axis = 0; axis < 3; axis++) {
    const rho_box *filled = &lattice->filled;
    const int64_t shown = rho_min_index(filled->high[axis], lattice->size[axis]) -
                          rho_max_index(filled->low[axis], 0);
    shows &= (double)shown >= 0.99 * (lattice->period[axis] > 0
                                          ? lattice->period[axis] / lattice->spacing[axis]
                                          : (double)rho_box_size(filled, axis));
  }
  return shows;
}

bool rho_labels_pay(double points, double particles) {
  return points <= RHO_MOST_POINTS_PER_PARTICLE * particles &&
         rho_max(particles, points) < UINT32_MAX;
}

/* Discard needs a cell's extent. Stored blocks decide one by one whether it pays. */
static bool suits_nearest(const rho_estimate *estimate) {
  const rho_box domain = rho_lattice_one_period(estimate->lattice);
  const rho_input *input = estimate->input;
  const double points = rho_box_volume(&domain);
  return estimate->options->outer_cells != RHO_DISCARD &&
         estimate->options->tessellator == RHO_CLIPPING && !estimate->lattice->is_layered[2] &&
         (estimate->cloud.stored || input->streaming
              ? points <= RHO_MOST_POINTS_PER_PARTICLE * (double)input->total
              : estimate->context->ranks == 1 && rho_labels_pay(points, (double)input->count));
}

bool rho_chooses_way(const rho_estimate *estimate, rho_way way) {
  const rho_estimator_type *type = estimate->type;
  const rho_lattice *lattice = estimate->lattice;
  const bool is_allowed = !(estimate->route->avoided >> way & 1) && !estimate->has_images;
  switch (way) {
  case RHO_WAY_SPLINES:
    return type->spline_order > 0;
  case RHO_WAY_BLUR:
    return type->uses_bandwidth && rho_unresolved_axis(lattice, estimate->sigmas) < 0;
  case RHO_WAY_ZOOM:
    return is_allowed && type->reach && estimate->input->total >= FEWEST_PARTICLES_FOR_ZOOM &&
           !shows_whole_domain(lattice);
  case RHO_WAY_BY_NEAREST:
    return is_allowed && type->is_voronoi_cell && suits_nearest(estimate);
  case RHO_WAY_PYRAMID: /* It then takes the balls that are wide enough. */
    return is_allowed && lattice->collapsed[2];
  default:
    return false;
  }
}

bool rho_chooses_device(const rho_estimate *estimate, rho_way way, const rho_input *input) {
  const rho_estimator_type *type = estimate->type;
  const rho_device_job job = way == RHO_WAY_SPLINES      ? RHO_JOB_SPLINES
                             : way == RHO_WAY_BY_NEAREST ? RHO_JOB_NEAREST
                                                         : type->device_job;
  const char *lacking = job == RHO_NO_DEVICE_JOB                         ? type->name
                        : estimate->has_images && way != RHO_WAY_SPLINES ? "A skewed PeriodicCell"
                        : estimate->cloud.stored && way != RHO_WAY_SPLINES
                            ? "A job that goes block by block"
                        : way == RHO_WAY_WINDOWS ? type->lacking_on_device(estimate)
                                                 : NULL;
  if (lacking)
    rho_stay_on_processor(estimate->context, lacking);
  const rho_lattice *lattice = estimate->lattice;
  double voxels = 1;
  for (int axis = 0; axis < 3; axis++)
    voxels *= (double)lattice->size[axis] * lattice->spacing[axis] / lattice->resolution[axis];
  const rho_device_load load = {job, (double)input->count,
                                rho_accumulator_values(estimate->accumulator),
                                cbrt(voxels / (double)input->total), lattice->collapsed[2]};
  const bool takes = !lacking && rho_takes_device(estimate->context, load);
  if (takes)
    rho_note_way(estimate, RHO_WAY_DEVICE);
  return takes;
}

rho_status rho_join_routes(rho_context *context, rho_route *route) {
  double flags[RHO_WAYS];
  for (int way = 0; way < RHO_WAYS; way++)
    flags[way] = route->taken >> way & 1;
  RHO_TRY(rho_reduce(context, RHO_MAX, flags, RHO_WAYS));
  for (int way = 0; way < RHO_WAYS; way++)
    route->taken |= (unsigned)flags[way] << way;
  return RHO_OK;
}

void rho_name_route(const rho_route *route, char text[RHO_ROUTE_SIZE]) {
  static const char *const names[RHO_WAYS] = {
      "zoom", "kept neighbours", "kept tree", "by nearest", "windows", "pyramid", "splines",
      "blur", "point masses",    "device",    "stream",     "blocks"};
  text[0] = '\0';
  for (int way = 0; way < RHO_WAYS; way++)
    if (route->taken >> way & 1)
      snprintf(text + strlen(text), RHO_ROUTE_SIZE - strlen(text), "%s%s", *text ? ", " : "",
               names[way]);
}
