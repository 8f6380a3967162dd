#include "ensembles/integrals/integrator.h"

#include "base/invariants.h"
#include "base/tasks.h"
#include "parallel/device.h"

#include <string.h>

/* The finest is what the closed form promises. Past the coarsest, the error estimates fail. */
static const double FINEST_FAST_TOLERANCE = 1e-6, COARSEST_TOLERANCE = 0.03;
/* Grid steps longer than this many sigmas are fewer than the fast path's own. */
static const double LONGEST_FAST_STEP = 3;

static void invert_upper(const double m[3][3], double inverse[3][3]) {
  memset(inverse, 0, 9 * sizeof(double));
  for (int column = 0; column < 3; column++) {
    inverse[column][column] = 1 / m[column][column];
    for (int row = column - 1; row >= 0; row--)
      for (int k = row + 1; k <= column; k++)
        inverse[row][column] -= m[row][k] / m[row][row] * inverse[k][column];
  }
}

/* The error budget. Each of these errors is the tolerance over its divisor. */
static const double CUT_DIVISOR = 2;    /* the narrow Gaussian where it is cut */
static const double ALIAS_DIVISOR = 20; /* each of the six nearest aliases, or 0.3 in all */
static const double REACH_DIVISOR = 50; /* the whole kernel where it ends; many triangles add up */
static const double QUADRATURE_SHARE = 0.3;
/* The rest is cut this many sigmas later, where it has fallen to a tenth of the tolerance. */
static const double REST_MARGIN = 0.4;
/* The lattice is coarsest where s^2 is twice `aliasing`. A little less allows for rounding up. */
static const double NARROW_VARIANCE = 1.9;

/* The narrow Gaussian s is cut at `cut` sigmas. Its aliasing with the rest c is
 * exp(-2 pi^2 s^2 c^2 / (s^2 + c^2)) on each axis, in steps of the lattice. */
static void choose_lattice(double tolerance, rho_integrator *integrator) {
  const double cut = sqrt(2 * log(CUT_DIVISOR / tolerance));
  const double aliasing = log(ALIAS_DIVISOR / tolerance) / (2 * RHO_PI * RHO_PI);
  integrator->width = 2 * (int)ceil(cut * sqrt(NARROW_VARIANCE * aliasing));
  RHO_ASSERT(integrator->width <= RHO_WIDEST_SPREAD);
  const double narrow = integrator->narrow_sigma = 0.5 * integrator->width / cut;
  integrator->steps_per_sigma = narrow / sqrt(1 - aliasing / (narrow * narrow));
  integrator->rest_sigma = sqrt(rho_square(integrator->steps_per_sigma) - narrow * narrow);
  integrator->rest_reach = (cut + REST_MARGIN) * integrator->rest_sigma;
}

rho_status rho_integrator_open(rho_context *context, const double factor[3][3],
                               const rho_field *field, double tolerance,
                               rho_integrator **integrator) {
  RHO_NEW(context, *integrator, 1);
  rho_integrator *made = *integrator;
  made->context = context;
  made->is_exact = tolerance < FINEST_FAST_TOLERANCE;
  made->scale = 1;
  invert_upper(factor, made->whiten);
  for (int row = 0; row < 3; row++) {
    made->grid.high[row] = field->dimensions[row];
    made->scale *= made->whiten[row][row];
    for (int column = 0; column < 3; column++) {
      made->steps[row][column] = made->whiten[row][column] * field->spacing[column];
      made->indices[row][column] = factor[row][column] / field->spacing[row];
      made->is_exact |= fabs(made->steps[row][column]) > LONGEST_FAST_STEP;
    }
  }
  tolerance = rho_clamp(tolerance, FINEST_FAST_TOLERANCE, COARSEST_TOLERANCE);
  made->reach = sqrt(2 * log(REACH_DIVISOR / tolerance));
  choose_lattice(tolerance, made);
  rho_quadrature_make(made->is_exact ? 0 : QUADRATURE_SHARE * tolerance, &made->quadrature);
  return RHO_OK;
}

void rho_whiten(const rho_integrator *integrator, const double offset[3], rho_triangle *triangles,
                int64_t count) {
#pragma omp parallel for num_threads(integrator->context->threads)
  for (int64_t i = 0; i < count; i++)
    rho_whiten_triangle(integrator, offset, &triangles[i]);
}

rho_status rho_integration_workspace_open(const rho_integrator *integrator,
                                          rho_integration_workspace *workspace) {
  rho_context *context = integrator->context;
  const int64_t side = RHO_BIN_SIDE + integrator->width;
  workspace->bin.row = RHO_BIN_SIDE + rho_divide_up(integrator->width, 8) * 8;
  workspace->bin.plane =
      workspace->bin.row * side + 8; /* keeps planes off each other's cache sets */
  RHO_NEW(context, workspace->bin.values, workspace->bin.plane * side + 16);
  RHO_NEW(context, workspace->plane, workspace->bin.plane + 16);
  RHO_NEW(context, workspace->taps, RHO_SHEET_SIDE * side);
  RHO_NEW(context, workspace->tile, (RHO_TILE_LENGTH + 8) * RHO_TILE_SIDE * RHO_TILE_SIDE);
  return RHO_OK;
}

rho_status rho_deposit_task(const rho_integrator *integrator, const rho_binned_triangles *binned,
                            int64_t task, rho_integration_workspace *workspace) {
  rho_box box;
  const rho_context *context = integrator->context;
  const bool is_tile = rho_task_is_tile(integrator, binned, task, &box);
  rho_integration_function *deposit =
      is_tile ? RHO_SELECT(context, rho_deposit_tile) : RHO_SELECT(context, rho_deposit_bin);
  return deposit(integrator, binned, task, &box, workspace);
}

typedef struct deposition {
  const rho_integrator *integrator;
  rho_binned_triangles binned;
  rho_integration_workspace *workspaces;
} deposition;

static rho_status deposit(void *data, int64_t task, int thread) {
  const deposition *job = data;
  return rho_deposit_task(job->integrator, &job->binned, task, &job->workspaces[thread]);
}

rho_status rho_deposit_triangles(const rho_integrator *integrator, const rho_triangle *triangles,
                                 int64_t count, rho_accumulator *accumulator) {
  rho_context *context = integrator->context;
  deposition job = {.integrator = integrator};
  const rho_integration_workspace to_accumulator = {rho_accumulator_receive, accumulator};
  if (rho_takes_device(
          context, (rho_device_load){integrator->is_exact ? RHO_JOB_CLOSED_FORM : RHO_JOB_FAST_PATH,
                                     (double)count, rho_accumulator_values(accumulator)})) {
    rho_triangle_list handed_back = {0};
    RHO_TRY(rho_device_deposit_triangles(integrator, triangles, count, &to_accumulator, accumulator,
                                         &handed_back));
    triangles = handed_back.items;
    count = handed_back.count;
  }
  if (count == 0)
    return RHO_OK;
  RHO_TRY(rho_bin_triangles(integrator, triangles, count, &job.binned));
  RHO_NEW(context, job.workspaces, context->threads);
  for (int thread = 0; thread < context->threads; thread++) {
    job.workspaces[thread] = to_accumulator;
    RHO_TRY(rho_integration_workspace_open(integrator, &job.workspaces[thread]));
  }
  RHO_TRY(rho_run_tasks(context, job.binned.tasks.count, deposit, &job));
  rho_release(context, job.binned.entries.items);
  return RHO_OK;
}
