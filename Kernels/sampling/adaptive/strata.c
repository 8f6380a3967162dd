#include "sampling/adaptive/strata.h"

#include "parallel/send_queue.h"

/* By dimension: about twice the peaks of plain jobs. For each radius of a wedge's length there is
 * half a first cell. */
static const double BYTES_PER_POINT[] = {0, 600, 600, 2000}, BYTES_PER_LENGTH = 100;

/* Of the points of a lower stratum, the share that the highest would not have had anyway. */
static const double EXTRA_SHARE = 0.5;

rho_stratum *rho_add_stratum(rho_strata *strata, int axes, const rho_bounds *bounds,
                             double least_radius, double greatest_radius) {
  const rho_sizing *sizing = strata->sizing;
  rho_stratum *stratum = &strata->items[strata->count++];
  stratum->sampler = (rho_patch_sampler){
      strata->request->context,
      {axes, .sizing = sizing, .least_radius = sizing ? sizing->least : least_radius,
       .greatest_radius = sizing ? sizing->greatest : greatest_radius, .scale = 1},
      .given = axes == 0 ? &stratum->given : NULL,
      .seed = strata->request->options->seed,
      .takes_smaller = strata->request->takes_smaller && strata->radius_varies,
      .bounds = *bounds};
  return stratum;
}

rho_status rho_take_presets(rho_strata *strata) {
  rho_context *context = strata->request->context;
  rho_message_buffer all;
  RHO_TRY(rho_gather_presets(strata->request, 3, &all));
  for (int64_t i = 0; i < all.count; i++) {
    const double *x = (const double *)all.items + 3 * i;
    const bool is_own = i >= all.first[context->rank] && i < all.first[context->rank + 1];
    RHO_PUSH(context, strata->presets,
             (rho_dart){{x[0], x[1], x[2]},
                        strata->sizing ? rho_sizing_at(strata->sizing, x) : 1,
                        RHO_BEFORE_ALL,
                        is_own ? 0 : RHO_GHOST});
  }
  rho_buffer_release(context, &all);
  return RHO_OK;
}

/* As if they filled their bounds. */
static double expected_of_given(const rho_patch_sampler *sampler, double scale) {
  const double radius =
      scale * sqrt(sampler->domain.least_radius * sampler->domain.greatest_radius);
  double room = 1;
  for (int axis = 0; axis < 3; axis++)
    room *= rho_max(rho_bounds_side(&sampler->bounds, axis) / radius, 1);
  const double full = rho_saturated_density(3) * room;
  return 1 / (1 / full + 1 / (2 * sampler->given->total));
}

static double expected_in(const rho_stratum *stratum, double scale) {
  const int axes = stratum->sampler.domain.axes;
  if (axes == 0)
    return expected_of_given(&stratum->sampler, scale);
  return rho_saturated_density(axes) *
         (stratum->sampler.room / scale + RHO_BOUNDARY_LAYER * stratum->rim) / pow(scale, axes - 1);
}

static double expected_points(const void *data, double scale) {
  const rho_strata *strata = data;
  double points = 0;
  for (int i = 0; i < strata->count; i++)
    points += expected_in(&strata->items[i], scale) * (i + 1 < strata->count ? EXTRA_SHARE : 1);
  return points;
}

static rho_status check_memory(const rho_strata *strata, double scale) {
  const rho_patch_sampler *last = &strata->items[strata->count - 1].sampler;
  double bytes = 0;
  for (const rho_stratum *each = strata->items; each < strata->items + strata->count; each++)
    bytes += expected_in(each, scale) * BYTES_PER_POINT[each->sampler.domain.axes] +
             each->length / scale * BYTES_PER_LENGTH;
  return rho_require_memory(last->context, bytes / last->context->ranks,
                            "A %sRadius of %g gives about %.3g points, which",
                            strata->radius_varies ? "least " : "",
                            scale * last->domain.least_radius, expected_points(strata, scale));
}

static rho_status make_patches(const rho_stratum *stratum, rho_patch_sampler *sampler) {
  rho_context *context = sampler->context;
  rho_domain_cells cells = {0};
  if (sampler->given)
    return rho_make_given_patches(sampler);
  if (sampler->domain.solid && context->rank == 0)
    RHO_PUSH(context, cells, RHO_WHOLE_SOLID);
  RHO_RESERVE(context, cells, stratum->wedge_count);
  for (; cells.count < stratum->wedge_count; cells.count++)
    cells.items[cells.count].wedge = cells.count;
  return rho_make_patches(sampler, &cells);
}

/* Gives every rank the points that follow the `presets`, as more of those. */
static rho_status share_points(rho_context *context, rho_darts *points, rho_darts *presets) {
  int64_t count = 0;
  for (int64_t i = presets->count; i < points->count; i++)
    if (points->items[i].source != RHO_GHOST)
      points->items[count++] = points->items[i];
  rho_message_buffer all;
  RHO_TRY(rho_gather(context, sizeof(rho_dart), points->items, count, &all));
  for (int64_t i = 0; i < all.count; i++) {
    rho_dart point = ((const rho_dart *)all.items)[i];
    if (i < all.first[context->rank] || i >= all.first[context->rank + 1])
      point.source = RHO_GHOST;
    RHO_PUSH(context, *presets, point);
  }
  rho_buffer_release(context, &all);
  rho_release(context, points->items);
  return RHO_OK;
}

static rho_status write_points(rho_context *context, const rho_darts *points, bool has_sources,
                               rho_run_result *result) {
  rho_sample *sample = &result->sample;
  sample->count = sample->preset_count = 0;
  RHO_NEW(context, sample->points, 3 * points->count);
  RHO_NEW(context, sample->radii, points->count);
  RHO_NEW(context, result->times, points->count);
  if (has_sources)
    RHO_NEW(context, sample->triangles, points->count);
  for (int64_t i = 0; i < points->count; i++) {
    const rho_dart *point = &points->items[i];
    if (point->source == RHO_GHOST)
      continue;
    memcpy(sample->points + 3 * sample->count, point->x, sizeof point->x);
    sample->radii[sample->count] = point->radius;
    if (has_sources)
      sample->triangles[sample->count] = point->source;
    sample->preset_count += point->time == RHO_BEFORE_ALL;
    result->times[sample->count++] = point->time;
  }
  rho_release(context, points->items);
  return RHO_OK;
}

static rho_status run(void *data, double scale, rho_run_result *result) {
  const rho_strata *strata = data;
  rho_context *context = strata->request->context;
  rho_darts presets = {0};
  RHO_TRY(check_memory(strata, scale));
  RHO_COPY_LIST(context, presets, strata->presets);
  for (int64_t i = 0; i < presets.count; i++)
    presets.items[i].radius *= scale;
  result->sample.radius = scale;
  for (const rho_stratum *stratum = strata->items;; stratum++) {
    rho_patch_sampler sampler = stratum->sampler;
    sampler.domain.scale = scale;
    sampler.is_last = stratum == strata->items + strata->count - 1;
    RHO_TRY(make_patches(stratum, &sampler));
    RHO_TRY(rho_run_patch_rounds(&sampler, &presets, &result->rounds));
    if (sampler.is_last)
      return write_points(context, &sampler.points, !sampler.domain.solid, result);
    RHO_TRY(share_points(context, &sampler.points, &presets));
  }
}

rho_status rho_sample_strata(rho_strata *strata, rho_process process, rho_run_result *result) {
  process.request = strata->request;
  process.axes = process.axes ? process.axes : strata->items[strata->count - 1].sampler.domain.axes;
  process.radius_varies = strata->radius_varies;
  process.repeats = true;
  process.presets = strata->presets.count;
  process.domain = strata;
  process.expected_points = expected_points;
  process.run = run;
  return rho_run_process(&process, result);
}

rho_status rho_send_home(rho_context *context, rho_run_result *result) {
  rho_sample *sample = &result->sample;
  if (context->ranks > 1) {
    rho_send_queue queue = {sizeof(rho_dart)};
    rho_darts points = {0};
    for (int64_t i = 0; i < sample->count; i++) {
      const double *x = sample->points + 3 * i;
      const rho_dart point = {
          {x[0], x[1], x[2]}, sample->radii[i], result->times[i], sample->triangles[i]};
      if (i < sample->preset_count)
        RHO_PUSH(context, points, point);
      else
        RHO_TRY(rho_pack_copy(context, &queue, rho_rank_of_source(point.source), &point));
    }
    rho_message_buffer received;
    RHO_TRY(rho_send_queued(context, &queue, 1, &received));
    for (int64_t i = 0; i < received.count; i++)
      RHO_PUSH(context, points, ((const rho_dart *)received.items)[i]);
    rho_buffer_release(context, &received);
    RHO_TRY(write_points(context, &points, true, result));
  }
  for (int64_t i = 0; i < sample->count; i++)
    sample->triangles[i] = rho_index_of_source(sample->triangles[i]);
  return RHO_OK;
}
