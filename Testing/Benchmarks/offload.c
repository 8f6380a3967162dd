/* One job on the processor and on the stand-in for a device, and what each spent as JSON. */
#include "offload_jobs.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static offload_result run_on(rho_device device, const offload_job *job) {
  rho_context *context = rho_context_create();
  offload_result result;
  rho_context_set_device(context, device);
  if (run_offload_job(context, job, &result) != RHO_OK) {
    fprintf(stderr, "%s\n", rho_context_error(context));
    exit(1);
  }
  rho_context_free(context);
  return result;
}

/* The arguments are the job's name, its items, the grid's side, the runs, and a file of floats. */
int main(int count, char **arguments) {
  if (count != 6)
    return 2;
  offload_job job = {arguments[1], NULL, atoll(arguments[2]), atoll(arguments[3])};
  float *positions = calloc(9 * (size_t)job.items, sizeof *positions);
  FILE *file = fopen(arguments[5], "rb");
  if (!positions || !file ||
      (fread(positions, sizeof *positions, 9 * (size_t)job.items, file) == 0 && ferror(file)))
    return 2;
  fclose(file);
  job.positions = positions;
  stand_in_device.capacity = INT64_C(8) << 30;
  offload_result processor = {0}, device = {0};
  double alone = INFINITY, host = INFINITY;
  for (int run = 0; run < atoi(arguments[4]); run++) {
    processor = run_on(RHO_DEVICE_CPU, &job);
    device = run_on(RHO_DEVICE_CUDA, &job);
    alone = fmin(processor.seconds, alone);
    host = fmin(device.seconds - device.counts.device_seconds, host);
  }
  const stand_in_counts *counts = &device.counts;
  printf("{\"alone\": %g, \"host\": %g, \"items\": %g, \"up\": %g, \"down\": %g, \"grid\": %g, "
         "\"allocations\": %g, \"syncs\": %g, \"launches\": %g, \"handed_back\": %g, "
         "\"difference\": %g}\n",
         alone, host, (double)device.items, (double)counts->bytes_to_device,
         (double)counts->bytes_from_device, (double)device.grid_bytes, (double)counts->allocations,
         (double)counts->syncs, (double)counts->launches, (double)device.handed_back,
         fabs(device.digest / processor.digest - 1));
  free(positions);
  return 0;
}
