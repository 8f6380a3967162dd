/* The memory guard, on mock files of /proc and /sys. */
#include "jobs.h"

#include "base/machine.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static char root[] = "/tmp/rho-system-XXXXXX";

static void put(const char *name, const char *text) {
  char path[512];
  snprintf(path, sizeof path, "%s/%s", root, name);
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(path, 0700);
    *slash = '/';
  }
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  fputs(text, file);
  assert_int_equal(fclose(file), 0);
}

/* A machine of 102.4 GB, half of which is available. */
static int open_machine(void **state) {
  memset(root + sizeof root - 7, 'X', 6);
  assert_non_null(mkdtemp(root));
  put("proc/meminfo", "MemTotal:  100000000 kB\nMemFree:  1000 kB\nMemAvailable:  50000000 kB\n");
  rho_context *context = rho_context_create();
  context->system_root = root;
  *state = context;
  return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

static int close_machine(void **state) {
  rho_context_free(*state);
  return nftw(root, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static void without_a_limit_the_available_memory_counts(void **state) {
  assert_near(rho_spare_memory(*state), 51.2e9, 1);
  put("proc/self/cgroup", "4:memory:/job\n0::/job\n");
  put("sys/fs/cgroup/job/memory.max", "max\n");
  put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "9223372036854771712\n");
  assert_near(rho_spare_memory(*state), 51.2e9, 1);
}

/* Lowers the limit of one group after another, in no order of depth. */
static void assert_any_depth_limits(rho_context *context, const char *mount, const char *file) {
  const char *groups[] = {"slurm/job_7/", "slurm/job_7/step_0/task_0/", "", "slurm/job_7/step_0/"};
  for (int i = 0; i < 4; i++) {
    char name[256], limit[32];
    snprintf(name, sizeof name, "%s/%s%s", mount, groups[i], file);
    snprintf(limit, sizeof limit, "%d000000000\n", 8 - i);
    put(name, limit);
    assert_near(rho_spare_memory(context), (8 - i) * 1e9, 1);
  }
}

static void version_1_limits_at_any_depth(void **state) {
  put("proc/self/cgroup", "5:cpuset:/other\n4:cpu,memory:/slurm/job_7/step_0/task_0\n");
  put("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n");
  assert_any_depth_limits(*state, "sys/fs/cgroup/memory", "memory.limit_in_bytes");
  put("sys/fs/cgroup/memory/slurm/job_7/memory.usage_in_bytes", "7000000000\n");
  put("sys/fs/cgroup/memory/slurm/job_7/memory.stat",
      "inactive_file 5\ntotal_inactive_file 2000000000\n");
  assert_near(rho_spare_memory(*state), 3e9, 1);
}

static void version_2_limits_at_any_depth(void **state) {
  put("proc/self/cgroup", "0::/slurm/job_7/step_0/task_0\n");
  put("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
  assert_any_depth_limits(*state, "sys/fs/cgroup", "memory.max");
  put("sys/fs/cgroup/slurm/job_7/memory.current", "7000000000\n");
  put("sys/fs/cgroup/slurm/job_7/memory.stat", "anon 5\ninactive_file 2000000000\n");
  assert_near(rho_spare_memory(*state), 3e9, 1);
}

static void held_memory_and_the_other_ranks_count(void **state) {
  rho_context *context = *state;
  put("proc/self/cgroup", "0::/job\n");
  put("sys/fs/cgroup/job/memory.max", "8192000000\n");
  put("sys/fs/cgroup/job/memory.current", "4096000000\n");
  put("proc/self/status", "Name:\trho\nRssAnon:\t 1000000 kB\n");
  assert_near(rho_spare_memory(context), 4.096e9, 1);
  context->ranks_on_node = 4;
  assert_near(rho_spare_memory(context), 1.024e9, 1);
  context->ranks_on_node = 1;
}

static void a_job_over_the_limit_is_refused(void **state) {
  put("proc/self/cgroup", "0::/job/step\n");
  put("sys/fs/cgroup/job/memory.max", "50000000\n");
  const rho_particles particles = particles_at(cloud(), CLOUD_SIZE);
  const rho_grid grid = unit_grid(256, 256, 256);
  const rho_density_options options = rho_density_defaults();
  rho_density density;
  assert_int_equal(rho_particle_density(*state, &particles, &grid, &options, &density),
                   RHO_ERROR_MEMORY);
  assert_non_null(strstr(rho_context_error(*state), "has 0.05 GB to spare"));
}

int test_memory(void) {
#define ON_MOCK(test) cmocka_unit_test_setup_teardown(test, open_machine, close_machine)
  const struct CMUnitTest tests[] = {
      ON_MOCK(without_a_limit_the_available_memory_counts), ON_MOCK(version_1_limits_at_any_depth),
      ON_MOCK(version_2_limits_at_any_depth), ON_MOCK(held_memory_and_the_other_ranks_count),
      ON_MOCK(a_job_over_the_limit_is_refused)};
  return cmocka_run_group_tests_name("memory", tests, NULL, NULL);
}
