/* The public call. An image is small beside its particles, so the first rank takes all of it. */
#include "analysis/lensing/plane.h"
#include "base/call.h"
#include "grid/grid.h"
#include "grid/pieces.h"
#include "parallel/communication.h"

#include <inttypes.h>
#include <string.h>

void rho_lensing_free(rho_lensing *lensing) {
  rho_field_free(&lensing->convergence);
  void *arrays[] = {lensing->potential,     lensing->deflection, lensing->shear,
                    lensing->magnification, lensing->curves,     lensing->points,
                    lensing->caustics};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    rho_free(arrays[i]);
  *lensing = (rho_lensing){0};
}

static const double MOST_CONVERGENCE = 1000;

static rho_status find_plane(rho_context *context, const rho_field *whole, rho_lens_plane *plane) {
  const int64_t *size = whole->dimensions;
  if ((size[0] > 1) + (size[1] > 1) + (size[2] > 1) != 2)
    return RHO_REFUSE(context,
                      "Lensing needs a projected image, but the input has %" PRId64 " x %" PRId64
                      " x %" PRId64 " points. Set the density's Projection.",
                      size[0], size[1], size[2]);
  if (rho_field_is_skewed(whole))
    return RHO_REFUSE(context, "Lensing needs an image with square axes. Give the density Bounds.");
  memcpy(plane->start, whole->origin, sizeof plane->start);
  for (int axis = 0, own = 0; axis < 3; axis++) {
    for (int k = 0; k < 3; k++)
      plane->start[k] +=
          (double)whole->extent[2 * axis] * whole->spacing[axis] * whole->direction[3 * k + axis];
    if (size[axis] == 1)
      continue;
    if (!(fabs(whole->spacing[axis]) > 1e-100 && fabs(whole->spacing[axis]) < 1e100))
      return RHO_REFUSE(context, "The image has a spacing of %g.", whole->spacing[axis]);
    plane->size[own] = size[axis];
    plane->spacing[own] = whole->spacing[axis];
    for (int k = 0; k < 3; k++)
      plane->directions[own][k] = whole->direction[3 * k + axis];
    own++;
  }
  return RHO_OK;
}

static rho_status make_convergence(rho_context *context, double critical_density,
                                   rho_boundary boundary, rho_lens_plane *plane) {
  const int64_t count = plane->size[0] * plane->size[1];
  double sum = 0;
  for (int64_t i = 0; i < count; i++)
    sum += plane->convergence[i] /= critical_density;
  if (!isfinite(sum))
    return RHO_REFUSE(context, "The image has values that are not finite.");
  if (sum > MOST_CONVERGENCE * (double)count)
    rho_warn(context,
             "The mean convergence is %.3g, which no lens has. Is CriticalDensity, %g, in the "
             "image's unit?",
             sum / (double)count, critical_density);
  for (int64_t i = 0; i < count && boundary == RHO_PERIODIC; i++)
    plane->convergence[i] -= sum / (double)count;
  return RHO_OK;
}

static rho_status hand_out(rho_context *context, const rho_box *held, const rho_lens_plane *plane,
                           rho_lensing *lensing) {
  const rho_box own = rho_field_box(&lensing->convergence);
  const int64_t count = (int64_t)rho_box_volume(&own);
  double *convergence,
      *const from[] = {plane->convergence, plane->potential, plane->deflection, plane->shear},
             **const to[] = {&convergence, &lensing->potential, &lensing->deflection,
                             &lensing->shear};
  for (int map = 0; map < 4; map++) {
    const int64_t components = map < 2 ? 1 : 2;
    RHO_NEW_RESULT(context, *to[map], components * count);
    RHO_TRY(rho_move_points(context, (size_t)components * sizeof(double), held, from[map], &own,
                            *to[map]));
    rho_release(context, from[map]);
  }
  lensing->convergence.values = convergence;
  RHO_NEW_RESULT(context, lensing->magnification, count);
  for (int64_t i = 0; i < count; i++)
    lensing->magnification[i] =
        1 / (rho_square(1 - convergence[i]) - rho_square(lensing->shear[2 * i]) -
             rho_square(lensing->shear[2 * i + 1]));
  return RHO_OK;
}

static rho_status make_maps(rho_context *context, const rho_field *image, double critical_density,
                            rho_boundary boundary, const int64_t *extent, rho_lensing *lensing) {
  if (!(critical_density > 0 && isfinite(critical_density)))
    return RHO_REFUSE(context, "CriticalDensity is %g; it must be positive and finite.",
                      critical_density);
  RHO_TRY(rho_check_choice(context, "Boundary", (int)boundary, RHO_PERIODIC));
  rho_field *field = &lensing->convergence;
  rho_lens_plane plane = {0};
  RHO_TRY(rho_whole_of(context, image, "The image", field));
  RHO_TRY(find_plane(context, field, &plane));
  const rho_box held = context->rank == 0 ? rho_field_box(field) : (rho_box){0};
  field->type = RHO_DOUBLE;
  RHO_TRY(rho_choose_extent(context, extent, 7 * sizeof(double), field));
  RHO_TRY(rho_fetch_values(context, image, &held, &plane.convergence));
  if (context->rank == 0) {
    RHO_TRY(make_convergence(context, critical_density, boundary, &plane));
    RHO_TRY(rho_solve_lens(context, boundary, &plane));
    RHO_TRY(rho_trace_critical_curves(context, &plane, lensing));
  }
  RHO_TRY(rho_reduce(context, RHO_SUM, &lensing->einstein_radius, 1));
  return hand_out(context, &held, &plane, lensing);
}

rho_status rho_lensing_maps(rho_context *context, const rho_field *image, double critical_density,
                            rho_boundary boundary, const int64_t *extent, rho_lensing *lensing) {
  *lensing = (rho_lensing){0};
  rho_begin(context);
  make_maps(context, image, critical_density, boundary, extent, lensing);
  return rho_end_with(context, lensing, sizeof *lensing);
}
