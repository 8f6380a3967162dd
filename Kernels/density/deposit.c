/* The public deposit. Each set is summed on a grid of its own and then joined to the earlier ones,
 * so a device that fails midway spoils nothing. */
#include "base/call.h"
#include "density/cross_validation.h"
#include "density/grid_warnings.h"
#include "grid/grid.h"

#include <stdlib.h>

/* Of the mass, on a grid that was fitted to it. */
static const double LEAST_KEPT_SHARE = 0.99;

struct rho_deposit {
  rho_grid grid;
  unsigned avoided;
  rho_grid_sums held; /* owns its blocks */
  char route[RHO_ROUTE_SIZE];
  rho_neighbor_choice neighbors;
  int64_t steps;                   /* of a mean over time, or 0 */
  const struct rho_deposit *trunk; /* of a branch, whose first step is that one's */
};

/* The blocks of sums that have been placed. Each comes before the one that points to it. */
static int block_count(const rho_grid_sums *sums) {
  return sums->sums ? sums->channels + 4 : 0;
}

static void *block_of(const rho_grid_sums *sums, int i) {
  void *const others[] = {(void *)sums->sums, sums->averages.sizes, sums->averages.weight_channels,
                          sums->averages.centres};
  return i < sums->channels ? sums->sums[i] : others[i - sums->channels];
}

static void empty(rho_deposit *deposit) {
  for (int i = 0; i < block_count(&deposit->held); i++)
    rho_free(block_of(&deposit->held, i));
  deposit->held = (rho_grid_sums){0};
  deposit->steps = 0;
}

rho_deposit *rho_deposit_create(const rho_grid *grid) {
  rho_deposit *deposit = calloc(1, sizeof *deposit);
  if (deposit)
    deposit->grid = *grid;
  return deposit;
}

void rho_deposit_free(rho_deposit *deposit) {
  if (deposit)
    empty(deposit);
  free(deposit);
}

void rho_deposit_avoid(rho_deposit *deposit, rho_way way) {
  if ((unsigned)way < RHO_WAYS)
    deposit->avoided |= 1U << way;
}

const char *rho_deposit_route(const rho_deposit *deposit) {
  return deposit->route;
}

rho_neighbor_choice rho_deposit_neighbors(const rho_deposit *deposit) {
  return deposit->neighbors;
}

static int64_t point_count(const rho_grid_sums *sums) {
  const rho_box own = rho_field_box(&sums->totals.field);
  return (int64_t)rho_box_volume(&own);
}

static void join(const rho_context *context, const rho_grid_sums *earlier, rho_grid_sums *all) {
  all->totals.input_mass += earlier->totals.input_mass;
  all->totals.grid_mass += earlier->totals.grid_mass;
  all->totals.skipped_particles += earlier->totals.skipped_particles;
  all->route.taken |= earlier->route.taken;
  for (int channel = 0; earlier->sums && channel < all->channels; channel++) {
    int from = channel;
    for (int array = 0; channel > 0 && array < all->averages.arrays; array++)
      if (all->averages.weight_channels[array] == channel)
        from = earlier->averages.weight_channels[array];
    const int64_t count = point_count(all);
#pragma omp parallel for simd num_threads(context->threads)
    for (int64_t i = 0; i < count; i++)
      all->sums[channel][i] += earlier->sums[from][i];
  }
}

static rho_status add(rho_context *context, rho_deposit *deposit, rho_particle_set *set,
                      const rho_settings *settings, bool is_step) {
  const int64_t steps = deposit->steps;
  if (deposit->held.sums ? is_step != (steps > 0) : steps > 0 && !is_step)
    return RHO_REFUSE(context, "A deposit takes either time steps or parts of one, but not both.");
  rho_grid_sums all = {.route.avoided = deposit->avoided, .is_step = is_step};
  rho_settings chosen = *settings;
  RHO_TRY(rho_check_choice(context, "NeighborSelection",
                           rho_whole_setting(settings, RHO_SETTING_NEIGHBOR_SELECTION),
                           RHO_CROSS_VALIDATION));
  if (steps == 0)
    deposit->neighbors = (rho_neighbor_choice){rho_whole_setting(settings, RHO_SETTING_NEIGHBORS)};
  if (rho_validates_neighbors(settings)) {
    if (steps == 0)
      RHO_TRY(rho_choose_neighbors(context, set, settings, &deposit->grid, &deposit->neighbors));
    rho_set_number(&chosen, RHO_SETTING_NEIGHBORS, deposit->neighbors.neighbors);
  }
  RHO_TRY(rho_sum_on_grid(context, set, &chosen, &deposit->grid,
                          deposit->held.sums ? &deposit->held : NULL, &all));
  join(context, &deposit->held, &all);
  empty(deposit);
  for (int i = 0; i < block_count(&all); i++)
    rho_detach(context, block_of(&all, i));
  deposit->held = all;
  deposit->steps = steps + is_step;
  return RHO_OK;
}

static rho_status finish(rho_context *context, rho_deposit *deposit, rho_density *density) {
  const rho_grid_sums all = deposit->held;
  for (int i = 0; i < block_count(&all); i++)
    rho_attach(context, block_of(&all, i));
  deposit->held = (rho_grid_sums){0};
  const double steps = (double)rho_max_index(deposit->steps, 1);
  deposit->steps = 0;
  rho_name_route(&all.route, deposit->route);
  *density = all.totals;
  density->input_mass /= steps;
  density->grid_mass /= steps;
  const bool *repeats = all.periodic.axes;
  if (steps > 1 && deposit->grid.use_input_bounds && !(repeats[0] && repeats[1] && repeats[2]) &&
      fabs(density->grid_mass) < LEAST_KEPT_SHARE * fabs(density->input_mass))
    rho_warn(context,
             "The grid fits the first time step, and holds only %.3g%% of the mean mass. Give "
             "Bounds that hold all steps.",
             100 * density->grid_mass / density->input_mass);
  if (!all.sums)
    return rho_field_describe(context, &deposit->grid, 0, &density->field);
  if (density->grid_mass == 0 && density->input_mass != 0)
    rho_warn_of_empty_grid(context, &deposit->grid, &all.lattice);
  rho_warn_of_copies(context, &deposit->grid, &all.lattice, density);
  RHO_TRY(rho_finish_averages(context, &all.averages, all.sums, point_count(&all), density));
  return rho_finish_values(
      context, all.sums[0], point_count(&all),
      1 / (steps * rho_lattice_measure(&all.lattice) * rho_skew_measure(&density->field)),
      deposit->grid.precision, &density->field.values);
}

/* Either the set or the density may be NULL. */
static rho_status run(rho_context *context, rho_deposit *deposit, rho_particle_set *set,
                      const rho_settings *settings, bool is_step, rho_density *density) {
  rho_attempt attempt = {0};
  rho_density unused;
  deposit->route[0] = '\0';
  while (rho_next_attempt(context, &attempt, density ? density : &unused, sizeof unused))
    if ((!set || add(context, deposit, set, settings, is_step) == RHO_OK) && density)
      finish(context, deposit, density);
  if (attempt.status != RHO_OK)
    empty(deposit);
  return attempt.status;
}

rho_status rho_deposit_add(rho_context *context, rho_deposit *deposit, rho_particle_set *set,
                           const rho_settings *settings) {
  return run(context, deposit, set, settings, false, NULL);
}

rho_status rho_deposit_add_step(rho_context *context, rho_deposit *deposit, rho_particle_set *set,
                                const rho_settings *settings) {
  return run(context, deposit, set, settings, true, NULL);
}

static rho_status start_branch(rho_context *context, const rho_deposit *deposit,
                               rho_deposit *branch) {
  if (deposit->steps == 0 || !deposit->held.sums || deposit->held.channels > 1 || branch == deposit)
    return RHO_REFUSE(context, "A branch needs a deposit with a time step and no averaged arrays.");
  rho_grid_sums sums = deposit->held;
  sums.averages = (rho_averages){0};
  sums.totals.input_mass = sums.totals.grid_mass = 0;
  sums.totals.skipped_particles = 0;
  RHO_NEW(context, sums.sums, 1);
  RHO_NEW(context, sums.sums[0], point_count(&sums));
  for (int i = 0; i < block_count(&sums); i++)
    rho_detach(context, block_of(&sums, i));
  empty(branch);
  *branch = *deposit;
  branch->held = sums;
  branch->steps = 1;
  branch->trunk = deposit;
  return RHO_OK;
}

rho_status rho_deposit_branch(rho_context *context, const rho_deposit *deposit,
                              rho_deposit *branch) {
  rho_begin(context);
  start_branch(context, deposit, branch);
  return rho_end(context);
}

rho_status rho_deposit_merge(rho_context *context, rho_deposit *deposit, rho_deposit *branch) {
  rho_begin(context);
  if (branch->trunk == deposit && branch->steps > 0 && deposit->steps > 0 &&
      branch->held.channels == 1 && deposit->held.channels == 1 &&
      point_count(&branch->held) == point_count(&deposit->held)) {
    join(context, &branch->held, &deposit->held);
    deposit->steps += branch->steps - 1;
    empty(branch);
  } else {
    rho_record_failure(context, RHO_ERROR_INPUT, "That is no branch of this deposit.");
  }
  return rho_end(context);
}

rho_status rho_deposit_finish(rho_context *context, rho_deposit *deposit, rho_particle_set *last,
                              const rho_settings *settings, rho_density *density) {
  return run(context, deposit, last, settings, false, density);
}

rho_status rho_particle_density(rho_context *context, const rho_particles *particles,
                                const rho_grid *grid, const rho_density_options *options,
                                rho_density *density) {
  const rho_settings settings = rho_settings_of(options);
  return run(context, &(rho_deposit){*grid}, &(rho_particle_set){*particles}, &settings, false,
             density);
}

void rho_density_free(rho_density *density) {
  void **lists[] = {density->averaged, density->dispersions};
  for (int list = 0; list < 2; list++) {
    for (int i = 0; lists[list] && i < density->averaged_count; i++)
      rho_free(lists[list][i]);
    rho_free((void *)lists[list]);
  }
  rho_field_free(&density->field);
  *density = (rho_density){0};
}
