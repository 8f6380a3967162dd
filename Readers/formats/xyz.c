/* XYZ: a count, a comment and the atoms. In extended XYZ the comment holds keys and values. */
#include "common/files.h"
#include "common/format.h"
#include "common/trajectory.h"

#include <stdio.h>

/* What the first column of plain XYZ holds, as a type of Properties that no file has. VMD writes
 * atoms' names where it knows no elements, and LAMMPS the numbers of its types. */
static const char SYMBOLS[] = "symbols", NAMES[] = "names", TYPES[] = "types";

static int64_t find_letter(rho_text text, int64_t from, const char *letters) {
  while (from < text.length && !(text.start[from] && strchr(letters, text.start[from])))
    from++;
  return from;
}

/* Takes a word off the text, or all that is in quotes or brackets. */
static rho_text take_item(rho_text *text) {
  *text = rho_trimmed(*text);
  const int first = text->length ? (unsigned char)text->start[0] : ' ';
  const bool is_nested = rho_starts_with(*text, "[[");
  const char *closing = first == '"'    ? "\""
                        : first == '\'' ? "'"
                        : first == '{'  ? "}"
                        : first == '['  ? "]"
                                        : NULL;
  int64_t end = find_letter(*text, 1, closing ? closing : " \t=");
  while (closing && end < text->length &&
         (text->start[end - 1] == '\\' || (is_nested && text->start[end - 1] != ']')))
    end = find_letter(*text, end + 1, closing);
  const rho_text item = closing ? rho_slice(*text, 1, end - 1) : rho_slice(*text, 0, end);
  *text = rho_from(*text, end + (closing != NULL));
  return item;
}

static bool find_value(rho_text comment, const char *key, rho_text *value) {
  while (comment.length > 0) {
    const rho_text name = take_item(&comment);
    comment = rho_trimmed(comment);
    if (!rho_starts_with(comment, "="))
      continue;
    comment = rho_from(comment, 1);
    *value = take_item(&comment);
    if (rho_is_word(name, key))
      return true;
  }
  return false;
}

/* Splits at any of `marks`, which may repeat. Returns the count, of which `most` are stored. */
static int split_at(rho_text text, const char *marks, rho_text *items, int most) {
  int count = 0;
  for (int64_t end; text.length > 0; text = rho_from(text, end + 1)) {
    end = find_letter(text, 0, marks);
    if (end > 0 && count++ < most)
      items[count - 1] = rho_slice(text, 0, end);
  }
  return count;
}

static bool parse_list(rho_text text, double *values, int count) {
  rho_text items[9];
  bool is_valid = split_at(text, " \t,[]", items, 9) == count;
  for (int i = 0; is_valid && i < count; i++)
    is_valid = rho_parse_real(items[i], '.', &values[i]);
  return is_valid;
}

static bool matches(const rho_head *head) {
  rho_text rest = rho_without_mark(head->text), words[4], unused;
  const rho_text first = rho_trimmed(rho_take_line(&rest)), comment = rho_take_line(&rest),
                 atom = rho_take_line(&rest);
  int64_t count;
  double number;
  RHO_REQUIRE(rho_parse_integer(first, &count));
  if (find_value(comment, "Properties", &unused))
    return true;
  const int fields = rho_split_words(atom, words, 4);
  RHO_REQUIRE(fields >= 4);
  for (int axis = 1; axis <= 3; axis++)
    RHO_REQUIRE(rho_parse_real(words[axis], '.', &number));
  /* A table may start with a count too, and then has a header or a row where the comment is. */
  rho_text names[RHO_KEY_SIZE];
  bool names_x = false, is_row = rho_split_words(comment, names, RHO_KEY_SIZE) == fields;
  for (int i = 0; i < rho_least(rho_split_words(comment, NULL, 0), RHO_KEY_SIZE); i++) {
    char key[RHO_KEY_SIZE];
    rho_key_of(names[i], key);
    names_x |= strcmp(key, "x") == 0;
    is_row &= rho_parse_real(names[i], '.', &number);
  }
  const bool is_named_so = rho_is_one_of(rho_extension(head->path), ".xyz .extxyz");
  return rho_parse_real(words[0], '.', &number) ? is_named_so && !names_x && !is_row
                                                : is_named_so || !names_x;
}

static bool scan_comment(rho_scanner *scanner, rho_text comment, rho_step *step, double *time) {
  rho_text value, flags[3];
  rho_unit_cell *cell = &step->cell;
  *cell = (rho_unit_cell){0};
  if (find_value(comment, "Lattice", &value)) {
    double edges[9], sides[3];
    const bool is_diagonal = parse_list(value, sides, 3);
    for (int i = 0; i < 9; i++)
      edges[i] = is_diagonal && i % 4 == 0 ? sides[i / 4] : 0;
    if ((!is_diagonal && !parse_list(value, edges, 9)) ||
        (find_value(comment, "Origin", &value) && !parse_list(value, cell->origin, 3)))
      return RHO_BAD_FILE(
          scanner->snapshot,
          "Its line %" PRId64
          " has '%.*s' where the Lattice's nine numbers or the Origin's three should be.",
          scanner->line, RHO_QUOTED(value));
    memcpy(cell->edges, edges, sizeof edges);
    const int count = find_value(comment, "pbc", &value) ? split_at(value, " \t,", flags, 3) : 0;
    for (int axis = 0; axis < 3; axis++)
      cell->is_periodic[axis] =
          count == 0 || rho_is_one_of(flags[axis < count ? axis : 0], "t true 1");
  }
  if (!find_value(comment, "Time", &value) || !parse_list(value, time, 1))
    *time = NAN;
  return true;
}

/* Plain XYZ may have more values after the position, which have no names. */
static bool set_plain_columns(rho_snapshot *snapshot, const char *kind, int values,
                              rho_step *step) {
  char columns[RHO_MESSAGE_SIZE];
  int length = snprintf(columns, sizeof columns, "species:%s:1:pos:R:3", kind);
  for (int column = 5; column <= values && length < RHO_MESSAGE_SIZE - 32; column++)
    length += snprintf(columns + length, sizeof columns - (size_t)length, ":Column %d:?:1", column);
  return rho_set_columns(snapshot, rho_text_of(columns), step);
}

static bool scan_frame(rho_scanner *scanner, rho_text line, rho_step *step, double *time) {
  rho_snapshot *snapshot = scanner->snapshot;
  int64_t count;
  if (!rho_parse_integer(line, &count) || count < 0)
    return RHO_BAD_FILE(snapshot,
                        "Its line %" PRId64 " has '%.*s' where a number of atoms should be.",
                        scanner->line, RHO_QUOTED(line));
  RHO_REQUIRE(rho_next_line(scanner, &line) && !(scanner->is_cut && count > 0) &&
              scan_comment(scanner, line, step, time));
  rho_text properties;
  const bool is_extended = find_value(line, "Properties", &properties);
  RHO_REQUIRE(!is_extended || rho_set_columns(snapshot, properties, step));
  const char *kind = memmem(line.start, (size_t)line.length, "VMD", 3)         ? NAMES
                     : memmem(line.start, (size_t)line.length, "Timestep:", 9) ? TYPES
                                                                               : SYMBOLS;
  rho_step others;
  RHO_REQUIRE(rho_skip_atoms(scanner, rho_least(count, 1), step, &line));
  const int values = rho_split_words(line, NULL, 0);
  RHO_REQUIRE(rho_skip_atoms(scanner, rho_most(count - 1, 0), &others, &line));
  step->size += others.size;
  if (scanner->is_cut && count > 1 && rho_split_words(line, NULL, 0) < values)
    return false;
  return is_extended || set_plain_columns(snapshot, kind, values, step);
}

static rho_scan scan(rho_scanner *scanner, rho_step *step, double *time) {
  rho_text line;
  if (!rho_next_filled_line(scanner, &line))
    return RHO_NO_MORE_STEPS;
  return scan_frame(scanner, line, step, time) ? RHO_SCANNED : RHO_UNFINISHED;
}

static rho_weight weigh_unless_type(const rho_text *fields, const int places[2]) {
  const rho_weight weight = rho_weigh_by_symbol(fields, places);
  return weight.number ? (rho_weight){NAN, weight.name} : weight;
}

static bool bind(rho_snapshot *snapshot, const rho_step *step, rho_rows *rows) {
  const rho_text properties = rho_text_of(step->columns);
  const int parts = split_at(properties, ":", NULL, 0), count = parts / 3;
  rho_text *items = rho_own(snapshot, parts, sizeof *items);
  rho_named_field *fields = rho_own(snapshot, count, sizeof *fields);
  RHO_REQUIRE(items && fields);
  split_at(properties, ":", items, parts);
  for (int64_t i = 0, width = 0, total = 0; i < count; i++) {
    if (parts % 3 != 0 || !rho_parse_integer(items[3 * i + 2], &width) || width < 1 ||
        width > RHO_MOST_ARRAYS - total)
      return RHO_BAD_FILE(
          snapshot, "Its line %" PRId64 " has Properties that are not name:type:count: '%.*s'.",
          step->line - 1, RHO_QUOTED(properties));
    fields[i] = (rho_named_field){items[3 * i], (int)width};
    total += width;
  }
  RHO_REQUIRE(rho_assign_arrays(snapshot, fields, count, NULL) &&
              rho_bind_fields(snapshot, fields, count, rows));
  const rho_text kind = count > 0 ? items[1] : rho_text_of("");
  const bool is_plain =
      rho_is_word(kind, SYMBOLS) || rho_is_word(kind, NAMES) || rho_is_word(kind, TYPES);
  rows->may_have_more = is_plain;
  rows->fewest_fields = is_plain ? 4 : rows->fewest_fields;
  int symbols = -1, numbers = -1;
  for (int i = 0, first = 0; i < count; first += fields[i++].width) {
    const rho_text type = items[3 * i + 1];
    for (rho_binding *own = rows->bindings.items + first;
         own < rows->bindings.items + first + fields[i].width; own++)
      if (!own->is_required && own->components == fields[i].width && !rho_is_word(type, "?"))
        own->reading = rho_is_word(type, "S") || (is_plain && i == 0) ? RHO_AS_TEXT
                       : rho_is_word(type, "I")                       ? RHO_AS_INTEGER
                       : rho_is_word(type, "L")                       ? RHO_AS_FLAG
                                                                      : RHO_AS_REAL;
    symbols = rho_is_one_of(fields[i].name, "species element symbols") ? first : symbols;
    numbers = rho_is_word(fields[i].name, "Z") && rho_is_word(type, "I") ? first : numbers;
  }
  rho_weigher *weigh = rho_is_word(kind, NAMES)   ? rho_weigh_by_name
                       : rho_is_word(kind, TYPES) ? weigh_unless_type
                                                  : rho_weigh_by_symbol;
  if (symbols >= 0)
    return rho_bind_weigher(snapshot, weigh, symbols, 0, rows);
  return numbers < 0 || rho_bind_weigher(snapshot, rho_weigh_by_atomic_number, numbers, 0, rows);
}

static bool open_xyz(rho_snapshot *snapshot, const rho_head *head) {
  (void)head;
  return rho_index_steps(snapshot, scan, bind);
}

static bool read_xyz(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  return rho_read_atoms(snapshot, options, bind, frame);
}

const rho_format rho_xyz_format = {"XYZ", matches, open_xyz, read_xyz, .is_sequential = true};
