/* Tables as people save them: any usual encoding, separator, decimal mark and header. */
#include "common/files.h"
#include "common/format.h"
#include "common/gzip.h"
#include "common/trajectory.h"
#include "formats/foreign.h"
#include "formats/table_encoding.h"
#include "formats/table_lines.h"
#include "formats/table_quotes.h"

#include <stdlib.h>

typedef struct table {
  rho_table_start start;
  rho_named_field *fields;
  int count;
  bool has_masks;
} table;

enum { SAMPLED_ROWS = 100 };

/* The last line of a file's head may be cut. */
static rho_text whole_lines(const rho_head *head, rho_text text) {
  while (head->file_size > head->text.length && text.length > 0 &&
         text.start[text.length - 1] != '\n')
    text.length--;
  return text;
}

/* Tecplot's files are .dat too, and are ParaView's own to read. */
static bool matches(const rho_head *head) {
  const rho_text extension = rho_extension(head->path);
  RHO_REQUIRE(extension.length == 0 ||
              rho_is_one_of(extension, ".csv .tsv .txt .dat .tab .asc .xyz"));
  RHO_REQUIRE(!rho_foreign_format(head));
  rho_text text;
  rho_table_start start;
  char *copy;
  bool is_table = rho_decode(&(rho_snapshot){0}, head->text, &text, &copy) &&
                  rho_find_table(whole_lines(head, text), &start) &&
                  !memchr(start.above.start, 0, (size_t)start.above.length);
  for (rho_text word; is_table && start.above.length > 0;)
    if (rho_split_words(rho_take_line(&start.above), &word, 1) > 0)
      is_table = !rho_is_one_of(rho_slice(word, 0, 9), "variables zone");
  free(copy);
  return is_table;
}

static rho_text without_comment(rho_text line) {
  for (const char *mark = line.start, *end = mark + line.length;
       (mark = memchr(mark, '#', (size_t)(end - mark))); mark++)
    if (mark > line.start && rho_is_blank(mark[-1]))
      return (rho_text){line.start, mark - 1 - line.start};
  return line;
}

static bool is_empty(rho_text text, char separator) {
  for (int64_t i = 0; i < text.length; i++)
    RHO_REQUIRE(rho_is_blank(text.start[i]) || text.start[i] == separator || text.start[i] == '"');
  return true;
}

static int split(const void *format, rho_text line, rho_text *fields, int most) {
  const char separator = ((const table *)format)->start.separator;
  line = without_comment(line);
  const int count = rho_split_fields(line, separator, fields, most);
  if (count <= most || most == 0)
    return count;
  /* Empty cells past the last column do not count. */
  const rho_text last = fields[most - 1];
  return is_empty(rho_from(line, last.start + last.length - line.start), separator) ? most : count;
}

/* Files that are joined repeat their header. */
static bool repeats_header(const table *own, rho_text line) {
  rho_text header = own->start.header;
  for (;; line = rho_from(line, 1), header = rho_from(header, 1)) {
    while (line.length > 0 && is_empty(rho_slice(line, 0, 1), ' '))
      line = rho_from(line, 1);
    while (header.length > 0 && is_empty(rho_slice(header, 0, 1), ' '))
      header = rho_from(header, 1);
    if (line.length == 0 || header.length == 0 || *line.start != *header.start)
      return line.length == 0 && header.length == 0;
  }
}

static bool is_row(const void *format, rho_text line) {
  const table *own = format;
  const rho_text header = own->start.header;
  if (line.length > 0 && (rho_is_digit(*line.start) || *line.start == '-') &&
      !(header.length > 0 && *header.start == *line.start))
    return true; /* as nearly all are */
  return !rho_comment_marks(line) && !is_empty(without_comment(line), own->start.separator) &&
         !(header.start && repeats_header(own, without_comment(line)));
}

/* Without a header that names them, three columns are x, y and z, unless another one names them. */
static bool check_bare_columns(rho_snapshot *snapshot, const rho_table_start *start) {
  rho_text rest = start->rows, first = rho_take_line(&rest), above = start->above, title = {"", 0};
  while (first.length > 0 && (first.start[first.length - 1] == start->separator ||
                              first.start[first.length - 1] == '\r'))
    first.length--;
  while (above.length > 0) {
    const rho_text line = rho_take_line(&above);
    title = rho_trimmed(line).length > 0 && !rho_comment_marks(line) ? line : title;
  }
  const int count = rho_split_fields(first, start->separator, NULL, 0);
  rho_text cells[3];
  const bool is_like_a_row = start->separator != ' ' &&
                             rho_split_fields(title, start->separator, cells, 3) == 3 &&
                             (cells[1].length > 0 || cells[2].length > 0);
  if (count == 3 && !is_like_a_row)
    return true;
  if (count == 3)
    return RHO_BAD_FILE(snapshot,
                        "The line '%.*s' before line %" PRId64
                        " has neither three numbers nor the names x, y and z. Correct it, or name "
                        "the columns in order with Columns, as in --columns x,y,z.",
                        RHO_QUOTED(rho_trimmed(title)), start->line);
  return RHO_BAD_FILE(
      snapshot,
      "No header names the columns x, y and z, and line %" PRId64
      " has %d values. Name them in order with Columns, as in --columns id,x,y,z,mass.",
      start->line, count);
}

static bool find_signs(rho_snapshot *snapshot, table *own) {
  rho_text *cells = rho_own(snapshot, own->count, sizeof *cells);
  int *balances = rho_own(snapshot, own->count, sizeof *balances);
  RHO_REQUIRE(cells && balances);
  rho_text rest = own->start.rows;
  for (int row = 0; row < SAMPLED_ROWS && rest.length > 0; row++) {
    const rho_text line = rho_take_line(&rest);
    const int count = is_row(own, line) ? split(own, line, cells, own->count) : 0;
    for (int i = 0; i < count && i < own->count; i++)
      balances[i] += rho_starts_with(cells[i], "-") ? 1 : -1;
  }
  for (int i = 0; i < own->count; i++)
    own->fields[i].is_mostly_negative = balances[i] > 0;
  return true;
}

static bool name_fields(rho_snapshot *snapshot, table *own) {
  const rho_table_options *given = &snapshot->table;
  const bool has_header = given->column_count == 0 && own->start.header.start;
  RHO_REQUIRE(has_header || given->column_count > 0 || check_bare_columns(snapshot, &own->start));
  own->count = has_header ? rho_split_fields(own->start.header, own->start.separator, NULL, 0)
               : given->column_count > 0 ? given->column_count
                                         : 3;
  rho_text *names = rho_own(snapshot, own->count, sizeof *names);
  own->fields = rho_own(snapshot, own->count, sizeof *own->fields);
  RHO_REQUIRE(names && own->fields);
  if (has_header)
    rho_split_fields(own->start.header, own->start.separator, names, own->count);
  /* The header stays masked, since a joined file may repeat it. */
  for (int i = 0; has_header && own->has_masks && i < own->count; i++) {
    names[i].start = rho_own_text(snapshot, names[i]);
    RHO_REQUIRE(names[i].start);
    names[i] = rho_unmask_cell(names[i], ' ');
  }
  for (int i = 0; i < own->count; i++)
    own->fields[i] = (rho_named_field){has_header                ? names[i]
                                       : given->column_count > 0 ? rho_text_of(given->columns[i])
                                                                 : (rho_text){&"xyz"[i], 1},
                                       1};
  return (!has_header || find_signs(snapshot, own)) &&
         rho_assign_arrays(snapshot, own->fields, own->count, NULL);
}

/* Like 1,250. */
static bool may_part_thousands(rho_text number) {
  number = rho_from(number, rho_starts_with(number, "-") || rho_starts_with(number, "+"));
  int64_t unused;
  return number.length >= 5 && number.length <= 7 && number.start[0] != '0' &&
         number.start[number.length - 4] == ',' &&
         rho_parse_integer(rho_from(number, number.length - 3), &unused);
}

/* Commas in numbers are decimal marks, unless each of them might part thousands. */
static bool find_decimal_mark(rho_snapshot *snapshot, const table *own, rho_rows *rows) {
  rows->decimal_mark = snapshot->table.decimal_comma ? ',' : '.';
  rho_text rest = rows->text, ambiguous = {0},
           *fields = rho_own(snapshot, own->count, sizeof *fields);
  RHO_REQUIRE(fields);
  if (snapshot->table.decimal_comma ||
      !memchr(rest.start, own->start.separator == ',' ? '"' : ',', (size_t)rest.length))
    return true;
  int64_t ambiguous_line = 0;
  for (int64_t number = rows->first_line; rest.length > 0; number++) {
    const rho_text line = rho_take_line(&rest);
    const int count = is_row(own, line) ? split(own, line, fields, own->count) : 0;
    for (int i = 0; i < count && i < own->count; i++) {
      double value;
      if (!memchr(fields[i].start, ',', (size_t)fields[i].length) ||
          !rho_looks_like_number(fields[i]))
        continue;
      if (!rho_parse_real(fields[i], ',', &value))
        return RHO_BAD_FILE(snapshot,
                            "Its line %" PRId64
                            " has '%.*s'. Save the numbers without thousands separators.",
                            number, RHO_QUOTED(fields[i]));
      if (!may_part_thousands(fields[i])) {
        rows->decimal_mark = ',';
      } else if (!ambiguous_line) {
        ambiguous = fields[i];
        ambiguous_line = number;
      }
    }
  }
  if (ambiguous_line && rows->decimal_mark != ',')
    return RHO_BAD_FILE(
        snapshot,
        "Its line %" PRId64
        " has '%.*s', where the comma may be a decimal mark or part thousands. Set DecimalComma, "
        "with --decimal-comma, or save the numbers without separators.",
        ambiguous_line, RHO_QUOTED(ambiguous));
  return true;
}

static bool bind_required(rho_snapshot *snapshot, const table *own, const char *name,
                          rho_rows *rows) {
  int field;
  RHO_REQUIRE(rho_require_field(snapshot, own->fields, own->count, name, &field));
  const int array = rho_array_named(snapshot, rho_text_of(name));
  RHO_REQUIRE(array >= 0);
  if (array == RHO_POSITIONS)
    return RHO_BAD_FILE(snapshot,
                        "No column can be read as '%s', which is the name of the positions.", name);
  int64_t kept = 0;
  for (int64_t i = 0; i < rows->bindings.count; i++)
    if (rows->bindings.items[i].array != array)
      rows->bindings.items[kept++] = rows->bindings.items[i];
  rows->bindings.count = kept;
  RHO_APPEND(snapshot, rows->bindings,
             (rho_binding){field, array, 0, 1, RHO_AS_REAL, true, rho_text_of(name)});
  return true;
}

/* A column with neither a name nor a first value is a spreadsheet's margin. */
static void unbind_margins(const table *own, rho_text *first_row, rho_rows *rows) {
  int count = 0;
  for (rho_text rest = rows->text; rest.length > 0 && count == 0;) {
    const rho_text line = rho_take_line(&rest);
    count = is_row(own, line) ? split(own, line, first_row, own->count) : 0;
  }
  rows->bindings.count = 0;
  for (int i = 0; i < own->count; i++)
    if (own->fields[i].name.length > 0 || first_row[i].length > 0)
      rows->bindings.items[rows->bindings.count++] = rows->bindings.items[i];
}

/* The line under a header may give the units. */
static void skip_units(const table *own, rho_text *fields, rho_rows *rows) {
  rho_text rest = rows->text;
  const rho_text line = rho_take_line(&rest);
  const int count =
      own->start.header.start && is_row(own, line) ? split(own, line, fields, own->count) : 0;
  for (int i = 0; i < count && i < own->count; i++)
    if (rho_looks_like_number(fields[i]) || rho_starts_with(fields[i], "#") ||
        rho_is_one_of(fields[i], "na n/a null"))
      return;
  if (count > 0) {
    rows->text = rest;
    rows->first_line++;
  }
}

/* A spreadsheet's last row may sum the others, and would pass for a particle. */
static bool check_last_row(rho_snapshot *snapshot, const table *own, rho_text text) {
  rho_text line = {0}, *fields = rho_own(snapshot, own->count, sizeof *fields);
  RHO_REQUIRE(fields);
  while (text.length > 0 && !(line.start && is_row(own, line))) {
    const char *feed = memrchr(text.start, '\n', (size_t)text.length);
    line = rho_from(text, feed ? feed + 1 - text.start : 0);
    text.length = feed ? feed - text.start : 0;
  }
  const int count = line.start && is_row(own, line) ? split(own, line, fields, own->count) : 0;
  for (int i = 0; i < count && i < own->count; i++)
    if (rho_is_one_of(fields[i], "total totals total: sum mean average"))
      return RHO_BAD_FILE(
          snapshot, "Its last row is a '%.*s', and no particle. Remove it, or start it with #.",
          RHO_QUOTED(fields[i]));
  return true;
}

static bool prepare(rho_snapshot *snapshot, rho_text text, bool is_whole, table *own,
                    rho_rows *rows) {
  own->has_masks = rho_find_table(text, &own->start) && rho_mask_cells(text, own->start.separator);
  if (!rho_find_table(text, &own->start))
    return RHO_BAD_FILE(snapshot, "It is in no format that Rho knows, and has no line with three "
                                  "numbers, so it holds no particles.");
  *rows = (rho_rows){own->start.rows, own->start.line, split, is_row, own, .decimal_mark = '.'};
  RHO_REQUIRE(name_fields(snapshot, own));
  rho_text *first_row = rho_own(snapshot, own->count, sizeof *first_row);
  RHO_REQUIRE(first_row);
  skip_units(own, first_row, rows);
  RHO_REQUIRE((!is_whole || find_decimal_mark(snapshot, own, rows)) &&
              rho_bind_fields(snapshot, own->fields, own->count, rows));
  unbind_margins(own, first_row, rows);
  for (int i = 0; i < snapshot->table.required_count; i++)
    RHO_REQUIRE(bind_required(snapshot, own, snapshot->table.required[i], rows));
  char names[RHO_MESSAGE_SIZE / 2];
  rho_list_names(own->fields, own->count, names);
  rows->fewest_fields = own->start.separator == ' ' ? own->count : 0;
  rows->count_advice = rho_own_printed(
      snapshot,
      " %s. Commas cannot both part the columns and mark decimals, unless the numbers are quoted.",
      names);
  rows->number_advice = rho_own_printed(snapshot,
                                        " with '%c' as its decimal mark and no thousands "
                                        "separator. Correct the line, or start it with #.",
                                        rows->decimal_mark);
  return rows->count_advice && rows->number_advice;
}

static int64_t count_lines(rho_text text) {
  int64_t count = 0;
  for (; text.length > 0; count++)
    rho_take_line(&text);
  return count;
}

/* Its lines can be read apart if those of its head are its rows, with no wider characters, other
 * line ends or cells that run over several. `plain` has been prepared. */
static bool find_rows(rho_snapshot *snapshot, rho_text raw, int64_t raw_lines, rho_text plain,
                      int64_t first_line) {
  if (memchr(raw.start, 0, (size_t)raw.length) || count_lines(plain) != raw_lines)
    return true;
  rho_text rest = raw;
  for (int64_t line = 1; line < first_line; line++)
    rho_take_line(&rest);
  const int64_t offset = raw.length - rest.length;
  RHO_APPEND(snapshot, snapshot->steps, (rho_step){offset, snapshot->size - offset, first_line});
  snapshot->is_divisible = true;
  snapshot->head_size = raw.length;
  return true;
}

static bool open_table(rho_snapshot *snapshot, const rho_head *head) {
  if (snapshot->gzip && snapshot->gzip->is_cut)
    return RHO_BAD_FILE(snapshot, "It is cut short: its gzip data have no end.");
  const rho_text raw = whole_lines(head, head->text);
  const int64_t raw_lines = count_lines(raw);
  rho_text text;
  rho_rows rows;
  char *copy;
  const bool succeeded =
      rho_decode(snapshot, head->text, &text, &copy) &&
      prepare(snapshot, text = whole_lines(head, text), false, &(table){0}, &rows) &&
      find_rows(snapshot, raw, raw_lines, text, rows.first_line);
  free(copy);
  return succeeded && rho_type_named(snapshot, "Particles") == 0;
}

static void unmask_texts(const rho_frame *frame) {
  const rho_type_part *type = frame->types;
  for (const rho_column *column = type->columns; column < type->columns + frame->array_count;
       column++) {
    rho_text *cells = column->values;
    for (int64_t i = 0; column->number == RHO_TEXT && i < type->count * column->components; i++)
      cells[i] = cells[i].length > 0 ? rho_unmask_cell(cells[i], '\n') : cells[i];
  }
}

/* Leaves the plain text as the frame's. */
static bool decode(rho_snapshot *snapshot, rho_frame *frame, rho_text *text) {
  char *copy;
  RHO_REQUIRE(rho_decode(snapshot, *text, text, &copy));
  if (copy) {
    free(frame->text);
    frame->text = copy;
  }
  return true;
}

/* Reads the start of the file, and finds the table in it. */
static bool read_start(rho_snapshot *snapshot, const rho_read_options *options, int64_t size,
                       rho_frame *frame, table *own, rho_rows *rows) {
  RHO_REQUIRE(rho_read_text(snapshot, options, 0, size, frame));
  rho_text text = {frame->text, size};
  return decode(snapshot, frame, &text) && prepare(snapshot, text, true, own, rows);
}

/* The head decides all that the whole text would. */
static bool read_window(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *head,
                        rho_frame *frame) {
  const rho_window *window = snapshot->window;
  const rho_place place = rho_place_of(snapshot->steps.items);
  table own;
  rho_rows rows;
  rho_lines lines;
  RHO_REQUIRE(read_start(snapshot, options, snapshot->head_size, head, &own, &rows) &&
              rho_read_lines(snapshot, options, place, window, frame, &lines) &&
              decode(snapshot, frame, &lines.text));
  const bool has_masks = rho_mask_cells(lines.text, own.start.separator),
             has_end = window->count > 0 &&
                       lines.runs[window->count - 1].offset + lines.runs[window->count - 1].size ==
                           place.size;
  rows.text = lines.text;
  rows.first_line = 1;
  rows.lines = &lines;
  RHO_REQUIRE(rho_parse_rows(snapshot, options, &rows, frame) &&
              (!has_end || check_last_row(snapshot, &own, rows.text)));
  if (has_masks)
    unmask_texts(frame);
  return true;
}

static bool read_table(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  if (snapshot->window && snapshot->is_divisible) {
    rho_frame head = {0};
    const bool succeeded = read_window(snapshot, options, &head, frame);
    free(head.text);
    return succeeded;
  }
  int64_t size;
  table own;
  rho_rows rows;
  RHO_REQUIRE(rho_file_size(snapshot, snapshot->path, &size) &&
              read_start(snapshot, options, size, frame, &own, &rows) &&
              rho_parse_rows(snapshot, options, &rows, frame) &&
              check_last_row(snapshot, &own, rows.text));
  if (own.has_masks)
    unmask_texts(frame);
  return true;
}

const rho_format rho_table_format = {"table", matches, open_table, read_table,
                                     .is_sequential = true};
