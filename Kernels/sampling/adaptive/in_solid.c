#include "sampling/adaptive/adaptive.h"

#include "sampling/adaptive/strata.h"

/* The points are estimated on cells that are halved at most this often, and tested against the
 * boundary for the first so many times. That takes a tenth of a second. */
enum { MOST_HALVINGS = 21, HALVINGS_IN_A_MESH = 14, TESTED_HALVINGS = 12 };

/* Adds to the integrals of 1 and of 1 / r^axes. A cell on the boundary counts half. */
static void integrate(const rho_domain *domain, rho_domain_cell cell, int halvings, int last,
                      double sums[2]) {
  if (halvings <= TESTED_HALVINGS && rho_cell_is_outside(domain, &cell))
    return;
  rho_cell_shape shape;
  rho_shape_of(domain, &cell, &shape);
  for (int half = 0; half < 2 && halvings < last; half++)
    integrate(domain, rho_half_of(&cell, shape.longest_axis, half), halvings + 1, last, sums);
  if (halvings == last) {
    double centre[3];
    rho_shape_centre(&shape, centre);
    const double measure = shape.measure * (cell.meets_boundary ? 0.5 : 1),
                 radius = rho_sizing_at(domain->sizing, centre);
    sums[0] += measure;
    sums[1] += measure / (radius * radius * (domain->axes == 3 ? radius : 1));
  }
}

static void measure_room(rho_stratum *inside) {
  const rho_domain *domain = &inside->sampler.domain;
  double mean = 1;
  if (domain->sizing) {
    const int64_t *sides = domain->sizing->dimensions;
    double sums[2] = {0};
    integrate(domain, RHO_WHOLE_SOLID, 0,
              domain->sizing->radii
                  ? (int)rho_clamp(log2((double)(sides[0] * sides[1] * sides[2])) + 2,
                                   TESTED_HALVINGS, MOST_HALVINGS)
                  : HALVINGS_IN_A_MESH,
              sums);
    mean = sums[0] > 0 ? sums[1] / sums[0] : pow(domain->greatest_radius, -domain->axes);
  }
  inside->sampler.measure = domain->solid->measure;
  inside->sampler.room = domain->solid->measure * mean;
  inside->rim = domain->solid->boundary * pow(mean, 1 - 1.0 / domain->axes);
}

static void warn_if_beyond_sizing(rho_context *context, const rho_boundary_mesh *outline,
                                  const rho_sizing *sizing) {
  for (int64_t i = 0; i < outline->point_count; i++)
    if (rho_is_beyond_sizing(sizing, outline->points[i])) {
      rho_warn(context, "Input reaches beyond Sizing, and has the radii of its edges there.");
      return;
    }
}

/* Each rank brings a part of it. */
static rho_status add_boundary(rho_strata *strata, const rho_boundary_mesh *outline) {
  rho_context *context = strata->request->context;
  const rho_range part = rho_context_part(context, outline->element_count);
  const int64_t count = part.end - part.first, each = outline->vertices_each;
  double(*corners)[3], *radii;
  RHO_NEW(context, corners, 3 * count);
  RHO_NEW(context, radii, 3 * count);
  for (int64_t i = 0; i < 3 * count; i++) {
    const int64_t vertex =
        outline->vertices[each * (part.first + i / 3) + rho_min_index(i % 3, each - 1)];
    memcpy(corners[i], outline->points[vertex], sizeof *corners);
    radii[i] = strata->sizing ? rho_sizing_at(strata->sizing, corners[i]) : 1;
  }
  return rho_add_skin(strata, &(rho_skin){{count, corners[0], radii}, each == 3 ? count : 0});
}

rho_status rho_sample_solid_adaptively(const rho_sampling_request *request, const rho_solid *solid,
                                       const rho_sizing *sizing, rho_run_result *result) {
  rho_strata strata = {request, sizing, sizing != NULL};
  RHO_TRY(rho_take_presets(&strata));
  if (sizing)
    warn_if_beyond_sizing(request->context, &solid->outline, sizing);
  if (request->samples_boundary)
    RHO_TRY(add_boundary(&strata, &solid->outline));
  rho_cell_shape whole;
  rho_bounds bounds = rho_no_bounds();
  rho_shape_of_box(solid, &RHO_WHOLE_SOLID, &whole);
  for (int i = 0; i < whole.corner_count; i++)
    rho_bounds_include(&bounds, whole.corners[i]);
  rho_stratum *inside = rho_add_stratum(&strata, solid->axes, &bounds, 1, 1);
  inside->sampler.domain.solid = solid;
  measure_room(inside);
  RHO_TRY(rho_sample_strata(
      &strata,
      (rho_process){.widest_scale = 2 * whole.longest_side / inside->sampler.domain.least_radius},
      result));
  if (!sizing)
    result->sample.radii = NULL;
  return RHO_OK;
}
