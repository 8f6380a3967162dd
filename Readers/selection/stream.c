/* A selection as librho's stream. */
#include "common/binary.h"
#include "common/format.h"
#include "common/stamps.h"
#include "common/step.h"
#include "selection/sifting.h"
#include "selection/thinning.h"

#include <stdio.h>
#include <stdlib.h>

/* A text's count is from a sample of its lines. */
static const double ESTIMATE_MARGIN = 1.05;
static const double NO_VALUE = NAN;

/* Arrays are known by their numbers, and -1 is none. */
typedef struct file_stream {
  rho_stream stream; /* first, so that each is the other */
  rho_plan plan;
  rho_stream_block blocks[RHO_MOST_TYPES];
  int types[RHO_MOST_TYPES]; /* of the blocks */
  int mass, length, labels;
  int *averaged, *components;
  bool *arrays, chosen_types[RHO_MOST_TYPES]; /* to read */
  /* Of the last request: */
  rho_runs runs;
  rho_frame frame;
  rho_array *views;
  char error[RHO_MESSAGE_SIZE + 320];
} file_stream;

static const rho_column *kind_of(const file_stream *own, int block, int array) {
  static const rho_column none;
  return array < 0 ? &none : &own->plan.kinds.types[own->types[block]].columns[array];
}

static bool view(file_stream *own, rho_type_part *type, int array, int component, rho_array *to) {
  if (array < 0 || type->columns[array].components == 0)
    return true;
  rho_column *column = &type->columns[array];
  RHO_REQUIRE(rho_make_real(own->plan.snapshot, type->count, column));
  *to = (rho_array){(const char *)column->values + component * rho_size_of(column->number),
                    column->number == RHO_FLOAT32 ? RHO_FLOAT : RHO_DOUBLE, column->components};
  return true;
}

static void choose_arrays(file_stream *own, const rho_stream_block *block, bool with_averaged) {
  const int wanted[] = {block->has_masses ? own->mass : -1, own->length, own->labels};
  memset(own->arrays, 0, (size_t)own->plan.kinds.array_count);
  for (int i = 0; i < 3; i++)
    if (wanted[i] >= 0)
      own->arrays[wanted[i]] = true;
  for (int i = 0; with_averaged && i < own->stream.averaged_count; i++)
    own->arrays[own->averaged[i]] = true;
}

static bool read_rows(file_stream *own, const rho_stream_request *request, rho_stream_part *part) {
  rho_snapshot *snapshot = own->plan.snapshot;
  const rho_stream_block *block = &own->blocks[request->block];
  const int number = own->types[request->block];
  rho_read_options options = {
      own->plan.step, 0, 1, own->chosen_types, own->arrays, request->threads, request->progress,
      request->user};
  choose_arrays(own, block, request->with_averaged);
  own->runs.count = 0;
  RHO_REQUIRE(
      rho_complete_options(snapshot, &options) && rho_frame_open(snapshot, &own->frame) &&
      rho_cut_runs(snapshot, &own->plan.runs[number], request->rows, &(rho_range){0}, &own->runs) &&
      rho_sift(&own->plan, &options, number, &own->runs, &own->frame));
  rho_type_part *type = &own->frame.types[number];
  rho_particles *particles = &part->particles;
  particles->count = type->count;
  for (int axis = 0; axis < 3; axis++)
    RHO_REQUIRE(view(own, type, RHO_POSITIONS, axis, &particles->position[axis]));
  RHO_REQUIRE(view(own, type, block->has_masses ? own->mass : -1, 0, &particles->mass) &&
              view(own, type, own->length, 0, &particles->smoothing_length) &&
              view(own, type, own->labels, 0, &part->labels));
  rho_array *next = own->views;
  for (int i = 0; request->with_averaged && i < own->stream.averaged_count; i++)
    for (int k = 0; k < own->components[i]; k++) {
      *next = (rho_array){&NO_VALUE, RHO_DOUBLE, 0};
      RHO_REQUIRE(view(own, type, own->averaged[i], k, next++));
    }
  return true;
}

static rho_status read_part(void *user, const rho_stream_request *request, rho_stream_part *part) {
  file_stream *own = user;
  rho_snapshot *snapshot = own->plan.snapshot;
  snapshot->status = RHO_OK;
  rho_frame_free(&own->frame);
  *part = (rho_stream_part){.particles.averaged = own->views, .error = own->error};
  const bool is_last = request->rows.end == 0; /* of a pass */
  if (is_last ? !rho_check_stamps(snapshot)
              : request->rows.end > request->rows.first && !read_rows(own, request, part))
    snprintf(own->error, sizeof own->error, "%.300s: %s", snapshot->path, snapshot->error);
  return snapshot->status;
}

/* Gives its number and its components, which must be the same in each type that has it. */
static bool find_array(const file_stream *own, const char *property, const char *name,
                       bool must_all_have, int *array, int *components) {
  rho_snapshot *snapshot = own->plan.snapshot;
  *array = name && *name ? rho_find_array(snapshot, name) : -1;
  *components = 0;
  for (int i = 0; i < own->stream.block_count && name && *name; i++) {
    const rho_column *kind = kind_of(own, i, *array);
    const char *type = snapshot->contents.types[own->types[i]];
    if (kind->components == 0 && must_all_have)
      return RHO_BAD_FILE(snapshot, "%s names '%.200s', which %s lacks.", property, name, type);
    if (kind->components > 0 && kind->number == RHO_TEXT)
      return RHO_BAD_FILE(snapshot, "%s names '%.200s', which holds text.", property, name);
    if (kind->components > 0 && *components > 0 && kind->components != *components)
      return RHO_BAD_FILE(snapshot, "%s names '%.200s', whose components differ between types.",
                          property, name);
    *components = kind->components > 0 ? kind->components : *components;
  }
  if (name && *name && (*array < 0 || (*components == 0 && own->stream.block_count > 0)))
    return RHO_BAD_FILE(snapshot, "%s names '%.200s', which the particles lack.", property, name);
  *components = *components > 0 ? *components : 1;
  return true;
}

static bool find_scalars(const file_stream *own, const char *property, const char *name,
                         bool must_all_have, int *array) {
  int components;
  RHO_REQUIRE(find_array(own, property, name, must_all_have, array, &components));
  return components == 1 ||
         RHO_BAD_FILE(own->plan.snapshot, "%s names '%.200s', which has %d components, not one.",
                      property, name, components);
}

static bool find_arrays(file_stream *own, const rho_stream_arrays *names) {
  rho_snapshot *snapshot = own->plan.snapshot;
  RHO_REQUIRE(find_scalars(own, "MassArray", names->mass, true, &own->mass) &&
              find_scalars(own, "SmoothingLengthArray", names->smoothing_length,
                           !names->may_lack_lengths, &own->length) &&
              find_scalars(own, "SpeciesArray", names->labels, true, &own->labels));
  const int count = own->stream.averaged_count = names->averaged_count;
  if (count < 0)
    return RHO_BAD_FILE(snapshot, "The count of averaged arrays is negative.");
  own->arrays = rho_allocate_values(snapshot, own->plan.kinds.array_count, sizeof(bool));
  own->averaged = rho_allocate_values(snapshot, count, sizeof(int));
  own->stream.averaged_components = own->components =
      rho_allocate_values(snapshot, count, sizeof(int));
  RHO_REQUIRE(own->arrays && own->averaged && own->components);
  int64_t views = 0;
  for (int i = 0; i < count; views += own->components[i++]) {
    RHO_REQUIRE(find_array(own, "AveragedArrays", names->averaged[i], false, &own->averaged[i],
                           &own->components[i]));
    if (own->averaged[i] < 0)
      return RHO_BAD_FILE(snapshot, "AveragedArrays has an empty name.");
  }
  own->stream.has_labels = own->labels >= 0;
  own->views = rho_allocate_values(snapshot, views, sizeof *own->views);
  return own->views;
}

static void describe_block(file_stream *own, int i) {
  const rho_plan *plan = &own->plan;
  const rho_snapshot *snapshot = plan->snapshot;
  const int type = own->types[i];
  rho_stream_block *block = &own->blocks[i];
  const rho_column *mass = kind_of(own, i, own->mass), *length = kind_of(own, i, own->length);
  block->rows = rho_runs_rows(&plan->runs[type]);
  block->share =
      snapshot->format->is_sequential
          ? ESTIMATE_MARGIN * (double)(plan->kinds.types[type].count + 1) / (double)block->rows
          : plan->fraction;
  block->species = snapshot->species[type];
  block->uniform_mass = rho_snapshot_constant(snapshot, type, own->mass) /
                        (own->mass == rho_find_array(snapshot, "Mass") ? plan->share : 1);
  block->has_masses = mass->components > 0 && isnan(block->uniform_mass);
  block->has_lengths = length->components > 0;
  block->has_float_positions = kind_of(own, i, RHO_POSITIONS)->number == RHO_FLOAT32;
  block->has_float_values = (!block->has_masses || mass->number == RHO_FLOAT32) &&
                            (!block->has_lengths || length->number == RHO_FLOAT32);
  choose_arrays(own, block, true);
  double bytes = 0;
  for (int array = 0; array < plan->kinds.array_count; array++) {
    const rho_column *kind = kind_of(own, i, array);
    if (array == RHO_POSITIONS || own->arrays[array]) /* Whole numbers are held twice. */
      bytes += kind->components *
               (double)(rho_size_of(kind->number) + (kind->number > RHO_FLOAT64 ? 8 : 0));
  }
  own->stream.row_bytes = fmax(rho_sifting_bytes(plan, bytes, block->share), own->stream.row_bytes);
}

static bool open_stream(rho_snapshot *snapshot, rho_read_options options, rho_selection selection,
                        const rho_stream_arrays *names, file_stream *own) {
  selection.limit = 0;
  options.arrays = NULL;
  options.part = options.parts = 0;
  RHO_REQUIRE(rho_complete_options(snapshot, &options) &&
              rho_make_plan(snapshot, &options, &selection, &own->plan));
  /* Any part may lie wholly in the region, so the count is that without one. */
  rho_plan everywhere = own->plan;
  everywhere.region = (rho_region){0};
  RHO_REQUIRE(rho_estimate_counts(&everywhere, &options));
  own->stream = (rho_stream){.blocks = own->blocks, .read = read_part, .user = own};
  for (int type = 0; type < snapshot->contents.type_count; type++) {
    own->chosen_types[type] = options.types[type];
    if (own->plan.runs[type].count > 0)
      own->types[own->stream.block_count++] = type;
  }
  RHO_REQUIRE(find_arrays(own, names));
  for (int i = 0; i < own->stream.block_count; i++)
    describe_block(own, i);
  return true;
}

rho_status rho_snapshot_stream(rho_snapshot *snapshot, const rho_read_options *options,
                               const rho_selection *selection, const rho_stream_arrays *arrays,
                               rho_stream **stream) {
  *stream = NULL;
  if (!rho_start_call(snapshot))
    return snapshot->status;
  const struct rho_allocation *mark = snapshot->allocations;
  file_stream *own = calloc(1, sizeof *own);
  if (!own)
    rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
  else if (open_stream(snapshot, *options, *selection, arrays, own))
    *stream = &own->stream;
  else
    rho_snapshot_stream_free(&own->stream);
  rho_free_since(snapshot, mark);
  return snapshot->status;
}

void rho_snapshot_stream_free(rho_stream *stream) {
  file_stream *own = (file_stream *)stream;
  if (!own)
    return;
  rho_plan_free(&own->plan);
  rho_frame_free(&own->frame);
  free(own->runs.items);
  free(own->arrays);
  free(own->averaged);
  free(own->components);
  free(own->views);
  free(own);
}
