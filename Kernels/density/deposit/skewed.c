#include "density/deposit/skewed.h"

#include "base/tasks.h"
#include "density/deposit/kernels.h"
#include "geometry/periodic_cell.h"

#include <string.h>

/* In sigmas. The Gaussian is 2e-5 of its peak there. */
static const double GAUSSIAN_REACH = 4.65;
static const double MOST_POINTS = 0x1p27;

/* One particle's window. */
typedef struct spreading {
  rho_deposit_workspace *workspace;
  double steps[3][3];      /* from a lattice point to the next, in the particles' frame */
  double per_length[3][3]; /* the reverse */
  double at[3];
  rho_box box;
} spreading;

static spreading locate(const double unskewing[3][3], rho_deposit_workspace *workspace,
                        const double position[3]) {
  const rho_lattice *lattice = workspace->lattice;
  spreading own = {workspace};
  for (int axis = 0; axis < 3; axis++) {
    for (int k = 0; k < 3; k++)
      own.per_length[axis][k] = unskewing[axis][k] / lattice->spacing[axis];
    own.at[axis] = rho_lattice_position(lattice, axis, rho_dot(unskewing[axis], position));
  }
  const double volume = rho_determinant(own.per_length);
  for (int axis = 0; axis < 3; axis++) {
    rho_cross(own.per_length[(axis + 1) % 3], own.per_length[(axis + 2) % 3], own.steps[axis]);
    for (int k = 0; k < 3; k++)
      own.steps[axis][k] /= volume;
  }
  return own;
}

static rho_box shown_part(const spreading *own) {
  const int64_t *size = own->workspace->lattice->size;
  return rho_box_overlap(&own->box, &(rho_box){{0}, {size[0], size[1], size[2]}});
}

/* Zeroes a weight for each point within `reach` of the particle, in spacings. */
static rho_status open_box(spreading *own, const rho_bounds *reach, const rho_box *domain) {
  rho_context *context = own->workspace->accumulator->context;
  own->box = rho_window_box(reach, own->at, domain);
  const double points = rho_box_volume(&own->box);
  if (points > MOST_POINTS)
    return RHO_REFUSE(context,
                      "One particle reaches %.3g points of a grid that follows a skewed cell, and "
                      "the limit is %.3g. Lower Dimensions, or give Bounds.",
                      points, MOST_POINTS);
  RHO_RESERVE(context, own->workspace->weights, 2 * (int64_t)points + 8);
  memset(own->workspace->weights.items, 0, (size_t)points * sizeof(double));
  return RHO_OK;
}

/* From the particle to the first point of a row. */
static double *start_row(const spreading *own, int64_t y, int64_t z, double offset[3]) {
  const double from[3] = {(double)own->box.low[0] - own->at[0], (double)y - own->at[1],
                          (double)z - own->at[2]};
  for (int k = 0; k < 3; k++)
    offset[k] =
        from[0] * own->steps[0][k] + from[1] * own->steps[1][k] + from[2] * own->steps[2][k];
  return own->workspace->weights.items + rho_box_offset(&own->box, own->box.low[0], y, z);
}

#define FOR_ROWS(y, z, box)                                                                        \
  for (int64_t(z) = (box).low[2]; (z) < (box).high[2]; (z)++)                                      \
    for (int64_t(y) = (box).low[1]; (y) < (box).high[1]; (y)++)

/* Along a row, the squared distance over the radii is a x^2 + b x + c. A Gaussian's weight is the
 * exponential of `exponent` times that, and goes from point to point by two products. */
static void weigh_row(rho_kernel kernel, double exponent, double a, double b, double c,
                      int64_t count, double *row) {
  const double middle = -b / (2 * a), room = middle * middle - (c - 1) / a;
  if (!(room > 0))
    return;
  const int64_t first = rho_max_index(rho_ceil_index(middle - sqrt(room)), 0),
                end = rho_min_index(rho_floor_index(middle + sqrt(room)) + 1, count);
  const double start = (double)first;
  if (kernel != RHO_GAUSSIAN) {
    for (int64_t i = first; i < end; i++)
      row[i] = rho_polynomial_kernel(
          kernel, rho_splat(rho_max((a * (double)i + b) * (double)i + c, 1e-30)))[0];
    return;
  }
  const double growth = exp(2 * exponent * a);
  double weight = exp(exponent * ((a * start + b) * start + c)),
         ratio = exp(exponent * (a * (2 * start + 1) + b));
  for (int64_t i = first; i < end; i++) {
    row[i] = weight;
    weight *= ratio;
    ratio *= growth;
  }
}

static rho_status weigh_ball(spreading *own, rho_kernel kernel, double exponent,
                             const double radii[3], const rho_box *domain) {
  rho_bounds reach;
  double step[3];
  for (int axis = 0; axis < 3; axis++) {
    const double *rate = own->per_length[axis];
    reach.high[axis] = sqrt(rho_square(rate[0] * radii[0]) + rho_square(rate[1] * radii[1]) +
                            rho_square(rate[2] * radii[2]));
    reach.low[axis] = -reach.high[axis];
    step[axis] = own->steps[0][axis] / radii[axis];
  }
  own->box = rho_window_box(&reach, own->at, domain);
  const rho_box shown = shown_part(own);
  if (rho_box_is_empty(&shown)) {
    own->box = shown;
    return RHO_OK;
  }
  RHO_TRY(open_box(own, &reach, domain));
  FOR_ROWS(y, z, own->box) {
    double offset[3], *row = start_row(own, y, z, offset);
    for (int k = 0; k < 3; k++)
      offset[k] /= radii[k];
    weigh_row(kernel, exponent, rho_dot(step, step), 2 * rho_dot(step, offset),
              rho_dot(offset, offset), rho_box_size(&own->box, 0), row);
  }
  return RHO_OK;
}

/* Narrows a row's range of points to those on the inner side of a plane. */
static void clip_row(const rho_plane *plane, const double step[3], const double offset[3],
                     double range[2]) {
  const double rate = rho_dot(plane->normal, step),
               room = plane->offset - rho_dot(plane->normal, offset);
  if (rate > 0)
    range[1] = rho_min(room / rate, range[1]);
  else if (rate < 0)
    range[0] = rho_max(room / rate, range[0]);
  else if (room < 0)
    range[1] = -1;
}

static rho_status weigh_cell(spreading *own, const rho_cell *cell, const rho_box *domain) {
  rho_bounds reach = rho_no_bounds();
  for (int64_t i = 0; i < cell->uncut.count; i++) {
    const double *x = cell->vertices.items[cell->uncut.items[i]].x;
    rho_bounds_include(&reach,
                       (double[3]){rho_dot(own->per_length[0], x), rho_dot(own->per_length[1], x),
                                   rho_dot(own->per_length[2], x)});
  }
  RHO_TRY(open_box(own, &reach, domain));
  FOR_ROWS(y, z, own->box) {
    double offset[3], *row = start_row(own, y, z, offset),
                      range[2] = {0, (double)rho_box_size(&own->box, 0) - 1};
    for (int64_t i = 0; i < cell->planes.count; i++)
      clip_row(&cell->planes.items[i], own->steps[0], offset, range);
    for (int64_t x = rho_ceil_index(range[0]); x <= rho_floor_index(range[1]); x++)
      row[x] = 1;
  }
  return RHO_OK;
}

static rho_status weigh_as_cic(spreading *own, const rho_box *domain) {
  const rho_window cic = rho_cic_window();
  RHO_TRY(open_box(own, &cic.reach, domain));
  double *weight = own->workspace->weights.items;
  RHO_FOR_POINTS(point, own->box) {
    *weight = 1;
    for (int axis = 0; axis < 3; axis++)
      *weight *= rho_max(1 - fabs((double)point[axis] - own->at[axis]), 0);
    weight++;
  }
  return RHO_OK;
}

static double sum_of_weights(const spreading *own) {
  const int64_t count = (int64_t)rho_box_volume(&own->box);
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int64_t i = 0; i < count; i++)
    sum += own->workspace->weights.items[i];
  return sum;
}

static rho_status accumulate(const spreading *own, double sum) {
  rho_deposit_workspace *workspace = own->workspace;
  const bool is_image = workspace->lattice->collapsed[2];
  const rho_box shown = shown_part(own);
  if (rho_box_is_empty(&shown) || !(sum > 0))
    return RHO_OK;
  rho_box target = shown;
  target.low[2] = is_image ? 0 : shown.low[2];
  target.high[2] = is_image ? 1 : shown.high[2];
  const int channels = workspace->accumulator->channels;
  const int64_t weights = (int64_t)rho_box_volume(&own->box),
                points = (int64_t)rho_box_volume(&target), width = rho_box_size(&shown, 0);
  RHO_RESERVE(workspace->accumulator->context, workspace->weights, weights + channels * points + 8);
  const rho_view view = {workspace->weights.items + weights, width, width * rho_box_size(&shown, 1),
                         points};
  memset(view.values, 0, (size_t)(channels * points) * sizeof(double));
  for (int channel = 0; channel < channels; channel++) {
    const double factor = workspace->amounts[channel] / sum;
    FOR_ROWS(y, z, shown) {
      const double *from = workspace->weights.items + rho_box_offset(&own->box, shown.low[0], y, z);
      double *to =
          rho_view_row(&view, y - shown.low[1], is_image ? 0 : z - shown.low[2]) + channel * points;
#pragma omp simd
      for (int64_t x = 0; x < width; x++)
        to[x] += factor * from[x];
    }
  }
  return rho_accumulator_add(workspace->accumulator, &view, &target, false);
}

rho_status rho_spread_skewed(const double unskewing[3][3], rho_deposit_workspace *workspace,
                             const rho_window *window, const double position[3]) {
  const rho_lattice *lattice = workspace->lattice;
  spreading own = locate(unskewing, workspace, position), shifted = own;
  const double radius = window->reach.high[0] * lattice->spacing[0];
  for (int axis = 0; axis < 3; axis++)
    shifted.at[axis] -= lattice->tie_shift[axis];
  if (window->kind == RHO_BALL_WINDOW)
    RHO_TRY(weigh_ball(&own, window->kernel, RHO_GAUSSIAN_EXPONENT,
                       (double[3]){radius, radius, radius}, &lattice->domain));
  if (window->kind == RHO_CELL_WINDOW) {
    RHO_TRY(weigh_cell(&shifted, workspace->cell, &lattice->domain));
    own.box = shifted.box;
  }
  double sum = sum_of_weights(&own);
  if (sum == 0) {
    RHO_TRY(weigh_as_cic(&own, &lattice->domain));
    sum = sum_of_weights(&own);
  }
  return accumulate(&own, sum);
}

typedef struct blurring {
  const double (*unskewing)[3];
  double radii[3];
  const rho_input *input;
  rho_deposit_workspace *workspaces;
  rho_box domain;
} blurring;

static rho_status blur_chunk(void *data, int64_t task, int thread) {
  const blurring *job = data;
  rho_deposit_workspace *workspace = &job->workspaces[thread];
  rho_context *context = workspace->accumulator->context;
  rho_chunk chunk = {0};
  rho_next_chunk(context, job->input, &(int64_t){task * RHO_CHUNK}, (task + 1) * RHO_CHUNK, &chunk);
  for (int i = 0; i < chunk.count; i++) {
    for (int channel = 0; channel < job->input->channels; channel++)
      workspace->amounts[channel] =
          rho_particle_amount(&job->input->particles, chunk.id[i], chunk.mass[i], channel);
    spreading own =
        locate(job->unskewing, workspace, (double[3]){chunk.x[0][i], chunk.x[1][i], chunk.x[2][i]});
    RHO_TRY(
        weigh_ball(&own, RHO_GAUSSIAN, -rho_square(GAUSSIAN_REACH) / 2, job->radii, &job->domain));
    RHO_TRY(accumulate(&own, sum_of_weights(&own)));
    RHO_TRY(rho_poll(context));
  }
  return RHO_OK;
}

rho_status rho_deposit_skewed_gaussians(const double unskewing[3][3], const double sigmas[3],
                                        const rho_lattice *lattice, const rho_input *input,
                                        rho_accumulator *accumulator) {
  rho_context *context = accumulator->context;
  blurring job = {unskewing, .input = input};
  for (int axis = 0; axis < 3; axis++) {
    const bool is_flat_depth = lattice->collapsed[axis] && lattice->size[axis] == 1;
    job.radii[axis] = GAUSSIAN_REACH * sigmas[axis];
    job.domain.low[axis] = is_flat_depth ? 0 : rho_floor_index(-INFINITY);
    job.domain.high[axis] = is_flat_depth ? 1 : rho_ceil_index(INFINITY);
  }
  RHO_NEW(context, job.workspaces, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    job.workspaces[thread] = (rho_deposit_workspace){lattice, accumulator};
    RHO_NEW(context, job.workspaces[thread].amounts, accumulator->channels);
  }
  rho_stage(context, 0.95);
  return rho_run_tasks(context, rho_divide_up(input->particles.count, RHO_CHUNK), blur_chunk, &job);
}
