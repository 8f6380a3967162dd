#include "base/machine.h"

#include "base/numbers.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { PATH_SIZE = 4096 };

/* With OMP_PROC_BIND or OMP_PLACES, the calling thread's own affinity is a single place. */
cpu_set_t rho_usable_cores(void) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  sched_getaffinity(0, sizeof cores, &cores);
  for (int place = 0; place < omp_get_num_places(); place++) {
    int ids[CPU_SETSIZE];
    const int count = omp_get_place_num_procs(place);
    if (count > CPU_SETSIZE)
      continue;
    omp_get_place_proc_ids(place, ids);
    for (int i = 0; i < count; i++)
      CPU_SET(ids[i], &cores);
  }
  return cores;
}

/* Where a cgroup confines each task to its device, all of them are told that it is number 0. */
int rho_view_of_devices(const rho_context *context) {
  enum { MOST_DEVICES = 32, FACTOR = 257 };
  const char *visible = getenv("CUDA_VISIBLE_DEVICES");
  uint32_t hash = 0;
  for (; visible && *visible; visible++)
    hash = hash * FACTOR + (unsigned char)*visible;
  for (int device = 0; device < MOST_DEVICES; device++) {
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/dev/nvidia%d", context->system_root, device);
    hash = hash * FACTOR + (access(path, R_OK | W_OK) == 0);
  }
  return (int)(hash & INT32_MAX);
}

static void *wait_at(void *gate) {
  pthread_mutex_lock(gate);
  pthread_mutex_unlock(gate);
  return NULL;
}

int rho_threads_that_start(int wanted) {
  static int proven = 1; /* Without a limit on memory, a count is tried only once. */
  struct rlimit memory;
  if (wanted <= __atomic_load_n(&proven, __ATOMIC_RELAXED) && getrlimit(RLIMIT_AS, &memory) == 0 &&
      memory.rlim_cur == RLIM_INFINITY)
    return wanted;
  pthread_t *threads = malloc((size_t)wanted * sizeof *threads);
  pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
  int count = 1;
  pthread_mutex_lock(&gate);
  while (threads && count < wanted && pthread_create(&threads[count], NULL, wait_at, &gate) == 0)
    count++;
  pthread_mutex_unlock(&gate);
  for (int i = 1; i < count; i++)
    pthread_join(threads[i], NULL);
  free(threads);
  if (count > __atomic_load_n(&proven, __ATOMIC_RELAXED))
    __atomic_store_n(&proven, count, __ATOMIC_RELAXED);
  return count;
}

static FILE *open_in(const rho_context *context, const char *folder, const char *name) {
  char path[2 * PATH_SIZE];
  snprintf(path, sizeof path, "%s%s/%s", context->system_root, folder, name);
  return fopen(path, "r");
}

/* The number after `key` on the first line that starts with that, or `otherwise`. */
static double read_number(const rho_context *context, const char *folder, const char *name,
                          const char *key, double otherwise) {
  FILE *file = open_in(context, folder, name);
  if (!file)
    return otherwise;
  char line[256] = "", *end;
  bool is_found = false;
  while (!is_found && fgets(line, sizeof line, file))
    is_found = strncmp(line, key, strlen(key)) == 0;
  fclose(file);
  if (!is_found)
    return otherwise;
  const double number = strtod(line + strlen(key), &end);
  return end > line + strlen(key) ? number : otherwise;
}

/* The least over all that holds the process: the machine, its cgroup and those above. */
typedef struct room {
  double limit, unused;
} room;

typedef struct cgroup_files {
  const char *mount, *limit, *usage, *caches[2];
} cgroup_files;
static const cgroup_files VERSION_1 = {"/sys/fs/cgroup/memory",
                                       "memory.limit_in_bytes",
                                       "memory.usage_in_bytes",
                                       {"total_active_file ", "total_inactive_file "}},
                          VERSION_2 = {"/sys/fs/cgroup",
                                       "memory.max",
                                       "memory.current",
                                       {"active_file ", "inactive_file "}};

/* A container may lack the lower folders, and has its own limit at the top. */
static void narrow_to_cgroup(const rho_context *context, const cgroup_files *files,
                             const char *group, room *found) {
  char folder[PATH_SIZE];
  snprintf(folder, sizeof folder, "%s%s", files->mount, group);
  for (char *end = folder + strlen(folder); end >= folder + strlen(files->mount);
       end = strrchr(folder, '/')) {
    *end = '\0';
    const double limit = read_number(context, folder, files->limit, "", INFINITY);
    if (limit > 0x1p60) /* none, in either version */
      continue;
    double used = read_number(context, folder, files->usage, "", 0);
    for (int i = 0; i < 2; i++) /* Cached files give way. */
      used -= read_number(context, folder, "memory.stat", files->caches[i], 0);
    found->limit = rho_min(limit, found->limit);
    found->unused = rho_min(limit - rho_max(used, 0), found->unused);
  }
}

static bool lists_memory(const char *controllers) {
  char padded[PATH_SIZE];
  snprintf(padded, sizeof padded, ",%.*s,", PATH_SIZE - 3, controllers);
  return strstr(padded, ",memory,");
}

static room find_room(const rho_context *context) {
  const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / 1024;
  room found = {1024 * read_number(context, "/proc", "meminfo", "MemTotal:", physical),
                1024 * read_number(context, "/proc", "meminfo", "MemAvailable:", physical)};
  FILE *groups = open_in(context, "/proc/self", "cgroup");
  /* Each line is a number, the controllers, which version 2 leaves out, and a path. */
  for (char line[PATH_SIZE / 2]; groups && fgets(line, sizeof line, groups);) {
    line[strcspn(line, "\n")] = '\0';
    char *controllers = strchr(line, ':'),
         *path = controllers ? strchr(controllers + 1, ':') : NULL;
    if (!path)
      continue;
    *path = '\0';
    if (path == controllers + 1 || lists_memory(controllers + 1))
      narrow_to_cgroup(context, path == controllers + 1 ? &VERSION_2 : &VERSION_1, path + 1,
                       &found);
  }
  if (groups)
    fclose(groups);
  return found;
}

/* What ulimit leaves of the memory that `key` counts in the process's status. */
static double left_of(const rho_context *context, int resource, const char *key) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
    return INFINITY;
  const double used = 1024 * read_number(context, "/proc/self", "status", key, 0);
  return rho_max((double)limit.rlim_cur - used, 0);
}

/* The ranks of a node allocate at about one time. So each counts on what is left of its own share,
 * or, if it holds more than that, on its share of what is unused. */
double rho_spare_memory(const rho_context *context) {
  const room found = find_room(context);
  const double resident = 1024 * read_number(context, "/proc/self", "status", "RssAnon:", 0),
               held = rho_max((double)__atomic_load_n(&context->bytes_held, __ATOMIC_RELAXED),
                              resident),
               unused =
                   rho_max(found.unused - (held - resident), 0); /* Pages count once touched. */
  const double share = rho_clamp(found.limit / context->ranks_on_node - held,
                                 unused / context->ranks_on_node, unused);
  return rho_min(share, rho_min(left_of(context, RLIMIT_AS, "VmSize:"),
                                left_of(context, RLIMIT_DATA, "VmData:")));
}
