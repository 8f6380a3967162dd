#include "points/stamp.h"

#include "base/tasks.h"

enum { PARTICLES_PER_TASK = 1 << 16, ARRAYS = 6, GATHERED = 1024 };

typedef struct stamping {
  const rho_context *context;
  int64_t count;
  rho_array arrays[ARRAYS]; /* the positions come first */
  const uint8_t *flags[2];
  uint64_t sum;
} stamping;

static int64_t size_of(const rho_array *array) {
  return array->type == RHO_FLOAT ? sizeof(float) : sizeof(double);
}

static bool are_interleaved(const rho_array position[3]) {
  bool are = true;
  for (int axis = 0; axis < 3; axis++)
    are &= position[axis].stride == 3 && position[axis].type == position[0].type &&
           position[axis].data == (const char *)position[0].data + axis * size_of(position);
  return are;
}

static uint64_t hash_strided(rho_hash_function *hash_bytes, const rho_array *array, int64_t first,
                             int64_t end) {
  uint64_t hash = 0;
  for (double gathered[GATHERED]; first < end; first += GATHERED) {
    const int64_t count = rho_min_index(end - first, GATHERED);
    for (int64_t i = 0; i < count; i++)
      gathered[i] = rho_array_at(array, first + i);
    hash = rho_mix_word(hash, hash_bytes((const char *)gathered, count * (int64_t)sizeof(double)));
  }
  return hash;
}

static rho_status hash_task(void *data, int64_t task, int thread) {
  (void)thread;
  stamping *job = data;
  rho_hash_function *hash_bytes = RHO_SELECT(job->context, rho_hash_bytes);
  const int64_t first = task * PARTICLES_PER_TASK,
                count = rho_min_index(PARTICLES_PER_TASK, job->count - first);
  uint64_t hash = (uint64_t)task;
  for (int k = 0, width; k < ARRAYS; k += width) {
    const rho_array *array = &job->arrays[k];
    width = k == 0 && are_interleaved(array) ? 3 : 1;
    hash = rho_mix_word(hash, (uint64_t)array->type);
    if (array->data)
      hash = rho_mix_word(
          hash, array->stride == width
                    ? hash_bytes(rho_array_address(array, first), count * width * size_of(array))
                    : hash_strided(hash_bytes, array, first, first + count));
  }
  for (int k = 0; k < 2; k++)
    hash = rho_mix_word(hash,
                        job->flags[k] ? hash_bytes((const char *)job->flags[k] + first, count) : 0);
  __atomic_fetch_add(&job->sum, hash, __ATOMIC_RELAXED);
  return RHO_OK;
}

rho_status rho_stamp_particles(rho_context *context, rho_particle_set *set,
                               const rho_particles *particles, rho_surveys **surveys) {
  *surveys = NULL;
  if (set->allowance.limit == 0 || set->stream || context->ranks > 1)
    return RHO_OK;
  RHO_TRY(rho_check_particles(context, particles, &(int){0}));
  stamping job = {context,
                  particles->count,
                  {particles->position[0], particles->position[1], particles->position[2],
                   particles->mass, particles->smoothing_length, set->labels},
                  {particles->ignored, set->declared}};
  uint64_t shape = rho_mix_number((uint64_t)particles->count, particles->uniform_mass);
  for (int i = 0; i < set->block_count; i++)
    shape = rho_mix_word(shape, (uint64_t)set->block_counts[i]);
  uint64_t promise =
      rho_mix_word(rho_mix_word(shape, set->version), !job.flags[0] + 2U * !job.flags[1]);
  for (int k = 0; k < ARRAYS; k++)
    promise = rho_mix_word(promise, (uintptr_t)job.arrays[k].data);
  *surveys = &set->surveys;
  if (set->version != 0 && promise == set->surveys.promise)
    return RHO_OK;
  set->surveys.promise = 0;
  RHO_TRY(rho_run_tasks(context, rho_divide_up(job.count, PARTICLES_PER_TASK), hash_task, &job));
  set->surveys.stamp = rho_mix_word(shape, job.sum);
  set->surveys.promise = promise;
  return RHO_OK;
}
