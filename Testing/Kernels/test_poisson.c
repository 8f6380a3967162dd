#include "jobs.h"

#include "rho/sampling.h"

#include "base/random.h"

#include <stdlib.h>

static double nearest(const rho_sample *sample, const rho_poisson_box *box, const double x[3],
                      int64_t ignored) {
  double least = INFINITY;
  for (int64_t i = 0; i < sample->count; i++) {
    double squared = 0;
    for (int axis = 0; axis < box->dimension; axis++) {
      const double offset = fabs(sample->points[3 * i + axis] - x[axis]);
      squared +=
          rho_square(box->periodic ? rho_min(offset, box->bounds[2 * axis + 1] - offset) : offset);
    }
    least = i == ignored ? least : rho_min(squared, least);
  }
  return sqrt(least);
}

static int by_x(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static rho_sample sorted_sample(rho_context *context, const rho_poisson_box *box,
                                const rho_poisson_options *options) {
  rho_sample sample;
  assert_ok(context, rho_poisson_sample_box(context, box, options, &sample));
  qsort(sample.points, (size_t)sample.count, 3 * sizeof(double), by_x);
  return sample;
}

static void samples_are_disk_free_and_maximal_and_follow_the_seed(void **state) {
  rho_context *plain = rho_context_create();
  rho_context_set_threads(plain, 1);
  rho_context_set_device(plain, RHO_DEVICE_CPU);
  for (uint64_t seed = 0; seed < 8; seed++) {
    const rho_poisson_box box = {
        2 + (int)(seed & 1), {0, 1.3, 0, seed & 4 ? 0.02 : 1, 0, 0.7}, seed & 2};
    const rho_poisson_options options = {.radius = seed & 1 ? 0.13 : 0.04, .seed = seed};
    rho_sample sample = sorted_sample(*state, &box, &options),
               expected = sorted_sample(plain, &box, &options);
    assert_int_equal(sample.count, expected.count);
    assert_memory_equal(sample.points, expected.points, (size_t)sample.count * 3 * sizeof(double));
    for (int64_t i = 0; i < sample.count; i++)
      assert_true(nearest(&sample, &box, sample.points + 3 * i, i) >= options.radius);
    for (uint64_t probe = 0; probe < 3000; probe++) {
      double x[4];
      rho_random_pair(1, probe, 0, x);
      rho_random_pair(1, probe, 1, x + 2);
      for (int axis = 0; axis < 3; axis++)
        x[axis] *= box.bounds[2 * axis + 1];
      assert_true(nearest(&sample, &box, x, -1) <= options.radius);
    }
    rho_sample_free(&sample);
    rho_sample_free(&expected);
  }
  rho_context_free(plain);
}

/* Across a period shorter than the radius, a point's images fill the lists of disks. */
static void boxes_of_any_shape_are_disk_free(void **state) {
  for (uint64_t seed = 0; seed < 36; seed++) {
    rho_poisson_box box = {2 + (int)(seed % 2), .periodic = seed % 3};
    for (int axis = 0; axis < box.dimension; axis++) {
      double draws[2];
      rho_random_pair(2, seed, (uint64_t)axis, draws);
      box.bounds[2 * axis + 1] = axis > 0 && draws[0] < 0.7 ? exp(-9 * draws[1]) : 1 + draws[1];
    }
    const rho_poisson_options options = {RHO_BY_COUNT, .count = 100, .seed = seed};
    rho_sample sample = sorted_sample(*state, &box, &options);
    assert_true(sample.count >= 50 && sample.count <= 200);
    for (int64_t i = 0; i < sample.count; i++)
      assert_true(nearest(&sample, &box, sample.points + 3 * i, i) >= sample.radius);
    rho_sample_free(&sample);
  }
}

/* The sums are those of release 1.0, so that a saved state shows the points that it did. */
static void a_seed_keeps_its_points(void **state) {
  static const struct {
    int64_t count;
    double sum;
  } released[] = {
      {117, 116.0312579150},
      {181, 268.1715881642},
      {164, 245.9533684553},
      {125, 189.0949304044},
  };
  for (int axes = 2; axes <= 5; axes++) {
    const rho_poisson_box box = {axes, {0, 1, 0, 1, 0, 1, 0, 1, 0, 1}};
    const rho_poisson_options options = {.radius = 0.02 * axes * axes,
                                         .seed = UINT64_C(0x123456789a)};
    rho_sample sample = sorted_sample(*state, &box, &options);
    double sum = 0;
    for (int64_t i = 0; i < 3 * sample.count; i++)
      sum += sample.points[i];
    assert_int_equal(sample.count, released[axes - 2].count);
    assert_true(fabs(sum - released[axes - 2].sum) < 1e-9);
    rho_sample_free(&sample);
  }
}

/* The lists of disks must have room for them, which the sanitizers watch. */
static void presets_may_crowd_one_place(void **state) {
  enum { PRESETS = 3000 };
  static double presets[PRESETS * 4];
  for (int i = 0; i < PRESETS * 4; i++)
    presets[i] = 1e-6 * i;
  for (int axes = 2; axes <= 4; axes++) {
    const rho_poisson_box box = {axes, {0, 1, 0, 1, 0, 1, 0, 1}};
    const rho_poisson_options options = {
        .radius = 0.1 * axes, .preset_count = PRESETS, .presets = presets};
    rho_sampling result;
    assert_int_equal(rho_sample_box(*state, &box, NULL, &options, NULL, &result), RHO_OK);
    assert_true(result.sample.count > PRESETS + 10);
    rho_sampling_free(&result);
  }
}

int test_poisson(rho_context *context) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(samples_are_disk_free_and_maximal_and_follow_the_seed, context),
      cmocka_unit_test_prestate(boxes_of_any_shape_are_disk_free, context),
      cmocka_unit_test_prestate(presets_may_crowd_one_place, context),
      cmocka_unit_test_prestate(a_seed_keeps_its_points, context)};
  return cmocka_run_group_tests_name("poisson", tests, NULL, NULL);
}
