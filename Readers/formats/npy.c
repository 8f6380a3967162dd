/* NumPy's .npy: a matrix with a particle in each row, or a list of records with named fields. */
#include "common/binary.h"
#include "common/format.h"
#include "common/names.h"

/* A matrix with more, and three rows, is taken as transposed. */
enum { MOST_UNNAMED_COLUMNS = 8 };

typedef struct layout {
  RHO_VECTOR(rho_named_field) fields;
  RHO_VECTOR(rho_source) sources; /* for each field, with its offset in a record */
  int64_t record_size, shape[3];
  int rank;
  bool is_by_column;
} layout;

static bool matches(const rho_head *head) {
  return rho_starts_with(head->text, "\x93NUMPY");
}

/* The header is a Python literal. These take one piece of it off the text, if that comes next. */
static bool take(rho_text *text, const char *start) {
  *text = rho_trimmed(*text);
  RHO_REQUIRE(rho_starts_with(*text, start));
  *text = rho_from(*text, (int64_t)strlen(start));
  return true;
}

static bool take_string(rho_text *text, rho_text *string) {
  RHO_REQUIRE(take(text, "'") || take(text, "\""));
  const char *end = memchr(text->start, text->start[-1], (size_t)text->length);
  RHO_REQUIRE(end);
  *string = (rho_text){text->start, end - text->start};
  *text = rho_from(*text, string->length + 1);
  return true;
}

static bool take_shape(rho_text *text, int64_t shape[3], int *rank) {
  RHO_REQUIRE(take(text, "("));
  for (*rank = 0; !take(text, ")"); take(text, ",")) {
    int64_t length = 0;
    while (length < text->length && rho_is_digit(text->start[length]))
      length++;
    RHO_REQUIRE(*rank < 3 && rho_parse_integer(rho_slice(*text, 0, length), &shape[(*rank)++]));
    *text = rho_from(*text, length);
    take(text, "L");
  }
  return true;
}

/* A type is like "<f8". Padding and what is no number only take their room. */
static bool add_field(rho_snapshot *snapshot, rho_text name, rho_text type, int64_t width,
                      layout *file) {
  int64_t size;
  if (!rho_parse_integer(rho_from(type, 2), &size) || size < 0 || size > INT32_MAX ||
      width > RHO_MOST_ARRAYS)
    return RHO_BAD_FILE(snapshot, "It holds values of the type '%.*s', which are no numbers.",
                        RHO_QUOTED(type));
  const char kind = type.start[1];
  rho_source source = {.width = (int)width,
                       .offset = file->record_size,
                       .is_swapped = type.start[0] == (RHO_IS_BIG_ENDIAN ? '<' : '>')};
  file->record_size += width * size * (kind == 'U' ? 4 : 1);
  if (width > 0 && kind && strchr("fiub", kind) &&
      rho_set_number(kind == 'f', kind == 'i', size, &source)) {
    RHO_APPEND(snapshot, file->fields, (rho_named_field){name, (int)width});
    RHO_APPEND(snapshot, file->sources, source);
  } else if (name.length > 0) {
    rho_note(snapshot, "Its field '%.*s' is left out, since its type '%.*s' is no usual number.",
             RHO_QUOTED(name), RHO_QUOTED(type));
  }
  return true;
}

static bool take_fields(rho_snapshot *snapshot, rho_text *text, layout *file) {
  for (; !take(text, "]"); take(text, ",")) {
    rho_text name, type;
    int64_t shape[3] = {1, 1, 1};
    int rank;
    RHO_REQUIRE(take(text, "(") && take_string(text, &name) && take(text, ",") &&
                take_string(text, &type));
    RHO_REQUIRE((!take(text, ",") || take_shape(text, shape, &rank)) && take(text, ")"));
    const double width = (double)shape[0] * (double)shape[1] * (double)shape[2];
    RHO_REQUIRE(add_field(snapshot, name, type, (int64_t)fmin(width, INT32_MAX), file));
  }
  return true;
}

/* Gives the `type` of a matrix, or the fields of records. */
static bool parse_header(rho_snapshot *snapshot, rho_text text, rho_text *type, layout *file) {
  RHO_REQUIRE(take(&text, "{"));
  for (rho_text key; !take(&text, "}"); take(&text, ",")) {
    RHO_REQUIRE(take_string(&text, &key) && take(&text, ":"));
    if (rho_is_word(key, "shape"))
      RHO_REQUIRE(take_shape(&text, file->shape, &file->rank));
    else if (rho_is_word(key, "descr"))
      RHO_REQUIRE(take(&text, "[") ? take_fields(snapshot, &text, file) : take_string(&text, type));
    else if (take(&text, "True"))
      file->is_by_column = true;
    else
      RHO_REQUIRE(take(&text, "False"));
  }
  return true;
}

static bool name_columns(rho_snapshot *snapshot, rho_text type, layout *file) {
  const rho_table_options *table = &snapshot->table;
  const int64_t wanted = table->column_count ? table->column_count : 3;
  if (file->rank == 2 && file->shape[0] == wanted && file->shape[1] > MOST_UNNAMED_COLUMNS &&
      file->shape[1] != wanted) {
    file->shape[0] = file->shape[1];
    file->shape[1] = wanted;
    file->is_by_column = !file->is_by_column;
    rho_note(snapshot,
             "It has %" PRId64 " rows, so each of its %" PRId64 " columns is taken as a particle.",
             wanted, file->shape[0]);
  }
  const int64_t columns = file->shape[1];
  if (file->rank != 2 || columns != wanted || file->record_size > 0)
    return RHO_BAD_FILE(
        snapshot,
        "It must have a row for each particle, with x, y and z or the columns that are named in "
        "order, as in --columns id,x,y,z,mass. It has %d axes, the second of %" PRId64 ".",
        file->rank, columns);
  for (int i = 0; i < columns; i++)
    RHO_REQUIRE(add_field(
        snapshot, table->column_count ? rho_text_of(table->columns[i]) : (rho_text){&"xyz"[i], 1},
        type, 1, file));
  return file->fields.count > 0 ||
         RHO_BAD_FILE(snapshot, "It holds values of the type '%.*s', which are no usual numbers.",
                      RHO_QUOTED(type));
}

static bool open_npy(rho_snapshot *snapshot, const rho_head *head) {
  const int length_size = head->text.length > 6 && head->text.start[6] == 1 ? 2 : 4,
            start = 8 + length_size;
  const int64_t length =
      head->text.length < start
          ? 0
          : (int64_t)rho_unsigned_at(head->text.start + 8, length_size, RHO_IS_BIG_ENDIAN);
  layout file = {0};
  rho_text type = {0};
  if (!parse_header(snapshot, rho_slice(head->text, start, length), &type, &file))
    return RHO_BAD_FILE(snapshot, "Its .npy header is cut short, corrupt, or has nested fields.");
  RHO_REQUIRE(!type.start || name_columns(snapshot, type, &file));
  if (!type.start && file.rank != 1)
    return RHO_BAD_FILE(snapshot, "Its records must be a list, but they have %d axes.", file.rank);
  const int64_t count = snapshot->counts[0] = file.shape[0];
  const double needed = (double)(start + length) + (double)count * (double)file.record_size;
  if (needed > (double)head->file_size)
    return RHO_BAD_FILE(snapshot,
                        "It is cut short or corrupt: its %" PRId64
                        " rows need %.0f bytes, and it has %" PRId64 ".",
                        count, needed, head->file_size);
  RHO_REQUIRE(rho_type_named(snapshot, "Particles") == 0 &&
              rho_assign_arrays(snapshot, file.fields.items, (int)file.fields.count, NULL));
  const bool is_by_column = file.is_by_column && type.start;
  for (int64_t i = 0; i < file.fields.count; i++) {
    const rho_named_field *field = &file.fields.items[i];
    rho_source source = file.sources.items[i];
    source.count = count;
    source.component = field->component;
    source.components = field->components;
    source.path = snapshot->path;
    source.offset = start + length + source.offset * (is_by_column ? count : 1);
    source.stride = is_by_column ? rho_stored_size(&source) : file.record_size;
    RHO_REQUIRE(rho_add_source(snapshot, snapshot->arrays.items[field->array], source));
  }
  return rho_check_sources(snapshot);
}

const rho_format rho_npy_format = {"NumPy array", matches, open_npy, rho_read_sources};
