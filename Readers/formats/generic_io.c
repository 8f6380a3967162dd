/* HACC's GenericIO: a block of variables for each rank that wrote, perhaps in several files. The
 * checksum after each variable is skipped. */
#include "common/binary.h"
#include "common/files.h"
#include "common/format.h"
#include "common/names.h"

#include <unistd.h>

/* The global header, in words of eight bytes. Older files end it earlier. */
enum {
  HEADER_SIZE = 1,
  DIMENSIONS = 3,
  VARIABLES = DIMENSIONS + 3,
  VARIABLE_SIZE,
  VARIABLES_START,
  RANKS,
  RANK_SIZE,
  RANKS_START,
  GLOBAL_SIZE,
  ORIGIN,
  SCALE = ORIGIN + 3,
  BLOCK_SIZE = SCALE + 3,
  BLOCKS_START,
  GLOBAL_WORDS
};
/* Places in the headers of a variable, a rank and a block, in bytes. */
enum { NAME_SIZE = 256, FLAGS = NAME_SIZE, SIZE = FLAGS + 8, ELEMENT_SIZE = SIZE + 8 };
enum { RANK_COUNT = 24, RANK_START = 32, BLOCK_START = 32, CHECKSUM_SIZE = 8 };
/* Of a block's side: how far particles may have left it. */
static const double DRIFT = 0.25;
enum { IS_FLOAT = 1, IS_SIGNED = 2, IS_X = 4 };

typedef struct file_header {
  const char *path, *bytes;
  int64_t file_size, size, words[GLOBAL_WORDS];
  bool is_swapped;
} file_header;

static bool matches(const rho_head *head) {
  return rho_starts_with(head->text, "HACC01L") || rho_starts_with(head->text, "HACC01B");
}

/* What is too large for any file is cut down, so that no sum overflows. */
static int64_t word_at(const file_header *header, int64_t offset) {
  const uint64_t word = rho_unsigned_at(header->bytes + offset, 8, header->is_swapped);
  return word >> 56 ? INT64_C(1) << 56 : (int64_t)word;
}

static bool holds(const file_header *header, int64_t start, double count, int64_t each,
                  int64_t least) {
  return each >= least && (double)start + count * (double)each <= (double)header->size;
}

static bool read_header(rho_snapshot *snapshot, const char *path, file_header *header) {
  char start[8 * (GLOBAL_SIZE + 1)];
  *header = (file_header){path, start};
  RHO_REQUIRE(rho_file_size(snapshot, path, &header->file_size) &&
              rho_read_bytes(snapshot, path, 0, sizeof start, start));
  header->is_swapped = (start[6] == 'B') != RHO_IS_BIG_ENDIAN;
  header->size = word_at(header, 8 * HEADER_SIZE);
  const int64_t global = word_at(header, 8 * GLOBAL_SIZE);
  if (memcmp(start, "HACC01", 6) != 0 || header->size > header->file_size ||
      global > header->size || global < 8 * BLOCK_SIZE)
    return RHO_BAD_FILE(snapshot,
                        "%s does not start with a whole GenericIO header: that needs %" PRId64
                        " bytes, and it has %" PRId64 ".",
                        rho_file_name(path), header->size, header->file_size);
  char *bytes = rho_own(snapshot, header->size, 1);
  header->bytes = bytes;
  RHO_REQUIRE(bytes && rho_read_bytes(snapshot, path, 0, header->size, bytes));
  int64_t *words = header->words;
  for (int i = 0; i < GLOBAL_WORDS && 8 * i + 8 <= global; i++)
    words[i] = word_at(header, 8 * i);
  const double variables = (double)words[VARIABLES], ranks = (double)words[RANKS];
  if (variables > RHO_MOST_ARRAYS ||
      !holds(header, words[VARIABLES_START], variables, words[VARIABLE_SIZE], ELEMENT_SIZE) ||
      !holds(header, words[RANKS_START], ranks, words[RANK_SIZE], RANK_START + 8) ||
      (words[BLOCK_SIZE] &&
       !holds(header, words[BLOCKS_START], variables * ranks, words[BLOCK_SIZE], BLOCK_START + 8)))
    return RHO_BAD_FILE(snapshot,
                        "%s is corrupt: its header of %" PRId64
                        " bytes cannot hold %.0f variables on %.0f ranks.",
                        rho_file_name(path), header->size, variables, ranks);
  return true;
}

static int64_t variable_at(const file_header *header, int64_t variable) {
  return header->words[VARIABLES_START] + variable * header->words[VARIABLE_SIZE];
}

static rho_text name_of(const file_header *header, int64_t variable) {
  const char *name = header->bytes + variable_at(header, variable);
  return (rho_text){name, (int64_t)strnlen(name, NAME_SIZE)};
}

/* Sets the kind of a variable's numbers, and how many each particle has. */
static bool describe(rho_snapshot *snapshot, const file_header *header, int variable,
                     rho_source *source) {
  const int64_t at = variable_at(header, variable), flags = word_at(header, at + FLAGS),
                size = word_at(header, at + SIZE);
  const int64_t given = header->words[VARIABLE_SIZE] >= ELEMENT_SIZE + 8
                            ? word_at(header, at + ELEMENT_SIZE)
                            : 0,
                element = given ? given : size;
  *source = (rho_source){.path = header->path, .stride = size, .is_swapped = header->is_swapped};
  if (!rho_number_of(flags & IS_FLOAT, flags & IS_SIGNED, element, &source->number) ||
      size % element != 0 || size < 1 || size / element > RHO_MOST_ARRAYS)
    return RHO_BAD_FILE(snapshot,
                        "Its variable '%.*s' has %" PRId64 " bytes, which make no numbers.",
                        RHO_QUOTED(name_of(header, variable)), size);
  source->width = (int)(size / element);
  return true;
}

/* Sets where a rank's values of a variable are. `*next` is where they follow the last variable's.
 */
static bool locate(rho_snapshot *snapshot, const file_header *header, int64_t rank, int variable,
                   int64_t *next, rho_source *source) {
  const int64_t *words = header->words, at = words[RANKS_START] + rank * words[RANK_SIZE];
  source->count = word_at(header, at + RANK_COUNT);
  source->offset = variable == 0 ? word_at(header, at + RANK_START) : *next;
  if (words[BLOCK_SIZE]) {
    const int64_t block =
        words[BLOCKS_START] + (rank * words[VARIABLES] + variable) * words[BLOCK_SIZE];
    if (header->bytes[block])
      return RHO_BAD_FILE(snapshot,
                          "It is compressed with %.8s, which Rho cannot read. GenericIORewrite "
                          "writes a plain copy.",
                          header->bytes + block);
    source->offset = word_at(header, block + BLOCK_START);
  }
  if ((double)source->offset + (double)source->count * (double)source->stride >
      (double)header->file_size)
    return RHO_BAD_FILE(snapshot,
                        "%s is cut short or corrupt: its %" PRId64 " bytes cannot hold the %" PRId64
                        " values of '%.*s' from byte %" PRId64 " on.",
                        rho_file_name(header->path), header->file_size, source->count,
                        RHO_QUOTED(name_of(header, variable)), source->offset);
  *next = source->offset + source->count * source->stride + CHECKSUM_SIZE;
  return true;
}

/* The ranks that wrote divide the box evenly, and a rank's header starts with its place among them.
 */
static bool add_patch(rho_snapshot *snapshot, const file_header *header, int64_t rank,
                      rho_range rows) {
  const int64_t *words = header->words, at = words[RANKS_START] + rank * words[RANK_SIZE];
  rho_patch patch = {rows};
  for (int axis = 0; axis < 3; axis++) {
    const double origin = rho_double_at(header->bytes + 8 * (ORIGIN + axis), header->is_swapped),
                 side = rho_double_at(header->bytes + 8 * (SCALE + axis), header->is_swapped) /
                        (double)words[DIMENSIONS + axis],
                 place = (double)word_at(header, at + 8 * (int64_t)axis);
    if (!(side > 0 && isfinite(origin + side)))
      return true;
    patch.low[axis] = origin + (place - DRIFT) * side;
    patch.high[axis] = origin + (place + 1 + DRIFT) * side;
  }
  if (rows.end > rows.first)
    RHO_APPEND(snapshot, snapshot->patches, patch);
  return true;
}

static bool list_patches(rho_snapshot *snapshot, int type, rho_patches *patches) {
  (void)type;
  *patches = snapshot->patches;
  return true;
}

static bool add_file(rho_snapshot *snapshot, const file_header *header) {
  const int count = (int)header->words[VARIABLES];
  rho_named_field *fields = rho_own(snapshot, count, sizeof *fields);
  rho_source *sources = rho_own(snapshot, count, sizeof *sources);
  RHO_REQUIRE(fields && sources);
  int position[3] = {-1, -1, -1};
  for (int i = count - 1; i >= 0; i--) {
    RHO_REQUIRE(describe(snapshot, header, i, &sources[i]));
    fields[i] = (rho_named_field){name_of(header, i), sources[i].width};
    const int64_t axes = word_at(header, variable_at(header, i) + FLAGS) / IS_X % 8;
    for (int axis = 0; axis < 3; axis++)
      position[axis] = axes == 1 << axis && sources[i].width == 1 ? i : position[axis];
  }
  RHO_REQUIRE(rho_assign_arrays(snapshot, fields, count,
                                position[0] >= 0 && position[1] >= 0 && position[2] >= 0 ? position
                                                                                         : NULL));
  for (int64_t rank = 0, next = 0; rank < header->words[RANKS]; rank++) {
    for (int i = 0; i < count; i++) {
      RHO_REQUIRE(locate(snapshot, header, rank, i, &next, &sources[i]));
      sources[i].first = snapshot->counts[0];
      sources[i].component = fields[i].component;
      sources[i].components = fields[i].components;
      RHO_REQUIRE(rho_add_source(snapshot, snapshot->arrays.items[fields[i].array], sources[i]));
    }
    const int64_t first = snapshot->counts[0];
    snapshot->counts[0] += sources[0].count;
    RHO_REQUIRE(add_patch(snapshot, header, rank, (rho_range){first, snapshot->counts[0]}));
  }
  for (int axis = 0; axis < 3; axis++) {
    const double origin = rho_double_at(header->bytes + 8 * (ORIGIN + axis), header->is_swapped),
                 side = rho_double_at(header->bytes + 8 * (SCALE + axis), header->is_swapped);
    const bool has_side = snapshot->declared.periodic.axes[axis] =
        side > 0 && isfinite(origin + side);
    snapshot->declared.has_box |= has_side;
    snapshot->declared.periodic.box[2 * axis] = has_side ? origin : 0;
    snapshot->declared.periodic.box[2 * axis + 1] = has_side ? origin + side : 0;
  }
  return true;
}

static bool add_partition(rho_snapshot *snapshot, int32_t number) {
  const char *path = rho_own_printed(snapshot, "%s#%d", snapshot->path, number);
  file_header header;
  RHO_REQUIRE(path);
  if (access(path, F_OK) != 0)
    return RHO_BAD_FILE(snapshot, "It is a set of files, of which %s is missing.",
                        rho_file_name(path));
  RHO_APPEND(snapshot, snapshot->files, path);
  return read_header(snapshot, path, &header) && add_file(snapshot, &header);
}

/* In a set, NAME only says in which NAME#n each rank is. Gives that variable, or a count of 0. */
static bool find_partitions(rho_snapshot *snapshot, const file_header *header, rho_source *map) {
  int64_t next = 0;
  for (int i = 0; i < header->words[VARIABLES] && header->words[RANKS] == 1; i++) {
    RHO_REQUIRE(describe(snapshot, header, i, map) && locate(snapshot, header, 0, i, &next, map));
    if (rho_is_word(name_of(header, i), "$partition") && map->stride == 4)
      return true;
  }
  map->count = 0;
  return true;
}

static bool open_generic_io(rho_snapshot *snapshot, const rho_head *head) {
  const char *mark = strrchr(rho_file_name(head->path), '#');
  int64_t number;
  if (mark && rho_parse_integer(rho_text_of(mark + 1), &number)) {
    const char *whole = rho_own_text(snapshot, (rho_text){head->path, mark - head->path});
    RHO_REQUIRE(whole);
    if (access(whole, F_OK) != 0)
      return RHO_BAD_FILE(snapshot, "It is one of a set of files, of which %s is missing.",
                          rho_file_name(whole));
    snapshot->path = whole;
  }
  file_header header;
  rho_source map;
  RHO_REQUIRE(rho_type_named(snapshot, "Particles") == 0 &&
              read_header(snapshot, snapshot->path, &header) &&
              find_partitions(snapshot, &header, &map));
  if (map.count == 0)
    return add_file(snapshot, &header) && rho_check_sources(snapshot);
  RHO_APPEND(snapshot, snapshot->files, snapshot->path);
  int32_t *numbers = rho_own(snapshot, map.count, 4);
  RHO_REQUIRE(numbers && rho_read_bytes(snapshot, map.path, map.offset, 4 * map.count, numbers));
  for (int64_t i = 0, known = 0; i < map.count; i++) {
    const int32_t partition = (int32_t)rho_unsigned_at(&numbers[i], 4, map.is_swapped);
    int64_t place = known; /* Those that are done move to the front. */
    while (place > 0 && numbers[place - 1] != partition)
      place--;
    if (place == 0) {
      numbers[known++] = partition;
      RHO_REQUIRE(add_partition(snapshot, partition));
    }
  }
  return rho_check_sources(snapshot);
}

const rho_format rho_generic_io_format = {"GenericIO", matches, open_generic_io, rho_read_sources,
                                          .list_patches = list_patches};
