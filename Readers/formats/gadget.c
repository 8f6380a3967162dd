/* Gadget's binary formats: the headers, and the arrays of a set of files. */
#include "common/box_checks.h"
#include "common/files.h"
#include "common/format.h"
#include "common/text.h"
#include "formats/gadget_file.h"
#include "formats/gadget_species.h"
#include "formats/gadget_types.h"
#include "units/declared.h"

enum { MARKER = GADGET_MARKER, LABEL_RECORD = GADGET_LABEL_RECORD, CLASSIC_HEADER = 256 };

/* Gadget-4's own header has three numbers for each type and six more. Returns 0 for no header. */
static int types_in_header(uint64_t size) {
  if (size == CLASSIC_HEADER)
    return 6;
  return size >= 96 && size <= 48 + 24 * GADGET_TYPES && size % 24 == 0 ? (int)(size - 48) / 24 : 0;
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
  file->lambda = is_classic ? rho_double_at(header + 144, swapped) : NAN;
  file->hubble = is_classic ? rho_double_at(header + 152, swapped) : NAN;
  file->box = rho_double_at(header + (is_classic ? 128 : 24 * types + 16), swapped);
  file->file_count =
      (int32_t)rho_unsigned_at(header + (is_classic ? 124 : 24 * types + 24), 4, swapped);
  file->has_cooling = is_classic && rho_unsigned_at(header + 120, 4, swapped);
  return true;
}

static bool add_block(rho_snapshot *snapshot, const gadget_file *file, const gadget_block *found,
                      const int64_t *before) {
  static const char *const names[][2] = {{"POS", "Points"},   {"IPOS", "Points"},
                                         {"VEL", "Velocity"}, {"ID", "Id"},
                                         {"MASS", "Mass"},    {"HSML", "SmoothingLength"}};
  const char *name = found->label;
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    name = strcmp(found->label, names[i][0]) == 0 ? names[i][1] : name;
  if (!found->types) {
    rho_note(snapshot, "Its block %s is left out, since its size fits no set of types.",
             found->label);
    return true;
  }
  rho_source source = rho_gadget_source(file, found);
  if (strcmp(found->label, "IPOS") == 0 && !(source.scale > 0))
    return RHO_BAD_FILE(snapshot,
                        "Its positions are integers, but it has no box for them to span.");
  for (int type = 0; type < GADGET_TYPES; type++) {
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

static bool scan_file(rho_snapshot *snapshot, const gadget_file *model, gadget_file *file,
                      int64_t *counts) {
  RHO_REQUIRE(rho_list_gadget_blocks(snapshot, file) &&
              (file->has_labels || rho_label_gadget_blocks(snapshot, model, file)));
  for (int64_t i = 0; i < file->blocks.count; i++)
    RHO_REQUIRE(add_block(snapshot, file, &file->blocks.items[i], counts));
  for (int type = 0; type < GADGET_TYPES; type++) {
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
  if (rho_gadget_count(file, rho_gadget_weighed_types(file)) == 0)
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

static void declare_header(rho_snapshot *snapshot, const gadget_file *file) {
  rho_declare_redshift(snapshot, file->redshift);
  snapshot->header[RHO_HUBBLE_PARAMETER] = file->hubble > 0 ? file->hubble : NAN;
  snapshot->header[RHO_OMEGA_MATTER] = file->omega;
  snapshot->header[RHO_OMEGA_LAMBDA] = file->lambda;
  snapshot->missing_units =
      "a binary Gadget file lacks UnitLength_in_cm, which only the run's parameters have";
}

static bool open_gadget(rho_snapshot *snapshot, const rho_head *head) {
  gadget_file first, file, model = {0};
  const char **paths;
  int64_t counts[RHO_MOST_TYPES] = {0};
  RHO_REQUIRE(read_header(snapshot, head->path, &first) &&
              rho_gadget_files(snapshot, &first.file_count, &paths));
  for (int64_t i = 0; i < first.file_count; i++) {
    const int64_t sources = snapshot->sources.count;
    RHO_REQUIRE(read_header(snapshot, paths[i], &file) &&
                scan_file(snapshot, model.path ? &model : NULL, &file, counts) &&
                check_masses(snapshot, &file, sources));
    if (!model.path && file.counts[0] > 0)
      model = file;
  }
  rho_check_gadget_totals(snapshot, first.totals, counts);
  RHO_APPEND(snapshot, snapshot->times, first.time);
  rho_declare_gadget_box(snapshot, (double[3]){first.box, first.box, first.box});
  snapshot->declared.smoothing_length_factor = 1;
  snapshot->declared.kernel = RHO_CUBIC_SPLINE;
  const rho_gadget_run run = {rho_seems_cosmological(first.time, first.redshift, first.omega)};
  declare_header(snapshot, &first);
  return rho_check_sources(snapshot) && rho_settle_units(snapshot, &(rho_code_units){0}) &&
         rho_declare_gadget_species(snapshot, run) && rho_check_box(snapshot, (rho_box_claim){0});
}

const rho_format rho_gadget_format = {"Gadget", matches, open_gadget, rho_read_in_box};
