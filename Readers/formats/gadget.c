/* Gadget's binary formats: Fortran records in a fixed order (1), or each with a label (2). */
#include "common/extract.h"
#include "common/files.h"
#include "common/format.h"
#include "common/text.h"
#include "formats/gadget_species.h"
#include "formats/gadget_types.h"

#include <stdio.h>

enum { MARKER = 4, LABEL_RECORD = 16, CLASSIC_HEADER = 256, MOST_TYPES = 12 };
/* Sets of types, as bits. */
enum { GAS = 1 << 0, STARS = 1 << 4, HOLES = 1 << 5, ALL = (1 << MOST_TYPES) - 1 };

typedef struct gadget_file {
  const char *path;
  int64_t size, offset; /* of the next record */
  bool is_swapped, has_labels, has_cooling;
  int64_t counts[MOST_TYPES], file_count, real_size;
  uint64_t totals[RHO_MOST_TYPES];
  double masses[MOST_TYPES], time, redshift, omega, box;
} gadget_file;

/* Gadget-4's own header has three numbers for each type and six more. Returns 0 for no header. */
static int types_in_header(uint64_t size) {
  if (size == CLASSIC_HEADER)
    return 6;
  return size >= 96 && size <= 48 + 24 * MOST_TYPES && size % 24 == 0 ? (int)(size - 48) / 24 : 0;
}

/* Returns the header's size, or 0. */
static int64_t find_header(rho_text start, gadget_file *file) {
  for (int swapped = 0; swapped < 2 && start.length >= LABEL_RECORD + MARKER; swapped++) {
    file->is_swapped = swapped;
    file->has_labels = rho_unsigned_at(start.start, MARKER, swapped) == 8 &&
                       memcmp(start.start + MARKER, "HEAD", 4) == 0;
    const rho_text record = rho_from(start, file->has_labels ? LABEL_RECORD : 0);
    const int64_t size = (int64_t)rho_unsigned_at(record.start, MARKER, swapped);
    const bool is_cut = record.length < size + 2 * MARKER;
    if (types_in_header((uint64_t)size) &&
        (is_cut ? size == CLASSIC_HEADER
                : memcmp(record.start, record.start + MARKER + size, MARKER) == 0))
      return size;
  }
  return 0;
}

static bool matches(const rho_head *head) {
  return find_header(head->text, &(gadget_file){0}) > 0;
}

static bool read_header(rho_snapshot *snapshot, const char *path, gadget_file *file) {
  char start[512];
  *file = (gadget_file){path};
  RHO_REQUIRE(rho_file_size(snapshot, path, &file->size));
  const int64_t length = rho_least(file->size, sizeof start);
  RHO_REQUIRE(rho_read_bytes(snapshot, path, 0, length, start));
  const int64_t size = find_header((rho_text){start, length}, file);
  file->offset = (file->has_labels ? LABEL_RECORD : 0) + size + 2 * MARKER;
  if (size == 0 || file->offset > length)
    return RHO_BAD_FILE(snapshot, "%s does not start with a whole Gadget header.",
                        rho_file_name(path));
  const char *header = start + file->offset - MARKER - size;
  const bool is_classic = size == CLASSIC_HEADER, swapped = file->is_swapped;
  const int types = types_in_header((uint64_t)size), width = is_classic ? 4 : 8;
  for (int type = 0; type < types; type++) {
    const uint64_t count = rho_unsigned_at(header + width * type, width, swapped);
    if (count > (uint64_t)file->size / 12)
      return RHO_BAD_FILE(snapshot,
                          "%s is cut short or corrupt: its header counts %" PRIu64
                          " particles of type %d, which its %" PRId64 " bytes cannot hold.",
                          rho_file_name(path), count, type, file->size);
    file->counts[type] = (int64_t)count;
    file->totals[type] =
        rho_unsigned_at(header + (is_classic ? 96 : 8 * types) + width * type, width, swapped);
    file->masses[type] = rho_double_at(header + (is_classic ? 24 : 16 * types) + 8 * type, swapped);
  }
  file->time = rho_double_at(header + (is_classic ? 72 : 24 * types), swapped);
  file->redshift = rho_double_at(header + (is_classic ? 80 : 24 * types + 8), swapped);
  file->omega = is_classic ? rho_double_at(header + 136, swapped) : NAN;
  file->box = rho_double_at(header + (is_classic ? 128 : 24 * types + 16), swapped);
  file->file_count =
      (int32_t)rho_unsigned_at(header + (is_classic ? 124 : 24 * types + 24), 4, swapped);
  file->has_cooling = is_classic && rho_unsigned_at(header + 120, 4, swapped);
  return true;
}

static int64_t count_of(const gadget_file *file, unsigned types) {
  int64_t count = 0;
  for (int type = 0; type < MOST_TYPES; type++)
    count += (types >> type) & 1 ? file->counts[type] : 0;
  return count;
}

static unsigned types_without_mass(const gadget_file *file) {
  unsigned types = 0;
  for (int type = 0; type < MOST_TYPES; type++)
    types |= (unsigned)(file->masses[type] == 0) << type;
  return types;
}

typedef struct block {
  char label[16];
  unsigned types;
  int components;
  int64_t number_size;
} block;

/* Format 1 has no labels. Past the usual ones, a block is named by its place. */
static void label_by_place(const gadget_file *file, int place, block *found) {
  const char *labels[9] = {"POS", "VEL", "ID"};
  int count = 3;
  if (count_of(file, types_without_mass(file)) > 0)
    labels[count++] = "MASS";
  static const char *const of_gas[] = {"U", "RHO", "NE", "NH", "HSML"};
  for (int i = 0; i < 5 && file->counts[0] > 0; i++)
    if (file->has_cooling || of_gas[i][0] != 'N')
      labels[count++] = of_gas[i];
  if (place < count)
    snprintf(found->label, sizeof found->label, "%s", labels[place]);
  else
    snprintf(found->label, sizeof found->label, "Extra%d", place - count + 1);
}

/* Finds whose numbers a block holds, by its label and else by its size. A marker has only the low
 * 32 bits of that. */
static bool fit_block(const gadget_file *file, uint32_t marker, block *found) {
  const rho_text label = rho_text_of(found->label);
  static const unsigned guesses[] = {ALL, GAS, GAS | STARS, STARS, HOLES, STARS | HOLES};
  const bool is_vector = rho_is_one_of(label, "POS VEL ACCE");
  const unsigned known = is_vector || rho_is_word(label, "ID")          ? ALL
                         : rho_is_word(label, "MASS")                   ? types_without_mass(file)
                         : rho_is_one_of(label, "U RHO HSML NE NH SFR") ? GAS
                         : rho_is_word(label, "AGE")                    ? STARS
                                                                        : 0;
  const int64_t sizes[2] = {file->real_size ? file->real_size : 4, file->real_size == 8 ? 4 : 8};
  for (int i = 0; i < 2; i++)
    for (found->components = is_vector ? 3 : 1; found->components <= (known && !is_vector ? 1 : 3);
         found->components += 2)
      for (size_t guess = 0; guess < (known ? 1 : sizeof guesses / sizeof *guesses); guess++) {
        found->types = known ? known : guesses[guess];
        found->number_size = sizes[i];
        if ((uint32_t)(count_of(file, found->types) * found->components * sizes[i]) == marker)
          return true;
      }
  return false;
}

static bool add_block(rho_snapshot *snapshot, const gadget_file *file, const block *found,
                      const int64_t *before) {
  static const char *const names[][2] = {{"POS", "Points"},
                                         {"VEL", "Velocity"},
                                         {"ID", "Id"},
                                         {"MASS", "Mass"},
                                         {"HSML", "SmoothingLength"}};
  const char *name = found->label;
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    name = strcmp(found->label, names[i][0]) == 0 ? names[i][1] : name;
  rho_source source = {.width = found->components,
                       .components = found->components,
                       .path = file->path,
                       .offset = file->offset + MARKER,
                       .stride = found->components * found->number_size,
                       .is_swapped = file->is_swapped};
  rho_number_of(strcmp(name, "Id") != 0, false, found->number_size, &source.number);
  for (int type = 0; type < MOST_TYPES; type++) {
    if (!((found->types >> type) & 1) || file->counts[type] == 0)
      continue;
    source.type = rho_gadget_type(snapshot, type);
    source.first = before[type];
    source.count = file->counts[type];
    RHO_REQUIRE(source.type >= 0 && rho_add_source(snapshot, name, source));
    source.offset += source.count * source.stride;
  }
  return true;
}

static bool scan_block(rho_snapshot *snapshot, gadget_file *file, int place,
                       const int64_t *before) {
  char bytes[LABEL_RECORD + MARKER], end[MARKER];
  const int64_t skipped = file->has_labels ? LABEL_RECORD : 0;
  RHO_REQUIRE(rho_read_bytes(snapshot, file->path, file->offset, skipped + MARKER, bytes));
  file->offset += skipped;
  block found = {0};
  if (file->has_labels)
    snprintf(found.label, sizeof found.label, "%.*s",
             RHO_QUOTED(rho_trimmed((rho_text){bytes + MARKER, 4})));
  else
    label_by_place(file, place, &found);
  const uint32_t marker = (uint32_t)rho_unsigned_at(bytes + skipped, MARKER, file->is_swapped);
  const bool is_table = strcmp(found.label, "INFO") == 0,
             fits = !is_table && fit_block(file, marker, &found);
  const int64_t size =
      fits ? count_of(file, found.types) * found.components * found.number_size : marker;
  const char *name = rho_file_name(file->path);
  if (!fits && rho_is_one_of(rho_text_of(found.label), "POS MASS"))
    return RHO_BAD_FILE(snapshot,
                        "The block %s at byte %" PRId64
                        " of %s has %u bytes, which do not fit the header's counts.",
                        found.label, file->offset, name, marker);
  if (file->offset + size + 2 * MARKER > file->size)
    return RHO_BAD_FILE(snapshot,
                        "%s is cut short: its block %s needs %" PRId64 " bytes from byte %" PRId64
                        " on, and it has %" PRId64 " in all.",
                        name, found.label, size, file->offset, file->size);
  RHO_REQUIRE(rho_read_bytes(snapshot, file->path, file->offset + MARKER + size, MARKER, end));
  if (memcmp(end, bytes + skipped, MARKER) != 0)
    return RHO_BAD_FILE(snapshot,
                        "The block %s at byte %" PRId64
                        " of %s does not end as it starts, so the file is corrupt.",
                        found.label, file->offset, name);
  if (fits)
    RHO_REQUIRE(add_block(snapshot, file, &found, before));
  else if (!is_table)
    rho_note(snapshot, "Its block %s is left out, since its size fits no set of types.",
             found.label);
  if (fits && strcmp(found.label, "VEL") == 0)
    file->real_size = found.number_size;
  file->offset += size + 2 * MARKER;
  return true;
}

static bool scan_file(rho_snapshot *snapshot, gadget_file *file, int64_t *counts) {
  for (int place = 0; file->offset < file->size && count_of(file, ALL) > 0; place++)
    RHO_REQUIRE(scan_block(snapshot, file, place, counts));
  for (int type = 0; type < MOST_TYPES; type++) {
    if (file->counts[type] == 0)
      continue;
    const rho_source mass = {
        rho_gadget_type(snapshot, type), 0, counts[type], file->counts[type], 0, 1, 1, RHO_FLOAT64,
        .constant = file->masses[type]};
    RHO_REQUIRE(mass.type >= 0 && (mass.constant == 0 || rho_add_source(snapshot, "Mass", mass)));
    counts[type] += file->counts[type];
    snapshot->counts[mass.type] = counts[type];
  }
  return true;
}

/* Format 1 that ends between two blocks looks whole, but for the masses that its header promises.
 */
static bool check_masses(rho_snapshot *snapshot, const gadget_file *file, int64_t first_source) {
  if (count_of(file, types_without_mass(file)) == 0)
    return true;
  for (int64_t i = first_source; i < snapshot->sources.count; i++)
    if (snapshot->sources.items[i].path &&
        strcmp(snapshot->arrays.items[snapshot->sources.items[i].array], "Mass") == 0)
      return true;
  if (!file->has_labels)
    return RHO_BAD_FILE(snapshot,
                        "%s is cut short: it ends at byte %" PRId64
                        ", before the masses that its header leaves to a block.",
                        rho_file_name(file->path), file->size);
  rho_note(snapshot, "It has no block MASS, although its header leaves some masses to that.");
  return true;
}

static bool open_gadget(rho_snapshot *snapshot, const rho_head *head) {
  gadget_file first, file;
  const char **paths;
  int64_t counts[RHO_MOST_TYPES] = {0};
  RHO_REQUIRE(read_header(snapshot, head->path, &first) &&
              rho_gadget_files(snapshot, &first.file_count, &paths));
  for (int64_t i = 0; i < first.file_count; i++) {
    const int64_t sources = snapshot->sources.count;
    RHO_REQUIRE(read_header(snapshot, paths[i], &file) && scan_file(snapshot, &file, counts) &&
                check_masses(snapshot, &file, sources));
  }
  rho_check_gadget_totals(snapshot, first.totals, counts);
  RHO_APPEND(snapshot, snapshot->times, first.time);
  rho_declare_gadget_box(snapshot, (double[3]){first.box, first.box, first.box});
  snapshot->declared.smoothing_length_factor = 1;
  snapshot->declared.kernel = RHO_CUBIC_SPLINE;
  const rho_gadget_run run = {rho_seems_cosmological(first.time, first.redshift, first.omega)};
  return rho_check_sources(snapshot) && rho_declare_gadget_species(snapshot, run) &&
         (!snapshot->declared.has_box || rho_check_box(snapshot)) &&
         rho_check_extract(snapshot, false);
}

const rho_format rho_gadget_format = {"Gadget", matches, open_gadget, rho_read_unwrapped};
