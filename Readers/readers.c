/* The public calls, and the table of formats. */
#include "common/files.h"
#include "common/format.h"

#include <stdlib.h>

#ifdef _OPENMP
#include <omp.h>
#endif

/* Enough for the remarks before the first atom of most PDB files, and a table's first 200 lines. */
enum { HEAD_SIZE = 1 << 20 };

/* Those with a signature come first, and the table, which has none, last. */
static const rho_format *const FORMATS[] = {
    &rho_hdf5_format,  &rho_generic_io_format, &rho_npy_format, &rho_gadget_format,
    &rho_tipsy_format, &rho_lammps_format,     &rho_xyz_format, &rho_gro_format,
    &rho_pdb_format,   &rho_table_format};

static bool read_head(rho_snapshot *snapshot, const char *path, rho_head *head) {
  *head = (rho_head){path};
  RHO_REQUIRE(rho_file_size(snapshot, path, &head->file_size));
  const int64_t length = rho_least(head->file_size, HEAD_SIZE);
  char *bytes = malloc((size_t)length + 1);
  head->text = (rho_text){bytes, length};
  if (!bytes)
    return rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
  bytes[length] = '\0';
  return rho_read_bytes(snapshot, path, 0, length, bytes);
}

static const rho_format *format_of(const rho_head *head) {
  for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++)
    if (FORMATS[i]->matches(head))
      return FORMATS[i];
  return NULL;
}

const char *rho_snapshot_format(const char *path) {
  rho_snapshot silent = {0};
  rho_head head;
  const rho_format *format = read_head(&silent, path, &head) ? format_of(&head) : NULL;
  free((void *)head.text.start);
  return format ? format->name : NULL;
}

static bool copy_names(rho_snapshot *snapshot, int count, const char *const **names) {
  const char **copies = rho_own(snapshot, count, sizeof *copies);
  RHO_REQUIRE(copies);
  for (int i = 0; i < count; i++) {
    copies[i] = rho_own_text(snapshot, rho_text_of((*names)[i]));
    RHO_REQUIRE(copies[i]);
  }
  *names = copies;
  return true;
}

static bool open_file(rho_snapshot *snapshot, const char *path, rho_head *head) {
  rho_table_options *table = &snapshot->table;
  RHO_REQUIRE(copy_names(snapshot, table->column_count, &table->columns) &&
              copy_names(snapshot, table->required_count, &table->required));
  snapshot->path = rho_own_text(snapshot, rho_text_of(path));
  RHO_REQUIRE(snapshot->path && read_head(snapshot, snapshot->path, head));
  if (strncmp(head->text.start, "\x1f\x8b", 2) == 0)
    return RHO_BAD_FILE(snapshot, "It is compressed with gzip. Unpack it first.");
  if (!snapshot->format)
    snapshot->format = format_of(head);
  /* Text that comes with the names of its columns is a table, whatever it looks like. */
  if (!snapshot->format || (table->column_count > 0 && snapshot->format == &rho_xyz_format))
    snapshot->format = &rho_table_format;
  RHO_REQUIRE(rho_array_named(snapshot, rho_text_of("Points")) == RHO_POSITIONS);
  RHO_REQUIRE(snapshot->format->open(snapshot, head));
  if (snapshot->times.count == 0)
    RHO_APPEND(snapshot, snapshot->times, NAN);
  if (snapshot->files.count == 0)
    RHO_APPEND(snapshot, snapshot->files, snapshot->path);
  snapshot->contents = (rho_contents){
      snapshot->format->name, snapshot->files.count,       snapshot->files.items,
      snapshot->times.count,  snapshot->times.items,       (int)snapshot->types.count,
      snapshot->types.items,  (int)snapshot->arrays.count, snapshot->arrays.items};
  return true;
}

rho_status rho_snapshot_open_as(const rho_format *format, const char *path,
                                const rho_table_options *table, rho_snapshot **snapshot) {
  rho_snapshot *made = *snapshot = calloc(1, sizeof *made);
  if (!made)
    return RHO_ERROR_MEMORY;
  made->format = format;
  memset(made->species, RHO_UNDECLARED, sizeof made->species);
  made->table = table ? *table : (rho_table_options){0};
  rho_head head = {0};
  open_file(made, path, &head);
  free((void *)head.text.start);
  return made->status;
}

rho_status rho_snapshot_open(const char *path, const rho_table_options *table,
                             rho_snapshot **snapshot) {
  return rho_snapshot_open_as(NULL, path, table, snapshot);
}

void rho_snapshot_free(rho_snapshot *snapshot) {
  if (snapshot)
    rho_free_since(snapshot, NULL);
  free(snapshot);
}

const rho_contents *rho_snapshot_contents(const rho_snapshot *snapshot) {
  return &snapshot->contents;
}

int rho_snapshot_species(const rho_snapshot *snapshot, int type) {
  return type >= 0 && type < snapshot->contents.type_count ? snapshot->species[type]
                                                           : RHO_UNDECLARED;
}

const char *rho_snapshot_error(const rho_snapshot *snapshot) {
  return snapshot ? snapshot->error : "Out of memory.";
}

const char *rho_snapshot_warnings(const rho_snapshot *snapshot) {
  return snapshot ? snapshot->warnings : "";
}

static const bool *all_chosen(rho_snapshot *snapshot, int count) {
  bool *flags = rho_own(snapshot, count, sizeof *flags);
  for (int i = 0; flags && i < count; i++)
    flags[i] = true;
  return flags;
}

static bool read_step(rho_snapshot *snapshot, rho_read_options options, rho_frame *frame) {
  const rho_contents *contents = &snapshot->contents;
  options.parts = options.parts ? options.parts : 1;
  if (options.step < 0 || options.step >= contents->step_count)
    return RHO_BAD_FILE(snapshot, "It has %" PRId64 " time steps, so there is no step %" PRId64 ".",
                        contents->step_count, options.step);
  if (options.part < 0 || options.part >= options.parts || options.threads < 0)
    return RHO_BAD_FILE(snapshot, "There is no part %d of %d, on %d threads.", options.part,
                        options.parts, options.threads);
#ifdef _OPENMP
  options.threads = options.threads ? options.threads : omp_get_max_threads();
#endif
  options.types = options.types ? options.types : all_chosen(snapshot, contents->type_count);
  options.arrays = options.arrays ? options.arrays : all_chosen(snapshot, contents->array_count);
  RHO_REQUIRE(options.types && options.arrays);

  /* The columns follow the types, in one allocation. */
  const size_t types = (size_t)contents->type_count, arrays = (size_t)contents->array_count;
  frame->types = calloc(1, types * (sizeof(rho_type_part) + arrays * sizeof(rho_column)) + 1);
  if (!frame->types)
    return rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
  frame->type_count = contents->type_count;
  frame->array_count = contents->array_count;
  for (size_t type = 0; type < types; type++)
    frame->types[type].columns = (rho_column *)(frame->types + types) + type * arrays;
  frame->declared = snapshot->declared;
  return snapshot->format->read(snapshot, &options, frame);
}

rho_status rho_snapshot_read(rho_snapshot *snapshot, const rho_read_options *options,
                             rho_frame *frame) {
  *frame = (rho_frame){0};
  if (!snapshot->contents.arrays) /* It did not open. */
    return snapshot->status;
  snapshot->status = RHO_OK;
  snapshot->error[0] = snapshot->warnings[0] = '\0';
  const struct rho_allocation *mark = snapshot->allocations;
  if (!read_step(snapshot, *options, frame))
    rho_frame_free(frame);
  rho_free_since(snapshot, mark);
  return snapshot->status;
}

void rho_frame_free(rho_frame *frame) {
  for (int type = 0; type < frame->type_count; type++)
    for (int array = 0; array < frame->array_count; array++)
      free(frame->types[type].columns[array].values);
  free(frame->types);
  free(frame->text);
  *frame = (rho_frame){0};
}
