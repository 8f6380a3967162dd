#include "sampling/adaptive/adaptive.h"

#include "base/tasks.h"
#include "sampling/adaptive/patches.h"

/* By dimension: about twice the peaks of plain jobs. */
static const double BYTES_PER_POINT[] = {0, 0, 600, 2000};

/* The points are estimated on cells that are halved at most this often, and tested against the
 * boundary for the first so many times. That takes a tenth of a second. */
enum { MOST_HALVINGS = 21, TESTED_HALVINGS = 12 };

typedef struct region {
  rho_patch_sampler sampler;
  rho_sizing sizing;
  rho_darts presets;
  double rim; /* the boundary's measure, in local radii */
} region;

static const rho_domain_cell WHOLE = {.meets_boundary = true};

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

static void measure_room(region *job) {
  const rho_domain *domain = &job->sampler.domain;
  double mean = 1;
  if (domain->sizing) {
    const int64_t *sides = domain->sizing->dimensions;
    double sums[2] = {0};
    integrate(domain, WHOLE, 0,
              (int)rho_clamp(log2((double)(sides[0] * sides[1] * sides[2])) + 2, TESTED_HALVINGS,
                             MOST_HALVINGS),
              sums);
    mean = sums[0] > 0 ? sums[1] / sums[0] : pow(domain->greatest_radius, -domain->axes);
  }
  job->sampler.room = domain->solid->measure * mean;
  job->rim = domain->solid->boundary * pow(mean, 1 - 1.0 / domain->axes);
}

static double expected_points(const void *data, double scale) {
  const region *job = data;
  const int axes = job->sampler.domain.axes;
  return rho_saturated_density(axes) * (job->sampler.room / scale + RHO_BOUNDARY_LAYER * job->rim) /
         pow(scale, axes - 1);
}

static rho_status run(void *data, double scale, rho_run_result *result) {
  const region *job = data;
  rho_patch_sampler sampler = job->sampler;
  rho_context *context = sampler.context;
  rho_domain *domain = &sampler.domain;
  const double expected = expected_points(job, scale);
  domain->scale = scale;
  RHO_TRY(rho_require_memory(context, expected * BYTES_PER_POINT[domain->axes] / context->ranks,
                             "A %sRadius of %g gives about %.3g points, which",
                             domain->sizing ? "least " : "", scale * domain->least_radius,
                             expected));
  rho_domain_cells cells = {0};
  if (context->rank == 0)
    RHO_PUSH(context, cells, WHOLE);
  RHO_TRY(rho_make_patches(&sampler, &cells));
  return rho_run_patch_rounds(&sampler, &job->presets, result);
}

static void warn_if_beyond_sizing(rho_context *context, const rho_solid *solid,
                                  const rho_sizing *sizing) {
  rho_bounds indices = rho_no_bounds();
  for (int64_t i = 0; i < solid->tree.points.count; i++)
    for (int j = 0; j < 3; j++) {
      double point[4];
      rho_solid_point(solid, solid->triangles[i].vertices[j], point);
      const rho_bounds index =
          rho_sizing_indices(sizing, (double[1][3]){{point[0], point[1], point[2]}}, 1);
      rho_bounds_join(&indices, &index);
    }
  bool is_beyond = false;
  for (int axis = 0; axis < 3; axis++)
    is_beyond |= sizing->dimensions[axis] > 1 &&
                 (indices.low[axis] < -1.001 ||
                  indices.high[axis] > (double)sizing->dimensions[axis] + 0.001);
  if (is_beyond)
    rho_warn(context, "Input reaches beyond Sizing, and has the radii of its edges there.");
}

rho_status rho_sample_solid_adaptively(rho_context *context, const rho_solid *solid,
                                       const rho_field *sizing, const rho_poisson_options *options,
                                       rho_sample *sample) {
  region job = {{context,
                 {solid->axes, solid, .least_radius = 1, .greatest_radius = 1, .scale = 1},
                 options->seed,
                 rho_no_bounds(),
                 .measure = solid->measure}};
  rho_domain *domain = &job.sampler.domain;
  rho_cell_shape whole;
  rho_shape_of(domain, &WHOLE, &whole);
  for (int i = 0; i < whole.corner_count; i++)
    rho_bounds_include(&job.sampler.bounds, whole.corners[i]);
  RHO_TRY(rho_gather_presets(context, options, &job.presets));
  if (sizing) {
    RHO_TRY(rho_sizing_open(context, sizing, &job.sizing));
    warn_if_beyond_sizing(context, solid, &job.sizing);
    domain->sizing = &job.sizing;
    domain->least_radius = job.sizing.least;
    domain->greatest_radius = job.sizing.greatest;
    for (int64_t i = 0; i < job.presets.count; i++)
      job.presets.items[i].radius = rho_sizing_at(&job.sizing, job.presets.items[i].x);
  }
  measure_room(&job);
  const rho_process process = {context,
                               options,
                               solid->axes,
                               sizing != NULL,
                               2 * whole.longest_side / domain->least_radius,
                               .repeats = true,
                               job.presets.count,
                               &job,
                               expected_points,
                               run};
  RHO_TRY(rho_run_process(&process, sample));
  if (!sizing)
    sample->radii = NULL;
  return RHO_OK;
}
