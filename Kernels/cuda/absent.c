/* What stands for the device's code in a build without CUDA. */
#include "density/on_device.h"
#include "density/splines/splines.h"
#include "ensembles/bandwidth/shells.h"
#include "ensembles/integrals/integrator.h"
#include "parallel/device.h"
#include "sampling/uniform/sampler.h"

/* No device is ever open, so its stages only have to link. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

bool rho_open_device(rho_context *context, rho_device_obstacle *obstacle) {
  *obstacle = (rho_device_obstacle){"Rho was built without CUDA"};
  return false;
}

void rho_close_device(rho_context *context) {}

rho_status rho_device_deposit_windows(rho_estimate *estimate, const rho_culling *culling,
                                      rho_accumulator *accumulator, uint8_t *handed_back) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_deposit_by_nearest(const rho_estimate *estimate, const rho_box *points,
                                         rho_accumulator *accumulator, bool *is_done) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_deposit_splines(const rho_binning *binning, const rho_box *images,
                                      const rho_bounds *block, rho_accumulator *accumulator) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_deposit_triangles(const rho_integrator *integrator,
                                        const rho_triangle *triangles, int64_t count,
                                        const rho_integration_workspace *workspace,
                                        rho_accumulator *accumulator,
                                        rho_triangle_list *handed_back) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_whiten(const rho_integrator *integrator, const double offset[3],
                             const rho_triangle *twins, int64_t count) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_count_pairs(rho_context *context, const rho_shell_plan *plan,
                                  const rho_triangles *triangles, const rho_points *places,
                                  const rho_scored_probe *probes, rho_pair_masses *histogram) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_sample(rho_sampler *sampler, double expected, const double origin[3],
                             rho_run_result *result, bool *is_done) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_throw_darts(void *sampler, int64_t partition, int thread) {
  return RHO_ERROR_DEVICE;
}
/* NOLINTEND(misc-unused-parameters) */
