/* A stream of the caller's own, with the kernels' assertions on. */
#include "jobs.h"

#include "rho/deposit.h"

#include "base/random.h"

#include <string.h>

enum { COUNT = 16000, SIDE = 14 };
static const double LIMIT = 1.2e6;

typedef struct source {
  double positions[COUNT][3];
  int requests_left; /* until one fails, if above 0 */
} source;

static rho_status read_rows(void *user, const rho_stream_request *request, rho_stream_part *part) {
  source *own = user;
  part->error = "The tape has torn.";
  if (own->requests_left > 0 && --own->requests_left == 0)
    return RHO_ERROR_INPUT;
  part->particles = particles_at((const double *)own->positions + 3 * request->rows.first,
                                 request->rows.end - request->rows.first);
  return RHO_OK;
}

static source *particles(void) {
  static source own;
  for (int i = 0; i < 3 * COUNT; i++) {
    double pair[2];
    rho_random_pair(7, (uint64_t)i, 0, pair);
    own.positions[i / 3][i % 3] = pair[0] * pair[1];
  }
  return &own;
}

/* The sum of the values, each with a weight of its own. */
static rho_status digest_of(rho_context *context, source *own, rho_estimator estimator,
                            bool is_streamed, double *digest) {
  const rho_stream_block block = {COUNT, 1, RHO_UNDECLARED, NAN};
  const rho_stream stream = {1, &block, .row_bytes = 24, .read = read_rows, .user = own};
  const rho_particles all = particles_at((const double *)own->positions, COUNT);
  const rho_grid grid = unit_grid(SIDE, SIDE, SIDE);
  rho_settings *settings = rho_settings_create();
  rho_particle_set *set = rho_particle_set_create();
  rho_deposit *deposit = rho_deposit_create(&grid);
  rho_settings_set(settings, RHO_SETTING_ESTIMATOR, RHO_EXPLICIT, &(double){estimator}, 1);
  rho_particle_set_assign(set, &all);
  if (is_streamed)
    rho_particle_set_stream(set, &stream);
  rho_context_set_memory_limit(context, is_streamed ? LIMIT : 0);
  rho_density density;
  const rho_status status = rho_deposit_finish(context, deposit, set, settings, &density);
  *digest = 0;
  for (int i = 0; status == RHO_OK && i < SIDE * SIDE * SIDE; i++)
    *digest += (2 + sin(i)) * ((const double *)density.field.values)[i];
  if (status == RHO_OK && is_streamed && estimator != RHO_CIC)
    assert_non_null(strstr(rho_deposit_route(deposit), "blocks"));
  assert_null(context->blocks);
  assert_false(context->has_scratch_file);
  context->memory_limit = 0;
  rho_density_free(&density);
  rho_deposit_free(deposit);
  rho_particle_set_free(set);
  rho_settings_free(settings);
  return status;
}

static void a_stream_gives_the_same_or_a_clean_failure(void **state) {
  rho_context *context = *state;
  source *own = particles();
  const rho_estimator estimators[] = {RHO_TESS, RHO_SPH, RHO_CIC};
  for (int i = 0; i < 3; i++) {
    double expected, found;
    assert_ok(context, digest_of(context, own, estimators[i], false, &expected));
    rho_status status = RHO_ERROR_MEMORY;
    for (int64_t allocation = 1; status != RHO_OK; allocation += 1 + allocation / 3) {
      context->allocations_until_failure = allocation;
      status = digest_of(context, own, estimators[i], true, &found);
      assert_int_equal(status, context->allocations_until_failure > 0 ? RHO_OK : RHO_ERROR_MEMORY);
    }
    context->allocations_until_failure = 0;
    assert_near(found / expected, 1, 1e-6);
    for (int request = 1; request <= 4; request++) {
      own->requests_left = request;
      assert_int_equal(digest_of(context, own, estimators[i], true, &found), RHO_ERROR_INPUT);
      assert_string_equal(rho_context_error(context), "The tape has torn.");
    }
  }
}

int test_streams(rho_context *context) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(a_stream_gives_the_same_or_a_clean_failure, context)};
  return cmocka_run_group_tests_name("streams", tests, NULL, NULL);
}
