/* Preset points on the background grid. Every rank holds all that reach it. */
#include "base/sort.h"
#include "sampling/uniform/sampler.h"

typedef struct listing {
  const rho_sampler *sampler;
  rho_doubles places;
  rho_entries keys;
} listing;

static double key_of(const rho_background_grid *grid, const double *x) {
  double key = 0;
  for (int axis = 0; axis < grid->axes; axis++)
    key += grid->strides[axis] *
           (rho_clamp(floor(x[axis] / grid->side[axis]), -1, (double)grid->counts[axis]) + 1);
  return key;
}

/* Lists those of its images, along the axes from `axis` on, that come near the grid. */
static rho_status list_images(listing *job, double *x, int axis, double gap) {
  const rho_background_grid *grid = &job->sampler->grid;
  rho_context *context = job->sampler->context;
  if (gap >= rho_square(grid->radius))
    return RHO_OK;
  if (axis == grid->axes) {
    RHO_PUSH(context, job->keys, (rho_entry){(uint64_t)key_of(grid, x), job->places.count});
    for (int i = 0; i < grid->axes; i++)
      RHO_PUSH(context, job->places, x[i]);
    return RHO_OK;
  }
  const double given = x[axis], size = grid->size[axis];
  for (int way = -grid->periodic; way <= grid->periodic; way++) {
    x[axis] = grid->periodic ? given + (way - floor(given / size)) * size : given;
    RHO_TRY(list_images(job, x, axis + 1, gap + rho_square(x[axis] - rho_clamp(x[axis], 0, size))));
  }
  x[axis] = given;
  return RHO_OK;
}

rho_status rho_accept_box_presets(rho_sampler *sampler, const rho_placed_box *box,
                                  const rho_message_buffer *presets, int width) {
  rho_context *context = sampler->context;
  listing job = {sampler};
  for (int64_t i = 0; i < presets->count; i++) {
    const double *given = (const double *)presets->items + width * i;
    double x[RHO_MOST_AXES] = {0};
    for (int axis = 0; axis < box->axes; axis++)
      x[axis] = given[axis] / box->stretch[axis] - box->origin[axis];
    RHO_TRY(list_images(&job, x, 0, 0));
  }
  RHO_TRY(rho_sort(context, &job.keys));
  rho_sorted *points = &sampler->points[0];
  RHO_TRY(rho_sorted_allocate(context, rho_point_columns(sampler), job.keys.count, points));
  int64_t in_bucket = 0, most = 0;
  for (int64_t i = 0; i < points->count; i++) {
    const rho_entry *entry = &job.keys.items[i];
    in_bucket = i > 0 && entry[-1].key == entry->key ? in_bucket + 1 : 1;
    most = rho_max_index(in_bucket, most);
    points->columns[0][i] = (double)entry->key;
    for (int axis = 0; axis < box->axes; axis++)
      points->columns[1 + axis][i] = job.places.items[entry->value + axis];
    points->columns[1 + box->axes][i] = RHO_BEFORE_ALL;
  }
  sampler->grid.crowd = rho_min_index(3 * most * sampler->grid.row_count, points->count);
  rho_release(context, job.places.items);
  rho_release(context, job.keys.items);
  return RHO_OK;
}
