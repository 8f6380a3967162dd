#include "sampling/adaptive/adaptive.h"

#include "base/tasks.h"
#include "sampling/adaptive/strata.h"
#include "sampling/domains/nearest_face.h"
#include "sampling/domains/usable_radius.h"
#include "spatial/face_tree.h"

enum { POINTS_PER_TASK = 1 << 13 };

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
        rho_rank_of_source(sources[i]) == context->rank ? sources[i] : RHO_GHOST;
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
    const double *corners = job->faces->triangles + 9 * sample->triangles[i];
    rho_triangle triangle;
    memcpy(triangle.vertices, corners, sizeof triangle.vertices);
    rho_triangle_normal(&triangle, sample->normals + 3 * i);
    rho_normalize(sample->normals + 3 * i);
    rho_nearest_in_triangle(corners, sample->points + 3 * i, sample->weights + 3 * i);
  }
  return RHO_OK;
}

static rho_status append_lines(rho_context *context, const rho_segments *lines, bool has_radii,
                               rho_faces *faces) {
  const int64_t first = 3 * faces->triangle_count, end = first + 3 * lines->segment_count;
  double(*corners)[3], *radii = NULL;
  RHO_NEW(context, corners, end);
  if (has_radii)
    RHO_NEW(context, radii, end);
  for (int64_t i = 0; i < end; i++) {
    const int64_t from = i < first ? i : (i - first) / 3 * 2 + (i % 3 > 0);
    memcpy(corners[i], (i < first ? faces->triangles : lines->segments) + 3 * from,
           sizeof *corners);
    if (has_radii)
      radii[i] = (i < first ? faces->radii : lines->radii)[from];
  }
  *faces = (rho_faces){end / 3, corners[0], radii};
  return RHO_OK;
}

static rho_status check_skin(rho_context *context, const rho_faces *all) {
  double left_out = 0;
  int64_t unusable = 0;
  for (int64_t i = 0; i < all->triangle_count; i++)
    left_out += !rho_is_finite_triangle(all->triangles + 9 * i);
  for (int64_t i = 0; all->radii && i < 3 * all->triangle_count; i++)
    unusable += !rho_is_usable_radius(all->radii[i]);
  RHO_TRY(rho_reduce(context, RHO_SUM, &left_out, 1));
  if (left_out > 0)
    rho_warn(context,
             "%.0f triangles or segments have corners that are not finite, and are left out.",
             left_out);
  return rho_check_radii(context, unusable);
}

static rho_status open_skin(const rho_faces *faces, const rho_segments *lines, rho_strata *strata,
                            rho_skin *skin) {
  rho_context *context = strata->request->context;
  if (faces->triangle_count < 0 || (faces->triangle_count > 0 && !faces->triangles) ||
      lines->segment_count < 0 || (lines->segment_count > 0 && !lines->segments))
    return RHO_REFUSE(context,
                      "The triangles or segments are missing, or their count is negative.");
  enum { RADII, NO_RADII, FACES, LINES, FACTS };
  double any[FACTS] = {faces->radii || lines->radii,
                       (!faces->radii && faces->triangle_count > 0) ||
                           (!lines->radii && lines->segment_count > 0),
                       faces->triangle_count > 0, lines->segment_count > 0};
  RHO_TRY(rho_reduce(context, RHO_MAX, any, FACTS));
  if (any[RADII] > 0 && any[NO_RADII] > 0)
    return RHO_REFUSE(context, "RadiusArray is missing on some ranks.");
  strata->radius_varies = any[RADII] > 0;
  *skin = (rho_skin){*faces, faces->triangle_count};
  if (any[LINES] > 0 && any[FACES] > 0 && strata->request->feature_angle == 0)
    rho_warn(context, "Input has lines beside its faces, which are left out. With a FeatureAngle "
                      "they are sampled first.");
  else if (any[LINES] > 0)
    RHO_TRY(append_lines(context, lines, strata->radius_varies, &skin->faces));
  return check_skin(context, &skin->faces);
}

rho_status rho_sample_mesh_adaptively(const rho_sampling_request *request, const rho_faces *faces,
                                      const rho_segments *lines, rho_run_result *result) {
  rho_context *context = request->context;
  rho_strata strata = {request};
  rho_skin skin;
  RHO_TRY(open_skin(faces, lines, &strata, &skin));
  RHO_TRY(rho_add_skin(&strata, &skin));
  if (strata.count == 0 || strata.items[strata.count - 1].sampler.given)
    return RHO_REFUSE(context, "Input has no faces with an area, and no lines with a length. For "
                               "points, there is Poisson Disk Thin.");
  RHO_TRY(rho_take_presets(&strata));
  if (strata.presets.count > 0)
    RHO_TRY(attach_presets(context, &skin.faces, &strata.presets));
  const rho_patch_sampler *last = &strata.items[strata.count - 1].sampler;
  const double diagonal = sqrt(rho_squared_distance(last->bounds.low, last->bounds.high));
  RHO_TRY(rho_sample_strata(
      &strata, (rho_process){.widest_scale = diagonal / last->domain.least_radius}, result));
  rho_release(context, (void *)last->domain.wedges);
  RHO_TRY(rho_send_home(context, result));
  rho_sample *sample = &result->sample;
  RHO_NEW(context, sample->weights, 3 * sample->count);
  RHO_NEW(context, sample->normals, 3 * sample->count);
  rho_stage(context, 1);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(sample->count, POINTS_PER_TASK), describe_part,
                        &(describing){&skin.faces, sample}));
  sample->radii = strata.radius_varies ? sample->radii : NULL;
  sample->normals = last->domain.axes == 2 ? sample->normals : NULL;
  return RHO_OK;
}
