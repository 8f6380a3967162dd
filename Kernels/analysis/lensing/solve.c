/* Each map is a convolution of the convergence, and so none is a difference of another. An isolated
 * lens is made of even pixels, whose potential and its derivatives have closed forms. Two real maps
 * are the parts of one complex one. */
#include "analysis/fourier.h"
#include "analysis/lensing/plane.h"
#include "base/tasks.h"

#include <string.h>

typedef enum map_kind { POTENTIAL, DEFLECTION, SHEAR, MAP_KINDS } map_kind;

typedef struct solving {
  rho_context *context;
  const rho_lens_plane *plane;
  bool is_periodic;
  int64_t size[2]; /* of the transforms */
  double unit;     /* of length, so that floats hold any image */
  double sides[2]; /* of a pixel, in that unit */
  double peak;     /* of the convergence, likewise */
  rho_fourier transforms[2];
  rho_batch *batches; /* [threads][room] */
  int64_t room;
  rho_complex *modes, *work; /* the convergence's transform, and a map */
  /* Of the present step: */
  map_kind kind;
  rho_complex *values;
  int axis;
} solving;

static rho_status transform_lines(void *data, int64_t task, int thread) {
  const solving *job = data;
  const rho_fourier *fourier = &job->transforms[job->axis];
  const int64_t along = job->axis ? job->size[0] : 1, across = job->axis ? 1 : job->size[0],
                lanes = rho_min_index(RHO_BATCH, job->size[!job->axis] - task * RHO_BATCH);
  rho_complex *first = job->values + task * RHO_BATCH * across;
  rho_batch *batch = job->batches + thread * job->room;
  for (int64_t i = 0; i < fourier->length; i++) {
    batch[i] = (rho_batch){0};
    for (int lane = 0; lane < lanes; lane++) {
      batch[i].re[lane] = first[lane * across + i * along].re;
      batch[i].im[lane] = first[lane * across + i * along].im;
    }
  }
  RHO_SELECT(job->context, rho_fourier_transform)(fourier, batch);
  for (int64_t i = 0; i < fourier->length; i++)
    for (int lane = 0; lane < lanes; lane++)
      first[lane * across + i * along] =
          (rho_complex){batch[fourier->places[i]].re[lane], batch[fourier->places[i]].im[lane]};
  return RHO_OK;
}

static rho_status transform(solving *job, rho_complex *values) {
  job->values = values;
  for (job->axis = 0; job->axis < 2; job->axis++)
    RHO_TRY(rho_run_tasks(job->context, rho_divide_up(job->size[!job->axis], RHO_BATCH),
                          transform_lines, job));
  return RHO_OK;
}

/* The integrals of ln r over x and y, or of its derivatives. A pixel's are their sum over its
 * corners, with alternating signs. */
static void integrate_to(map_kind kind, double x, double y, double parts[2]) {
  const double log_r = 0.5 * log(x * x + y * y), angle = atan(y / x),
               other = copysign(RHO_PI / 2, angle) - angle;
  parts[0] = kind == POTENTIAL    ? x * y * (log_r - 1.5) + 0.5 * (x * x * angle + y * y * other)
             : kind == DEFLECTION ? y * log_r + x * angle
                                  : 0.5 * (angle - other);
  parts[1] = kind == POTENTIAL ? 0 : kind == DEFLECTION ? x * log_r + y * other : log_r;
}

/* A pixel's effect on the row at `y` and on its mirror image. */
static rho_status fill_kernel_row(void *data, int64_t y, int thread) {
  (void)thread;
  const solving *job = data;
  const int64_t *size = job->size;
  double before[2] = {0};
  for (int64_t x = -1; x < job->plane->size[0]; x++) {
    double low[2], high[2], pixel[2];
    integrate_to(job->kind, ((double)x + 0.5) * job->sides[0], ((double)y - 0.5) * job->sides[1],
                 low);
    integrate_to(job->kind, ((double)x + 0.5) * job->sides[0], ((double)y + 0.5) * job->sides[1],
                 high);
    for (int part = 0; part < 2; part++) {
      pixel[part] = (high[part] - low[part] - before[part]) / RHO_PI;
      before[part] = high[part] - low[part];
    }
    for (int mirror = 0; mirror < 4 && x >= 0; mirror++) {
      const int64_t signs[2] = {mirror & 1 ? -1 : 1, mirror & 2 ? -1 : 1};
      const double factors[2] = {
          job->kind == DEFLECTION ? (double)signs[0] : 1,
          (double)(job->kind == DEFLECTION ? signs[1] : signs[0] * signs[1])};
      job->work[(size[1] + signs[1] * y) % size[1] * size[0] + (size[0] + signs[0] * x) % size[0]] =
          (rho_complex){(float)(factors[0] * pixel[0]), (float)(factors[1] * pixel[1])};
    }
  }
  return RHO_OK;
}

/* The potential's mode is -2 / k^2 of the convergence's. An odd derivative has no highest mode. */
static rho_complex periodic_factor(const solving *job, const int64_t mode[2]) {
  double k[2], odd[2];
  for (int axis = 0; axis < 2; axis++) {
    const int64_t size = job->size[axis],
                  waves = 2 * mode[axis] > size ? mode[axis] - size : mode[axis];
    k[axis] = 2 * RHO_PI * (double)waves / ((double)size * job->sides[axis]);
    odd[axis] = 2 * waves == size ? 0 : k[axis];
  }
  const double potential = mode[0] + mode[1] > 0 ? -2 / (k[0] * k[0] + k[1] * k[1]) : 0;
  if (job->kind == POTENTIAL)
    return (rho_complex){(float)potential, 0};
  if (job->kind == DEFLECTION)
    return (rho_complex){(float)(-odd[1] * potential), (float)(odd[0] * potential)};
  return (rho_complex){(float)(0.5 * (k[1] * k[1] - k[0] * k[0]) * potential),
                       (float)(-odd[0] * odd[1] * potential)};
}

/* Leaves the product's conjugate, whose transform is the conjugate of the map. */
static rho_status multiply_row(void *data, int64_t y, int thread) {
  (void)thread;
  const solving *job = data;
  for (int64_t x = 0, i = y * job->size[0]; x < job->size[0]; x++, i++) {
    const rho_complex a = job->modes[i], b = job->is_periodic
                                                 ? periodic_factor(job, (int64_t[2]){x, y})
                                                 : job->work[i];
    job->work[i] = (rho_complex){a.re * b.re - a.im * b.im, -(a.re * b.im + a.im * b.re)};
  }
  return RHO_OK;
}

static rho_status solve_map(solving *job, double offset, double **map) {
  const rho_lens_plane *plane = job->plane;
  const int64_t components = job->kind == POTENTIAL ? 1 : 2, count = job->size[0] * job->size[1];
  if (!job->is_periodic) {
    memset(job->work, 0, (size_t)count * sizeof *job->work);
    RHO_TRY(rho_run_tasks(job->context, plane->size[1], fill_kernel_row, job));
    RHO_TRY(transform(job, job->work));
  }
  RHO_TRY(rho_run_tasks(job->context, job->size[1], multiply_row, job));
  RHO_TRY(transform(job, job->work));
  const double scale = job->peak * pow(job->unit, SHEAR - job->kind) / (double)count,
               signs[2] = {copysign(1, plane->spacing[0]), copysign(1, plane->spacing[1])},
               first = scale * (job->kind == DEFLECTION ? signs[0] : 1),
               second = -scale * (job->kind == DEFLECTION ? signs[1] : signs[0] * signs[1]);
  RHO_NEW(job->context, *map, components * plane->size[0] * plane->size[1]);
  double *to = *map;
  for (int64_t y = 0; y < plane->size[1]; y++)
    for (int64_t x = 0; x < plane->size[0]; x++, to += components) {
      to[0] = first * job->work[y * job->size[0] + x].re + offset;
      if (components > 1)
        to[1] = second * job->work[y * job->size[0] + x].im;
    }
  return RHO_OK;
}

rho_status rho_solve_lens(rho_context *context, rho_boundary boundary, rho_lens_plane *plane) {
  solving job = {context, plane, boundary == RHO_PERIODIC};
  const int64_t points = plane->size[0] * plane->size[1];
  /* The kernel of the potential then passes through 0, which spares the floats' digits. */
  job.unit = 0.5 * sqrt((double)points * fabs(plane->spacing[0])) * sqrt(fabs(plane->spacing[1]));
  for (int axis = 0; axis < 2; axis++) {
    job.size[axis] =
        job.is_periodic ? plane->size[axis] : rho_fast_length(2 * plane->size[axis] - 1);
    job.sides[axis] = fabs(plane->spacing[axis]) / job.unit;
    RHO_TRY(rho_fourier_open(context, job.size[axis], &job.transforms[axis]));
    job.room = rho_max_index(rho_fourier_room(&job.transforms[axis]), job.room);
  }
  RHO_TRY(rho_require_memory(context,
                             16 * (double)job.size[0] * (double)job.size[1] + 96 * (double)points,
                             "The lensing maps"));
  RHO_NEW(context, job.batches, context->threads * job.room);
  RHO_NEW(context, job.modes, job.size[0] * job.size[1]);
  RHO_NEW(context, job.work, job.size[0] * job.size[1]);
  double sum = 0;
  for (int64_t i = 0; i < points; i++) {
    job.peak = rho_max(fabs(plane->convergence[i]), job.peak);
    sum += plane->convergence[i];
  }
  for (int64_t i = 0; i < points && job.peak > 0; i++)
    job.modes[i / plane->size[0] * job.size[0] + i % plane->size[0]].re =
        (float)(plane->convergence[i] / job.peak);
  RHO_TRY(transform(&job, job.modes));
  const double of_unit =
      job.is_periodic ? 0
                      : sum * fabs(plane->spacing[0] * plane->spacing[1]) * log(job.unit) / RHO_PI;
  double **maps[MAP_KINDS] = {&plane->potential, &plane->deflection, &plane->shear};
  for (; job.kind < MAP_KINDS; job.kind++) {
    rho_stage(context, 0.3 * (job.kind + 1));
    RHO_TRY(solve_map(&job, job.kind == POTENTIAL ? of_unit : 0, maps[job.kind]));
  }
  rho_release(context, job.modes);
  rho_release(context, job.work);
  return RHO_OK;
}
