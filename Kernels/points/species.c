#include "points/species.h"

#include "base/tasks.h"
#include "parallel/communication.h"
#include "points/streaming/survey.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* A particle's key is its label, or else its declared species plus this times its block. */
enum { KEYS_PER_BLOCK = RHO_UNDECLARED + 1 };

typedef struct group {
  double key;
  int64_t first, end, count; /* on this rank */
} group;

typedef struct division {
  rho_context *context;
  const rho_particle_set *set;
  bool by_labels, by_declared, by_blocks;
  int count;
  group groups[RHO_MOST_SPECIES]; /* by rising keys */
} division;

/* Some consecutive particles with one key, or that are all ignored. Start with `end` at the first
 * particle, and the rest 0. */
typedef struct run {
  int64_t first, end, block_end;
  int blocks; /* that have begun */
  double key;
  bool is_ignored;
} run;

static double key_of(const division *job, int block, int declared) {
  return (job->by_blocks ? (double)block : 0) * KEYS_PER_BLOCK +
         (job->by_declared ? declared : RHO_UNDECLARED);
}

static bool next_run(const division *job, int64_t end, run *own) {
  const rho_particle_set *set = job->set;
  const uint8_t *ignored = set->particles.ignored,
                *declared = job->by_declared ? set->declared : NULL;
  int64_t i = own->first = own->end;
  if (i >= end)
    return false;
  while (job->by_blocks && i >= own->block_end)
    own->block_end += set->block_counts[own->blocks++];
  end = job->by_blocks ? rho_min_index(own->block_end, end) : end;
  own->is_ignored = ignored && ignored[i];
  own->key = job->by_labels ? rho_array_at(&set->labels, i)
                            : key_of(job, own->blocks - 1, declared ? declared[i] : RHO_UNDECLARED);
  do
    i++;
  while (i < end && (ignored && ignored[i]) == own->is_ignored &&
         (job->by_labels ? rho_array_at(&set->labels, i) == own->key
                         : !declared || declared[i] == declared[i - 1]));
  own->end = i;
  return true;
}

static rho_status find_group(division *job, double key, group **found) {
  if (!(isfinite(key) && key == floor(key)))
    return RHO_REFUSE(job->context, "SpeciesArray holds %g; it must hold whole numbers.", key);
  int place = 0;
  while (place < job->count && job->groups[place].key < key)
    place++;
  *found = &job->groups[place];
  if (place < job->count && (*found)->key == key)
    return RHO_OK;
  if (job->count == RHO_MOST_SPECIES)
    return RHO_REFUSE(job->context, "%s more than %d species, which is the limit.",
                      job->by_labels ? "SpeciesArray gives" : "The blocks make", RHO_MOST_SPECIES);
  memmove(*found + 1, *found, (size_t)(job->count++ - place) * sizeof(group));
  **found = (group){key};
  return RHO_OK;
}

static rho_status check_blocks(const division *job) {
  int64_t sum = 0;
  for (int i = 0; i < job->set->block_count && sum >= 0; i++)
    sum = job->set->block_counts[i] < 0 ? -1 : sum + job->set->block_counts[i];
  if (sum != job->set->particles.count)
    return RHO_REFUSE(job->context, "The blocks' counts do not sum to the %" PRId64 " particles.",
                      job->set->particles.count);
  return RHO_OK;
}

static rho_status find_own_groups(division *job) {
  const rho_particles *particles = &job->set->particles;
  if (job->by_labels && particles->count > 0 && !job->set->labels.data)
    return RHO_REFUSE(job->context, "SpeciesArray is missing on rank %d.", job->context->rank);
  if (job->by_blocks)
    RHO_TRY(check_blocks(job));
  for (run each = {0}; next_run(job, particles->count, &each);) {
    group *own;
    if (each.is_ignored)
      continue;
    RHO_TRY(find_group(job, each.key, &own));
    own->first = own->count == 0 ? each.first : own->first;
    own->end = each.end;
    own->count += each.end - each.first;
  }
  return RHO_OK;
}

static rho_status find_labels(void *data, rho_part *part) {
  for (int64_t i = 0; i < part->input.particles.count; i++)
    if (i == 0 || rho_array_at(&part->labels, i) != rho_array_at(&part->labels, i - 1))
      RHO_TRY(find_group(data, rho_array_at(&part->labels, i), &(group *){NULL}));
  return RHO_OK;
}

static rho_status find_streamed_groups(division *job, const rho_input *whole) {
  const rho_stream *stream = job->set->stream;
  if (job->by_labels)
    return rho_for_each_part(job->context, whole, &(rho_pass){find_labels, job, 0.1});
  for (int i = 0; i < stream->block_count; i++)
    RHO_TRY(find_group(job, key_of(job, i, stream->blocks[i].species), &(group *){NULL}));
  return RHO_OK;
}

static rho_status divide(division *job, const rho_settings *settings, const rho_input *whole) {
  const rho_particle_set *set = job->set;
  const int choice = rho_whole_setting(settings, RHO_SETTING_SPECIES);
  if (choice == RHO_SPECIES_TOGETHER)
    return RHO_OK;
  const rho_stream *stream = set->stream;
  /* A rank without particles may lack their arrays. */
  double has[3] = {
      stream ? stream->has_labels : set->labels.data != NULL,
      rho_whole_setting(settings, RHO_SETTING_USE_INPUT_SETTINGS) && (stream || set->declared),
      choice == RHO_SPECIES_SEPARATE && (stream ? stream->block_count : set->block_count) > 1};
  RHO_TRY(rho_reduce(job->context, RHO_MAX, has, 3));
  if (has[0] + has[1] + has[2] == 0)
    return RHO_OK;
  job->by_labels = has[0] > 0;
  job->by_declared = has[1] > 0;
  job->by_blocks = !job->by_labels && has[2] > 0;
  RHO_TRY(stream ? find_streamed_groups(job, whole) : find_own_groups(job));
  double keys[RHO_MOST_SPECIES];
  for (int i = 0; i < job->count; i++)
    keys[i] = job->groups[i].key;
  rho_message_buffer all;
  RHO_TRY(rho_gather(job->context, sizeof *keys, keys, job->count, &all));
  for (int64_t i = 0; i < all.count; i++)
    RHO_TRY(find_group(job, ((const double *)all.items)[i], &(group *){NULL}));
  rho_buffer_release(job->context, &all);
  return RHO_OK;
}

static int declared_species_of(const division *job, const group *own) {
  return job->by_labels ? RHO_UNDECLARED : (int)fmod(own->key, KEYS_PER_BLOCK);
}

static void name_species(const division *job, const group *own, char name[RHO_SUBJECT_SIZE]) {
  static const char *const names[] = {[RHO_GAS] = "gas",
                                      [RHO_DARK_MATTER] = "dark matter",
                                      [RHO_STARS] = "stars",
                                      [RHO_BLACK_HOLES] = "black holes",
                                      [RHO_UNDECLARED] = "particles"};
  const int declared = declared_species_of(job, own);
  int length;
  if (job->by_labels)
    length = snprintf(name, RHO_SUBJECT_SIZE, "label %.17g", own->key);
  else if (names[declared])
    length = snprintf(name, RHO_SUBJECT_SIZE, "%s", names[declared]);
  else
    length = snprintf(name, RHO_SUBJECT_SIZE, "type %d", declared);
  if (job->by_blocks)
    snprintf(name + length, (size_t)(RHO_SUBJECT_SIZE - length), " of block %d",
             (int)(own->key / KEYS_PER_BLOCK));
}

/* Gives flags for the group's range, or NULL if every particle in that is its own. */
static rho_status flag_others(const division *job, const group *own, uint8_t **others) {
  *others = NULL;
  if (own->count == own->end - own->first)
    return RHO_OK;
  RHO_NEW(job->context, *others, own->end - own->first);
  for (run each = {.end = own->first}; next_run(job, own->end, &each);)
    memset(*others + (each.first - own->first), each.is_ignored || each.key != own->key,
           (size_t)(each.end - each.first));
  return RHO_OK;
}

/* Surveys the groups of a stream, and drops those that turn out to be empty. */
static rho_status select_streamed(division *job, const rho_input *whole, int64_t enough,
                                  rho_input **inputs) {
  const rho_stream *stream = job->set->stream;
  RHO_NEW(job->context, *inputs, job->count);
  int kept = 0;
  for (const group *own = job->groups; own < job->groups + job->count; own++) {
    bool *blocks;
    RHO_NEW(job->context, blocks, stream->block_count);
    for (int i = 0; i < stream->block_count; i++)
      blocks[i] = job->by_labels || key_of(job, i, stream->blocks[i].species) == own->key;
    RHO_TRY(rho_input_select_streamed(job->context, whole, blocks,
                                      job->by_labels ? &own->key : NULL, enough, *inputs + kept));
    if ((*inputs)[kept].total > 0)
      job->groups[kept++] = *own;
  }
  job->count = kept;
  return RHO_OK;
}

static rho_status give_memo(rho_context *context, rho_particle_set *set,
                            const rho_settings *settings, int number, rho_input *input) {
  if (set->allowance.limit == 0 || set->stream)
    return RHO_OK;
  if (!set->memos) {
    RHO_NEW(context, set->memos, RHO_MOST_SPECIES);
    rho_detach(context, set->memos);
  }
  input->memo = &set->memos[number];
  input->memo->allowance = &set->allowance;
  input->memo->periodic = rho_settings_periodicity(settings);
  input->memo->is_checked = false;
  return RHO_OK;
}

rho_status rho_for_each_species(rho_context *context, rho_particle_set *set,
                                const rho_settings *settings, const rho_input *whole,
                                rho_species_function *work, void *data) {
  division job = {context, set};
  const int neighbors = rho_whole_setting(settings, RHO_SETTING_NEIGHBORS);
  rho_input *streamed = NULL;
  RHO_TRY(divide(&job, settings, whole));
  if (set->stream && job.count > 1)
    RHO_TRY(select_streamed(&job, whole, neighbors, &streamed));
  rho_particle_set_forget(set, job.count < 2 ? 1 : job.count);
  if (job.count < 2) {
    rho_species all = {*whole};
    RHO_TRY(give_memo(context, set, settings, 0, &all.input));
    return work(data, &all);
  }
  char list[sizeof set->species] = "";
  double done = 0;
  const rho_progress_span span = rho_open_span(context, 1);
  for (const group *own = job.groups; own < job.groups + job.count; own++) {
    rho_species species = {.first = own->first};
    uint8_t *others;
    RHO_TRY(flag_others(&job, own, &others));
    if (streamed)
      species.input = streamed[own - job.groups];
    else
      RHO_TRY(rho_input_select(context, whole, (rho_range){own->first, own->end}, others,
                               &species.input));
    if (species.input.total == 0)
      continue;
    species.is_point_masses =
        declared_species_of(&job, own) == RHO_BLACK_HOLES || species.input.total <= neighbors;
    RHO_TRY(give_memo(context, set, settings, (int)(own - job.groups), &species.input));
    name_species(&job, own, context->subject);
    snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", *list ? ", " : "",
             context->subject);
    const double share = (double)species.input.total / (double)whole->total;
    rho_start_within(context, &span, done, share);
    done += share;
    RHO_TRY(work(data, &species));
    context->subject[0] = '\0';
    rho_release(context, others);
  }
  memcpy(set->species, list, sizeof list);
  return RHO_OK;
}
