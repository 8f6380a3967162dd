/* What stands for the other files here in a build without CUDA. */
#include "density/deposit/bins.h"
#include "density/deposit/window_batch.h"
#include "ensembles/bandwidth/lscv.h"
#include "ensembles/integrals/integrator.h"
#include "parallel/device.h"
#include "sampling/uniform/sampler.h"

const char *rho_find_device(rho_context *context) {
  (void)context;
  return "Rho was built without CUDA";
}

/* No context is ever on a device, so its tasks only have to link. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

rho_status rho_device_deposit_windows(const rho_window_batch *batch) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_deposit_splines(rho_context *context, const rho_spline_batch *batch) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_deposit_tile(const rho_integrator *integrator,
                                   const rho_binned_triangles *binned, int64_t task,
                                   const rho_box *box, rho_integration_workspace *workspace) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_deposit_bin(const rho_integrator *integrator,
                                  const rho_binned_triangles *binned, int64_t task,
                                  const rho_box *box, rho_integration_workspace *workspace) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_count_pairs(rho_context *context, const rho_pair_batch *batch) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_throw_darts(void *sampler, int64_t partition, int thread) {
  return RHO_ERROR_DEVICE;
}

rho_status rho_device_decide_darts(void *sampler, int64_t partition, int thread) {
  return RHO_ERROR_DEVICE;
}
/* NOLINTEND(misc-unused-parameters) */
