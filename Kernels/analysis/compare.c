#include "rho/analysis.h"

#include "base/call.h"
#include "base/memory.h"
#include "base/tasks.h"
#include "grid/grid.h"
#include "grid/pieces.h"
#include "parallel/communication.h"

#include <string.h>

void rho_comparison_free(rho_comparison *comparison) {
  rho_field_free(&comparison->ratio);
  rho_free(comparison->difference);
  *comparison = (rho_comparison){0};
}

/* Over slabs, which unlike the ranks' own parts count each point once. */
static rho_status measure(rho_context *context, const rho_field *input, const rho_field *reference,
                          const rho_box *whole, rho_comparison *comparison) {
  const rho_box slab = rho_slab_of(context, *whole, rho_box_size(whole, 2) > 1 ? 2 : 1);
  double *found, *expected, peak = 0, sums[4] = {0};
  RHO_TRY(rho_fetch_values(context, input, &slab, &found));
  RHO_TRY(rho_fetch_values(context, reference, &slab, &expected));
  for (int64_t i = 0, count = (int64_t)rho_box_volume(&slab); i < count; i++) {
    const double error = found[i] - expected[i];
    sums[3] += !isfinite(error);
    if (!isfinite(error))
      continue;
    peak = rho_max(fabs(expected[i]), peak);
    sums[0] += error * error;
    sums[1] += fabs(error);
    sums[2] += fabs(expected[i]);
  }
  rho_release(context, found);
  rho_release(context, expected);
  RHO_TRY(rho_reduce(context, RHO_MAX, &peak, 1));
  RHO_TRY(rho_reduce(context, RHO_SUM, sums, 4));
  if (sums[3] > 0)
    rho_warn(context, "PSNR and RelativeL1 leave out %.0f points where a value is not finite.",
             sums[3]);
  comparison->psnr =
      sums[0] > 0 ? 20 * log10(peak / sqrt(sums[0] / (rho_box_volume(whole) - sums[3]))) : INFINITY;
  comparison->relative_l1 = sums[1] > 0 ? sums[1] / sums[2] : 0;
  return RHO_OK;
}

static rho_status compare(rho_context *context, const rho_field *input, const rho_field *reference,
                          const int64_t extent[6], rho_comparison *comparison) {
  rho_field *field = &comparison->ratio, other;
  RHO_TRY(rho_whole_of(context, input, "Input", field));
  RHO_TRY(rho_whole_of(context, reference, "Reference", &other));
  RHO_TRY(rho_check_same_grid(context, field, &other, "The images'"));
  const rho_box whole = rho_field_box(field);
  RHO_TRY(
      rho_require_memory(context, 24 * rho_box_volume(&whole) / context->ranks, "The comparison"));
  RHO_TRY(rho_poll(context));
  RHO_TRY(measure(context, input, reference, &whole, comparison));
  memcpy(field->extent, extent, sizeof field->extent);
  const rho_box own = rho_field_box(field);
  if (!rho_box_is_empty(&own) && !rho_box_holds(&whole, &own))
    return RHO_REFUSE(context, "The extent that this rank asks for reaches outside the images.");
  double *found, *expected;
  RHO_TRY(rho_fetch_values(context, input, &own, &found));
  RHO_TRY(rho_fetch_values(context, reference, &own, &expected));
  for (int64_t i = 0, count = (int64_t)rho_box_volume(&own); i < count; i++) {
    const double ratio = found[i] != 0 ? expected[i] / found[i] : NAN;
    found[i] -= expected[i];
    expected[i] = ratio;
  }
  field->type = RHO_DOUBLE;
  field->values = rho_keep(expected);
  comparison->difference = rho_keep(found);
  return RHO_OK;
}

rho_status rho_compare_fields(rho_context *context, const rho_field *input,
                              const rho_field *reference, const int64_t extent[6],
                              rho_comparison *comparison) {
  rho_begin(context);
  compare(context, input, reference, extent, comparison);
  return rho_end_with(context, comparison, sizeof *comparison);
}
