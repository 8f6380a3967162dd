/* The public calls. */
#include "parallel/communication.h"
#include "parallel/device.h"
#include "sampling/adaptive/adaptive.h"
#include "sampling/uniform/uniform.h"
#include "settings/settings.h"

rho_poisson_options rho_poisson_defaults(void) {
  return (rho_poisson_options){.radius = 0.05, .count = 1000};
}

enum { ARRAYS = 9 };

static void list_arrays(const rho_sampling *result, void *arrays[ARRAYS]) {
  const rho_sample *sample = &result->sample;
  void *const all[ARRAYS] = {sample->points,    sample->coordinates, sample->radii,
                             sample->triangles, sample->weights,     sample->normals,
                             result->rounds,    result->dimensions,  result->indices};
  for (int i = 0; i < ARRAYS; i++)
    arrays[i] = all[i];
}

void rho_sampling_free(rho_sampling *result) {
  void *arrays[ARRAYS];
  list_arrays(result, arrays);
  for (int i = 0; i < ARRAYS; i++)
    rho_free(arrays[i]);
  *result = (rho_sampling){0};
}

void rho_sample_free(rho_sample *sample) {
  rho_sampling_free(&(rho_sampling){*sample});
  *sample = (rho_sample){0};
}

static rho_status read_settings(const rho_settings *settings, rho_sampling_request *request) {
  rho_context *context = request->context;
  if (!settings)
    return RHO_OK;
  RHO_TRY(rho_check_settings(context, settings));
  const int rule = rho_whole_setting(settings, RHO_SETTING_CONFLICT_RULE);
  const double angle = rho_settings_number(settings, RHO_SETTING_FEATURE_ANGLE, 0);
  RHO_TRY(rho_check_choice(context, "ConflictRule", rule, RHO_SMALLER_RADIUS));
  if (!(angle >= 0 && angle <= 180))
    return RHO_REFUSE(context, "FeatureAngle is %g; it must be from 0 to 180 degrees.", angle);
  request->scales_axes = rho_whole_setting(settings, RHO_SETTING_SCALE_AXES);
  request->takes_smaller = rule == RHO_SMALLER_RADIUS;
  request->samples_boundary = rho_whole_setting(settings, RHO_SETTING_SAMPLE_BOUNDARY);
  request->feature_angle = angle * RHO_PI / 180;
  return RHO_OK;
}

static rho_status find_dimensions(rho_context *context, const rho_run_result *run,
                                  int8_t **dimensions) {
  RHO_NEW(context, *dimensions, run->sample.count);
  for (int64_t i = 0; i < run->sample.count; i++) {
    const int64_t round = rho_min_index((int64_t)run->times[i], run->rounds.count - 1);
    (*dimensions)[i] = (int8_t)(run->times[i] < 0 ? -1 : run->rounds.items[round].dimension);
  }
  return RHO_OK;
}

static rho_sampling result_of(const rho_run_result *run) {
  return (rho_sampling){run->sample, run->rounds.count, run->rounds.items};
}

/* `more` is what follows the domain in a public call. */
typedef rho_status sampling_function(const rho_sampling_request *request, const void *domain,
                                     const void *more, rho_sampling *result);

static rho_status fill_box(const rho_sampling_request *request, const void *domain,
                           const void *constraints, rho_sampling *result) {
  rho_context *context = request->context;
  const rho_poisson_box *box = domain;
  if (box->dimension < 2 || box->dimension > RHO_MOST_AXES)
    return RHO_REFUSE(context, "Dimension is %d; it must be from 2 to 6.", box->dimension);
  for (int axis = 0; axis < box->dimension; axis++)
    RHO_TRY(rho_check_bounds(context, axis < 3 ? "Bounds" : "ExtraBounds", box->bounds, axis));
  if (box->dimension > RHO_MOST_AXES_ON_DEVICE)
    rho_stay_on_processor(context, "A Dimension above 3");
  rho_run_result run = {0};
  RHO_TRY(rho_sample_box_uniformly(request, box, constraints, &run));
  *result = result_of(&run);
  return RHO_OK;
}

static rho_status run_in_region(const rho_sampling_request *request, const rho_region *region,
                                const rho_sizing_mesh *mesh, rho_run_result *run) {
  rho_context *context = request->context;
  rho_solid solid;
  rho_sizing sizing;
  rho_stay_on_processor(context, "Filling a region");
  rho_warn_if_unused(context, request->feature_angle > 0 && !request->samples_boundary,
                     "FeatureAngle", "SampleBoundary is off");
  RHO_TRY(rho_solid_open(context, region, &solid));
  if (mesh || region->sizing) {
    RHO_TRY(mesh ? rho_sizing_open_mesh(context, mesh, &sizing)
                 : rho_sizing_open(context, region->sizing, &sizing));
    return rho_sample_solid_adaptively(request, &solid, &sizing, run);
  }
  double needs_patches = request->samples_boundary || request->options->preset_count != 0;
  RHO_TRY(rho_reduce(context, RHO_MAX, &needs_patches, 1));
  return needs_patches > 0 ? rho_sample_solid_adaptively(request, &solid, NULL, run)
                           : rho_sample_solid_uniformly(request, &solid, run);
}

static rho_status fill_region(const rho_sampling_request *request, const void *region,
                              const void *mesh, rho_sampling *result) {
  rho_run_result run = {0};
  RHO_TRY(run_in_region(request, region, mesh, &run));
  *result = result_of(&run);
  return request->samples_boundary ? find_dimensions(request->context, &run, &result->dimensions)
                                   : RHO_OK;
}

static rho_status cover_mesh(const rho_sampling_request *request, const void *faces,
                             const void *lines, rho_sampling *result) {
  rho_stay_on_processor(request->context, "Sampling a surface");
  rho_run_result run = {0};
  RHO_TRY(rho_sample_mesh_adaptively(request, faces, lines ? lines : &(rho_segments){0}, &run));
  *result = result_of(&run);
  return request->feature_angle > 0 ? find_dimensions(request->context, &run, &result->dimensions)
                                    : RHO_OK;
}

static rho_status thin(const rho_sampling_request *request, const void *cloud, const void *nothing,
                       rho_sampling *result) {
  (void)nothing;
  rho_stay_on_processor(request->context, "Thinning");
  rho_run_result run = {0};
  RHO_TRY(rho_thin_adaptively(request, cloud, &run));
  *result = result_of(&run);
  result->indices = run.sample.triangles;
  result->sample.triangles = NULL;
  return RHO_OK;
}

static rho_status attempt_once(rho_sampling_request request, const rho_settings *settings,
                               sampling_function *function, const void *domain, const void *more,
                               rho_sampling *result) {
  RHO_TRY(read_settings(settings, &request));
  RHO_TRY(function(&request, domain, more, result));
  void *arrays[ARRAYS];
  list_arrays(result, arrays);
  for (int i = 0; i < ARRAYS; i++)
    rho_keep(arrays[i]);
  return RHO_OK;
}

static rho_status call(rho_context *context, sampling_function *function, const void *domain,
                       const void *more, const rho_poisson_options *options,
                       const rho_settings *settings, rho_sampling *result) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, result, sizeof *result))
    attempt_once((rho_sampling_request){context, options}, settings, function, domain, more,
                 result);
  return attempt.status;
}

rho_status rho_sample_box(rho_context *context, const rho_poisson_box *box,
                          const rho_constraints *constraints, const rho_poisson_options *options,
                          const rho_settings *settings, rho_sampling *result) {
  return call(context, fill_box, box, constraints, options, settings, result);
}

rho_status rho_sample_region(rho_context *context, const rho_region *region,
                             const rho_sizing_mesh *sizing, const rho_poisson_options *options,
                             const rho_settings *settings, rho_sampling *result) {
  return call(context, fill_region, region, sizing, options, settings, result);
}

rho_status rho_sample_mesh(rho_context *context, const rho_faces *faces, const rho_segments *lines,
                           const rho_poisson_options *options, const rho_settings *settings,
                           rho_sampling *result) {
  return call(context, cover_mesh, faces, lines, options, settings, result);
}

rho_status rho_thin_points(rho_context *context, const rho_point_cloud *cloud,
                           const rho_poisson_options *options, const rho_settings *settings,
                           rho_sampling *result) {
  return call(context, thin, cloud, NULL, options, settings, result);
}

static rho_status call_plainly(rho_context *context, sampling_function *function,
                               const void *domain, const rho_poisson_options *options,
                               rho_sample *sample) {
  rho_sampling result;
  const rho_status status = call(context, function, domain, NULL, options, NULL, &result);
  rho_free(result.rounds);
  *sample = result.sample;
  return status;
}

rho_status rho_poisson_sample_box(rho_context *context, const rho_poisson_box *box,
                                  const rho_poisson_options *options, rho_sample *sample) {
  return call_plainly(context, fill_box, box, options, sample);
}

rho_status rho_poisson_fill(rho_context *context, const rho_region *region,
                            const rho_poisson_options *options, rho_sample *sample) {
  return call_plainly(context, fill_region, region, options, sample);
}

rho_status rho_poisson_sample_faces(rho_context *context, const rho_faces *faces,
                                    const rho_poisson_options *options, rho_sample *sample) {
  return call_plainly(context, cover_mesh, faces, options, sample);
}
