/* The public calls, and the table of formats. */
#include "common/box_checks.h"
#include "common/files.h"
#include "common/format.h"
#include "common/gzip.h"
#include "common/stamps.h"
#include "common/step.h"
#include "common/trajectory.h"
#include "formats/foreign.h"

#include <stdlib.h>

/* Enough for the remarks before the first atom of most PDB files, and a table's first 200 lines. */
enum { HEAD_SIZE = 1 << 20 };

/* Those with a signature come first, and the table, which has none, last. */
static const rho_format *const FORMATS[] = {
    &rho_hdf5_format,        &rho_generic_io_format, &rho_npy_format, &rho_gadget_format,
    &rho_tipsy_format,       &rho_xtc_format,        &rho_dcd_format, &rho_lammps_format,
    &rho_lammps_data_format, &rho_xyz_format,        &rho_gro_format, &rho_pdb_format,
    &rho_table_format};

/* A compressed file is gone through for `most` bytes. */
static bool read_head(rho_snapshot *snapshot, int64_t most, rho_head *head) {
  const char *path = snapshot->path;
  char signature[2] = {0};
  *head = (rho_head){path};
  RHO_REQUIRE(rho_file_size(snapshot, path, &head->file_size) &&
              rho_read_bytes(snapshot, path, 0, rho_least(head->file_size, 2), signature));
  if (memcmp(signature, "\x1f\x8b", 2) == 0)
    RHO_REQUIRE(rho_index_gzip(snapshot, head->file_size, most) &&
                rho_file_size(snapshot, path, &head->file_size));
  const int64_t length = rho_least(head->file_size, HEAD_SIZE);
  char *bytes = malloc((size_t)length + 1);
  head->text = (rho_text){bytes, length};
  if (!bytes)
    return rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
  bytes[length] = '\0';
  RHO_REQUIRE(rho_read_bytes(snapshot, path, 0, length, bytes));
  /* The search ends at a zero, so a binary file is never taken for such text. */
  snapshot->has_bare_returns = strchr(bytes, '\r') && (int64_t)strcspn(bytes, "\n") == length;
  return !snapshot->has_bare_returns || rho_read_bytes(snapshot, path, 0, length, bytes);
}

static void free_contents(rho_snapshot *snapshot) {
  rho_close_gzip(snapshot);
  rho_free_since(snapshot, NULL);
}

static const rho_format *format_of(const rho_head *head) {
  for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++)
    if (FORMATS[i]->matches(head))
      return FORMATS[i];
  return NULL;
}

const char *rho_snapshot_format(const char *path) {
  rho_snapshot silent = {.path = path};
  rho_head head;
  const rho_format *format = read_head(&silent, HEAD_SIZE + 1, &head) ? format_of(&head) : NULL;
  free((void *)head.text.start);
  free_contents(&silent);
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

/* Text that comes with the names of its columns is a table, whatever it looks like. */
static bool choose_format(rho_snapshot *snapshot, const rho_head *head) {
  const bool has_columns = snapshot->table.column_count > 0;
  const rho_format *format = snapshot->format ? snapshot->format : format_of(head);
  const char *foreign = format ? NULL : rho_foreign_format(head);
  if (foreign && !(has_columns && (int64_t)strlen(head->text.start) == head->text.length))
    return RHO_BAD_FILE(snapshot, "It is %s, which Rho does not read.", foreign);
  snapshot->format =
      !format || (has_columns && format == &rho_xyz_format) ? &rho_table_format : format;
  if (snapshot->gzip && !snapshot->format->is_sequential)
    return RHO_BAD_FILE(snapshot, "It is a binary file (%s) compressed with gzip. Unpack it first.",
                        snapshot->format->name);
  return true;
}

static void warn_of_unused(rho_snapshot *snapshot) {
  const rho_table_options *table = &snapshot->table;
  const bool is_table = snapshot->format == &rho_table_format;
  if (table->column_count > 0 && !is_table && snapshot->format != &rho_npy_format)
    rho_note(snapshot, "Columns has no effect, since it is no table.");
  if (snapshot->is_alone &&
      (snapshot->format->is_sequential || snapshot->format == &rho_npy_format ||
       snapshot->format == &rho_tipsy_format))
    rho_note(snapshot, "SingleFile has no effect, since its format has no sets of files.");
  if (table->decimal_comma && !is_table)
    rho_note(snapshot, "DecimalComma has no effect, since it is no table.");
  for (int i = 0; i < table->required_count && !is_table; i++)
    if (rho_find_array(snapshot, table->required[i]) < 0)
      rho_note(snapshot, "RequiredColumns has no effect on '%.60s', since it is no table.",
               table->required[i]);
}

static bool open_file(rho_snapshot *snapshot, const char *path, rho_head *head) {
  rho_table_options *table = &snapshot->table;
  RHO_REQUIRE(copy_names(snapshot, table->column_count, &table->columns) &&
              copy_names(snapshot, table->required_count, &table->required));
  snapshot->path = rho_own_text(snapshot, rho_text_of(path));
  RHO_REQUIRE(snapshot->path && read_head(snapshot, INT64_MAX, head) &&
              choose_format(snapshot, head));
  snapshot->size = head->file_size;
  RHO_REQUIRE(rho_array_named(snapshot, rho_text_of("Points")) == RHO_POSITIONS);
  RHO_REQUIRE(snapshot->format->open(snapshot, head));
  warn_of_unused(snapshot);
  if (snapshot->times.count == 0)
    RHO_APPEND(snapshot, snapshot->times, NAN);
  if (snapshot->files.count == 0)
    RHO_APPEND(snapshot, snapshot->files, snapshot->path);
  return rho_stamp_files(snapshot) && rho_list_contents(snapshot);
}

static rho_status open_snapshot(const rho_format *format, bool is_alone, const char *path,
                                const rho_table_options *table, rho_snapshot **snapshot) {
  rho_snapshot *made = *snapshot = calloc(1, sizeof *made);
  if (!made)
    return RHO_ERROR_MEMORY;
  made->format = format;
  made->is_alone = is_alone;
  memset(made->species, RHO_UNDECLARED, sizeof made->species);
  for (int i = 0; i < RHO_HEADER_VALUES; i++)
    made->header[i] = NAN;
  made->length_scale = 1;
  made->table = table ? *table : (rho_table_options){0};
  rho_head head = {0};
  open_file(made, path, &head);
  free((void *)head.text.start);
  return made->status;
}

rho_status rho_snapshot_open_as(const rho_format *format, const char *path,
                                const rho_table_options *table, rho_snapshot **snapshot) {
  return open_snapshot(format, false, path, table, snapshot);
}

rho_status rho_snapshot_open(const char *path, const rho_table_options *table,
                             rho_snapshot **snapshot) {
  return open_snapshot(NULL, false, path, table, snapshot);
}

rho_status rho_snapshot_open_alone(const char *path, const rho_table_options *table,
                                   rho_snapshot **snapshot) {
  return open_snapshot(NULL, true, path, table, snapshot);
}

void rho_snapshot_free(rho_snapshot *snapshot) {
  if (snapshot)
    free_contents(snapshot);
  free(snapshot);
}

const rho_contents *rho_snapshot_contents(const rho_snapshot *snapshot) {
  return &snapshot->contents;
}

int rho_snapshot_species(const rho_snapshot *snapshot, int type) {
  return type >= 0 && type < snapshot->contents.type_count ? snapshot->species[type]
                                                           : RHO_UNDECLARED;
}

int rho_species_named(const char *name) {
  static const struct {
    const char *names;
    int species;
  } KNOWN[] = {{"gas", RHO_GAS},
               {"dm dark darkmatter", RHO_DARK_MATTER},
               {"star stars", RHO_STARS},
               {"bh blackhole blackholes", RHO_BLACK_HOLES}};
  char joined[16];
  int length = 0;
  for (; *name && length < (int)sizeof joined; name++)
    if (!strchr(" _-", *name))
      joined[length++] = *name;
  for (size_t i = 0; i < sizeof KNOWN / sizeof *KNOWN; i++)
    if (rho_is_one_of((rho_text){joined, length}, KNOWN[i].names))
      return KNOWN[i].species;
  return RHO_UNDECLARED;
}

bool rho_snapshot_has_walls(const rho_snapshot *snapshot) {
  return snapshot->format == &rho_lammps_format;
}

const char *rho_snapshot_error(const rho_snapshot *snapshot) {
  return snapshot ? snapshot->error : "Out of memory.";
}

const char *rho_snapshot_warnings(const rho_snapshot *snapshot) {
  return snapshot ? snapshot->warnings : "";
}

double rho_snapshot_bytes(const rho_snapshot *snapshot, const rho_read_options *options) {
  const double parts = options->parts > 0 ? options->parts : 1;
  if (snapshot->format &&
      snapshot->format->is_sequential) { /* The text, and numbers about as long. */
    const bool is_step = options->step >= 0 && options->step < snapshot->steps.count;
    return (rho_reads_own_lines(snapshot, options) ? 2 / parts : 1 + 1 / parts) *
           (double)(is_step ? snapshot->steps.items[options->step].size : snapshot->size);
  }
  double bytes = 0;
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    if ((!options->types || options->types[source->type]) &&
        (!options->arrays || source->array == RHO_POSITIONS || options->arrays[source->array]))
      bytes += (double)source->count * source->width * (double)rho_size_of(source->number);
  }
  return bytes / parts;
}

rho_status rho_snapshot_survey(rho_snapshot *snapshot, int part, int parts, bool *has_outsider) {
  *has_outsider = false;
  if (!rho_start_call(snapshot))
    return snapshot->status;
  const struct rho_allocation *mark = snapshot->allocations;
  rho_read_options options = {0, part, parts};
  if (part < 0 || part >= parts)
    rho_fail(snapshot, RHO_ERROR_INPUT, "There is no part %d of %d.", part, parts);
  else if (rho_complete_options(snapshot, &options))
    rho_survey_part(snapshot, &options, has_outsider);
  rho_free_since(snapshot, mark);
  return snapshot->status;
}

void rho_snapshot_settle(rho_snapshot *snapshot, bool has_outsider) {
  if (rho_start_call(snapshot))
    rho_settle_box(snapshot, has_outsider);
}
