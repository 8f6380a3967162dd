#include "parallel/communication.h"
#include "parallel/device.h"
#include "sampling/adaptive/adaptive.h"
#include "sampling/uniform/uniform.h"

rho_poisson_options rho_poisson_defaults(void) {
  return (rho_poisson_options){.radius = 0.05, .count = 1000};
}

enum { SAMPLE_ARRAYS = 6 };

static void list_arrays(const rho_sample *sample, void *arrays[SAMPLE_ARRAYS]) {
  void *const all[SAMPLE_ARRAYS] = {sample->points,    sample->coordinates, sample->radii,
                                    sample->triangles, sample->weights,     sample->normals};
  for (int i = 0; i < SAMPLE_ARRAYS; i++)
    arrays[i] = all[i];
}

void rho_sample_free(rho_sample *sample) {
  void *arrays[SAMPLE_ARRAYS];
  list_arrays(sample, arrays);
  for (int i = 0; i < SAMPLE_ARRAYS; i++)
    rho_free(arrays[i]);
  *sample = (rho_sample){0};
}

static void keep_if_made(rho_status status, const rho_sample *sample) {
  void *arrays[SAMPLE_ARRAYS];
  list_arrays(sample, arrays);
  for (int i = 0; i < SAMPLE_ARRAYS && status == RHO_OK; i++)
    rho_keep(arrays[i]);
}

static rho_status fill_box(rho_context *context, const rho_poisson_box *box,
                           const rho_poisson_options *options, rho_sample *sample) {
  if (box->dimension < 2 || box->dimension > RHO_MOST_AXES)
    return RHO_REFUSE(context, "Dimension is %d; it must be from 2 to 6.", box->dimension);
  if (options->preset_count != 0)
    return RHO_REFUSE(context, "A box takes no presets. Give it as a region.");
  for (int axis = 0; axis < box->dimension; axis++)
    RHO_TRY(rho_check_bounds(context, axis < 3 ? "Bounds" : "ExtraBounds", box->bounds, axis));
  if (box->dimension > RHO_MOST_AXES_ON_DEVICE)
    rho_stay_on_processor(context, "A Dimension above 3");
  return rho_sample_box_uniformly(context, box, options, sample);
}

static rho_status fill_region(rho_context *context, const rho_region *region,
                              const rho_poisson_options *options, rho_sample *sample) {
  rho_solid solid;
  rho_stay_on_processor(context, "Filling a region");
  RHO_TRY(rho_solid_open(context, region, &solid));
  double needs_patches = region->sizing || options->preset_count != 0;
  RHO_TRY(rho_reduce(context, RHO_MAX, &needs_patches, 1));
  return needs_patches > 0
             ? rho_sample_solid_adaptively(context, &solid, region->sizing, options, sample)
             : rho_sample_solid_uniformly(context, &solid, options, sample);
}

rho_status rho_poisson_sample_box(rho_context *context, const rho_poisson_box *box,
                                  const rho_poisson_options *options, rho_sample *sample) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, sample, sizeof *sample))
    keep_if_made(fill_box(context, box, options, sample), sample);
  return attempt.status;
}

rho_status rho_poisson_fill(rho_context *context, const rho_region *region,
                            const rho_poisson_options *options, rho_sample *sample) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, sample, sizeof *sample))
    keep_if_made(fill_region(context, region, options, sample), sample);
  return attempt.status;
}

rho_status rho_poisson_sample_faces(rho_context *context, const rho_faces *faces,
                                    const rho_poisson_options *options, rho_sample *sample) {
  rho_attempt attempt = {0};
  while (rho_next_attempt(context, &attempt, sample, sizeof *sample)) {
    rho_stay_on_processor(context, "Sampling a surface");
    keep_if_made(rho_sample_faces_adaptively(context, faces, options, sample), sample);
  }
  return attempt.status;
}
