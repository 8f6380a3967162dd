#include "sampling/adaptive/adaptive.h"

#include "base/tasks.h"
#include "parallel/send_queue.h"
#include "sampling/adaptive/patches.h"
#include "sampling/domains/nearest_face.h"
#include "spatial/face_tree.h"

/* For a point, with a margin over what ./rho bench mesh_scaling shows; and for each radius of a
 * wedge's length, which is half a first cell. */
static const double BYTES_PER_POINT = 600, BYTES_PER_LENGTH = 100;

enum { POINTS_PER_TASK = 1 << 13 };

typedef struct surface {
  rho_patch_sampler sampler;
  rho_wedges wedges;
  rho_face_measures measures;
  rho_darts presets;
  bool radius_varies;
} surface;

static double expected_points(const void *data, double scale) {
  return rho_saturated_density(2) * ((const surface *)data)->measures.room / rho_square(scale);
}

static rho_status run(void *data, double scale, rho_run_result *result) {
  const surface *job = data;
  rho_patch_sampler sampler = job->sampler;
  rho_context *context = sampler.context;
  const double expected = expected_points(job, scale);
  sampler.domain.scale = scale;
  RHO_TRY(rho_require_memory(
      context,
      (expected * BYTES_PER_POINT + job->measures.length / scale * BYTES_PER_LENGTH) /
          context->ranks,
      "A %sRadius of %g gives about %.3g points, which", job->radius_varies ? "least " : "",
      scale * job->measures.least_radius, expected));
  rho_domain_cells cells = {0};
  RHO_RESERVE(context, cells, job->wedges.count);
  for (; cells.count < job->wedges.count; cells.count++)
    cells.items[cells.count].wedge = cells.count;
  RHO_TRY(rho_make_patches(&sampler, &cells));
  return rho_run_patch_rounds(&sampler, &job->presets, result);
}

/* Each preset goes to the rank of its nearest face, and takes the radius there. */
static rho_status attach_presets(rho_context *context, const rho_faces *faces, rho_darts *presets) {
  double *points, *radii;
  int64_t *sources;
  RHO_NEW(context, points, 3 * presets->count);
  RHO_NEW(context, radii, presets->count);
  RHO_NEW(context, sources, presets->count);
  for (int64_t i = 0; i < presets->count; i++)
    memcpy(points + 3 * i, presets->items[i].x, sizeof presets->items[i].x);
  RHO_TRY(rho_find_nearest_faces(context, faces, points, presets->count, sources, radii));
  for (int64_t i = 0; i < presets->count; i++) {
    presets->items[i].radius = radii[i];
    presets->items[i].source =
        sources[i] >> RHO_SOURCE_RANK_BIT == context->rank ? sources[i] : RHO_GHOST;
  }
  return RHO_OK;
}

/* To the ranks that have their triangles. Presets are there already. */
static rho_status send_home(rho_context *context, rho_sample *sample) {
  rho_send_queue queue = {sizeof(rho_dart)};
  for (int64_t i = sample->preset_count; i < sample->count; i++) {
    const double *x = sample->points + 3 * i;
    const rho_dart point = {{x[0], x[1], x[2]}, sample->radii[i], 0, sample->triangles[i]};
    RHO_TRY(rho_pack_copy(context, &queue, (int)(point.source >> RHO_SOURCE_RANK_BIT), &point));
  }
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, &queue, 1, &received));
  const rho_sample away = *sample;
  sample->count = away.preset_count + received.count;
  RHO_NEW(context, sample->points, 3 * sample->count);
  RHO_NEW(context, sample->radii, sample->count);
  RHO_NEW(context, sample->triangles, sample->count);
  for (int64_t i = 0; i < sample->count; i++) {
    const bool is_preset = i < away.preset_count;
    const rho_dart *point = is_preset ? NULL : (rho_dart *)received.items + (i - away.preset_count);
    memcpy(sample->points + 3 * i, is_preset ? away.points + 3 * i : point->x, sizeof point->x);
    sample->radii[i] = is_preset ? away.radii[i] : point->radius;
    sample->triangles[i] = is_preset ? away.triangles[i] : point->source;
  }
  return RHO_OK;
}

typedef struct describing {
  const rho_faces *faces;
  rho_sample *sample;
} describing;

static rho_status describe_part(void *data, int64_t task, int thread) {
  (void)thread;
  const describing *job = data;
  rho_sample *sample = job->sample;
  for (int64_t i = task * POINTS_PER_TASK;
       i < rho_min_index((task + 1) * POINTS_PER_TASK, sample->count); i++) {
    sample->triangles[i] &= (INT64_C(1) << RHO_SOURCE_RANK_BIT) - 1;
    const double *corners = job->faces->triangles + 9 * sample->triangles[i];
    rho_triangle triangle;
    memcpy(triangle.vertices, corners, sizeof triangle.vertices);
    rho_triangle_normal(&triangle, sample->normals + 3 * i);
    rho_normalize(sample->normals + 3 * i);
    rho_nearest_in_triangle(corners, sample->points + 3 * i, sample->weights + 3 * i);
  }
  return RHO_OK;
}

static rho_status open_surface(rho_context *context, const rho_faces *faces,
                               const rho_poisson_options *options, surface *job) {
  if (faces->triangle_count < 0 || (faces->triangle_count > 0 && !faces->triangles))
    return RHO_REFUSE(context, "The triangles are missing, or their count is negative.");
  double ranks[] = {faces->radii != NULL, !faces->radii && faces->triangle_count > 0};
  RHO_TRY(rho_reduce(context, RHO_MAX, ranks, 2));
  if (ranks[0] > 0 && ranks[1] > 0)
    return RHO_REFUSE(context, "RadiusArray is missing on some ranks.");
  job->radius_varies = ranks[0] > 0;
  RHO_TRY(rho_cut_wedges(context, faces, &job->wedges, &job->measures));
  const rho_face_measures *measures = &job->measures;
  job->sampler = (rho_patch_sampler){
      context,
      {2, .wedges = job->wedges.items, measures->least_radius, measures->greatest_radius},
      options->seed,
      measures->bounds,
      measures->room,
      measures->area};
  RHO_TRY(rho_gather_presets(context, options, &job->presets));
  return job->presets.count > 0 ? attach_presets(context, faces, &job->presets) : RHO_OK;
}

rho_status rho_sample_faces_adaptively(rho_context *context, const rho_faces *faces,
                                       const rho_poisson_options *options, rho_sample *sample) {
  surface job = {0};
  RHO_TRY(open_surface(context, faces, options, &job));
  const rho_bounds *bounds = &job.measures.bounds;
  const rho_process process = {context,
                               options,
                               2,
                               job.radius_varies,
                               sqrt(rho_squared_distance(bounds->low, bounds->high)) /
                                   job.measures.least_radius,
                               .repeats = true,
                               job.presets.count,
                               &job,
                               expected_points,
                               run};
  RHO_TRY(rho_run_process(&process, sample));
  rho_release(context, job.wedges.items);
  if (context->ranks > 1)
    RHO_TRY(send_home(context, sample));
  if (!job.radius_varies)
    sample->radii = NULL;
  RHO_NEW(context, sample->weights, 3 * sample->count);
  RHO_NEW(context, sample->normals, 3 * sample->count);
  rho_stage(context, 1);
  return rho_run_tasks(context, rho_divide_up(sample->count, POINTS_PER_TASK), describe_part,
                       &(describing){faces, sample});
}
