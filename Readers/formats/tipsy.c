/* Tipsy, standard (big-endian) or native: a header, and records of gas, dark matter and stars. */
#include "common/binary.h"
#include "common/files.h"
#include "common/format.h"
#include "common/text.h"

enum { TYPES = 3, SHORT_HEADER = 28, PADDED_HEADER = 32, LARGEST_PARAMETER_FILE = 1 << 20 };

/* The floats that follow a record's mass, position and velocity. The gas's third is called hsmooth
 * in Tipsy's manual, but Gasoline and ChaNGa write the softening there, so it is not declared. */
static const struct {
  const char *name, *floats[6];
  uint8_t species;
} RECORDS[TYPES] = {{"Gas", {"rho", "temp", "eps", "metals", "phi"}, RHO_GAS},
                    {"DarkMatter", {"eps", "phi"}, RHO_DARK_MATTER},
                    {"Stars", {"metals", "tform", "eps", "phi"}, RHO_STARS}};

typedef struct layout {
  bool is_swapped;
  int64_t counts[TYPES], header_size, position_size, velocity_size;
} layout;

static int64_t record_size(const layout *file, int type) {
  int64_t size = 4 + 3 * (file->position_size + file->velocity_size);
  for (const char *const *name = RECORDS[type].floats; *name; name++)
    size += 4;
  return size;
}

static int64_t size_needed(const layout *file) {
  int64_t size = file->header_size;
  for (int type = 0; type < TYPES; type++)
    size += file->counts[type] * record_size(file, type);
  return size;
}

/* The header has no signature, but its dimension and its sum of counts tell its byte order. */
static bool read_counts(const rho_head *head, layout *file) {
  for (int swapped = 0; swapped < 2 && head->text.length >= SHORT_HEADER; swapped++) {
    uint64_t words[5];
    for (int i = 0; i < 5; i++)
      words[i] = rho_unsigned_at(head->text.start + 8 + 4 * i, 4, swapped);
    *file = (layout){swapped, {(int64_t)words[2], (int64_t)words[3], (int64_t)words[4]}};
    if (words[1] == 3 && (uint32_t)(words[2] + words[3] + words[4]) == words[0] &&
        words[2] + words[3] + words[4] > 0)
      return true;
  }
  return false;
}

static bool matches(const rho_head *head) {
  return read_counts(head, &(layout){0});
}

/* Only the file's size tells whether the header is padded, and whether there are doubles. PKDGRAV
 * keeps bits 32 to 39 of the counts in the padding. */
static bool fit_size(const rho_head *head, layout *file) {
  const layout given = *file;
  const uint64_t padding =
      head->text.length >= PADDED_HEADER
          ? rho_unsigned_at(head->text.start + SHORT_HEADER, 4, file->is_swapped)
          : 0;
  for (int variant = 0; variant < 9; variant++) {
    const int header = variant / 3, doubles = variant % 3;
    *file = given;
    file->header_size = header == 1 ? SHORT_HEADER : PADDED_HEADER;
    file->position_size = doubles > 0 ? 8 : 4;
    file->velocity_size = doubles > 1 ? 8 : 4;
    for (int type = 0; type < TYPES && header == 2; type++)
      file->counts[type] += (int64_t)((padding >> (8 * (type + 1))) & 0xff) << 32;
    if (size_needed(file) == head->file_size)
      return true;
  }
  *file = given;
  file->header_size = PADDED_HEADER;
  file->position_size = file->velocity_size = 4;
  return false;
}

static bool add_type(rho_snapshot *snapshot, const layout *file, int type, int64_t offset) {
  rho_source source = {rho_type_named(snapshot, RECORDS[type].name),
                       .count = file->counts[type],
                       .path = snapshot->path,
                       .offset = offset,
                       .stride = record_size(file, type),
                       .is_swapped = file->is_swapped};
  RHO_REQUIRE(source.type >= 0);
  snapshot->counts[source.type] = source.count;
  snapshot->species[source.type] = RECORDS[type].species;
  const char *const first[] = {"Mass", "Points", "Velocity"};
  for (int i = 0; i < 3 || RECORDS[type].floats[i - 3]; i++) {
    const int64_t size = i == 1 ? file->position_size : i == 2 ? file->velocity_size : 4;
    source.width = source.components = i == 1 || i == 2 ? 3 : 1;
    source.number = size == 8 ? RHO_FLOAT64 : RHO_FLOAT32;
    RHO_REQUIRE(rho_add_source(snapshot, i < 3 ? first[i] : RECORDS[type].floats[i - 3], source));
    source.offset += source.width * size;
  }
  return true;
}

static void find_parameter(rho_text text, const char *name, double *value) {
  while (text.length > 0) {
    rho_text line = rho_take_line(&text), word;
    const char *comment = memchr(line.start, '#', (size_t)line.length);
    line.length = comment ? comment - line.start : line.length;
    const char *sign = memchr(line.start, '=', (size_t)line.length);
    double number;
    if (sign && rho_is_word(rho_trimmed(rho_slice(line, 0, sign - line.start)), name) &&
        rho_split_words(rho_from(line, sign + 1 - line.start), &word, 1) > 0 &&
        rho_parse_real(word, '.', &number))
      *value = number;
  }
}

/* The box is in the run's parameters: NAME.param beside NAME.000123. It is centred on the origin.
 */
static bool declare_box(rho_snapshot *snapshot) {
  const char *extension = rho_extension(snapshot->path);
  const char *path = rho_own_printed(
      snapshot, "%.*s.param", (int)(strlen(snapshot->path) - strlen(extension)), snapshot->path);
  int64_t size;
  RHO_REQUIRE(path);
  if (!rho_file_size(&(rho_snapshot){0}, path, &size) || size > LARGEST_PARAMETER_FILE)
    return true;
  char *bytes = rho_own(snapshot, size, 1);
  RHO_REQUIRE(bytes && rho_read_bytes(snapshot, path, 0, size, bytes));
  const rho_text text = {bytes, size};
  double is_periodic = 0, period = 1;
  find_parameter(text, "bPeriodic", &is_periodic);
  find_parameter(text, "dPeriod", &period);
  snapshot->declared.has_box = is_periodic != 0;
  for (int axis = 0; axis < 3 && is_periodic != 0; axis++) {
    double side = period;
    find_parameter(text, (const char *[]){"dxPeriod", "dyPeriod", "dzPeriod"}[axis], &side);
    /* An axis is opened by a period of 0, or of about the largest float. */
    const bool repeats = snapshot->declared.periodic.axes[axis] = side > 0 && side < 1e30;
    snapshot->declared.periodic.box[2 * axis] = repeats ? -side / 2 : 0;
    snapshot->declared.periodic.box[2 * axis + 1] = repeats ? side / 2 : 0;
  }
  return true;
}

static bool open_tipsy(rho_snapshot *snapshot, const rho_head *head) {
  layout file;
  if (!read_counts(head, &file))
    return RHO_BAD_FILE(snapshot, "It does not start with a Tipsy header.");
  if (!fit_size(head, &file))
    return RHO_BAD_FILE(snapshot,
                        "It is cut short or corrupt: the counts in its Tipsy header need %" PRId64
                        " bytes, and it has %" PRId64 ".",
                        size_needed(&file), head->file_size);
  int64_t offset = file.header_size;
  for (int type = 0; type < TYPES; type++) {
    RHO_REQUIRE(file.counts[type] == 0 || add_type(snapshot, &file, type, offset));
    offset += file.counts[type] * record_size(&file, type);
  }
  RHO_APPEND(snapshot, snapshot->times, rho_double_at(head->text.start, file.is_swapped));
  return rho_check_sources(snapshot) && declare_box(snapshot);
}

const rho_format rho_tipsy_format = {"Tipsy", matches, open_tipsy, rho_read_sources};
