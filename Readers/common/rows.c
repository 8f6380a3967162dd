#include "common/rows.h"

#include <stdlib.h>

enum { BYTES_PER_TASK = 1 << 19 };

/* The first field of a task that could not be read. */
typedef struct fault {
  int64_t line;               /* 0 for none */
  const rho_binding *binding; /* NULL if the line has a wrong number of fields */
  rho_text text;
  int fields;
} fault;

typedef struct chunk {
  rho_text text;
  int64_t first_row, first_line; /* their counts, until those are summed */
  fault error, loss, excess;
  rho_census census;
} chunk;

typedef struct parsing {
  rho_snapshot *snapshot;
  const rho_rows *rows;
  RHO_VECTOR(chunk) chunks;
  RHO_VECTOR(rho_binding) chosen;
  rho_range part;
  rho_column *columns;
  bool weighs, skips_empty;
} parsing;

int rho_split_row(const void *format, rho_text line, rho_text *fields, int most) {
  (void)format;
  return rho_split_words(line, fields, most);
}

static bool is_row(const parsing *job, rho_text line) {
  const rho_rows *rows = job->rows;
  return !(job->skips_empty && line.length == 0) &&
         (!rows->is_row || rows->is_row(rows->format, line));
}

static bool count_chunk(void *data, int64_t task) {
  const parsing *job = data;
  chunk *own = &job->chunks.items[task];
  int64_t lines = 0, count = 0;
  for (rho_text rest = own->text; rest.length > 0; lines++) {
    const rho_text line = rho_take_line(&rest);
    count += is_row(job, line);
  }
  own->first_row = count;
  own->first_line = lines;
  return true;
}

static rho_number number_of(rho_reading reading) {
  return reading == RHO_AS_TEXT      ? RHO_TEXT
         : reading == RHO_AS_INTEGER ? RHO_INT64
         : reading == RHO_AS_FLAG    ? RHO_UINT8
                                     : RHO_FLOAT64;
}

typedef union value {
  double real;
  int64_t integer;
  uint8_t flag;
  rho_text text;
} value;

/* Past 99999, PDB's writers count on in hybrid-36, from A0000, or in hexadecimal, from 186a0. */
static bool parse_serial(rho_text text, int width, int64_t *number) {
  RHO_REQUIRE(width > 0 && text.length == width);
  const int base = rho_is_digit(*text.start) ? 16 : 36;
  *number = 0;
  for (int i = 0; i < width; i++) {
    const int letter = text.start[i] | 0x20, digit = rho_is_digit(text.start[i]) ? letter - '0'
                                                     : letter >= 'a'             ? letter - 'a' + 10
                                                                                 : base;
    RHO_REQUIRE(digit < base);
    *number = base * *number + digit;
  }
  const int64_t place = llround(pow(36, width - 1));
  if (base == 36)
    *number += llround(pow(10, width)) - 10 * place + (*text.start >= 'a' ? 26 * place : 0);
  return true;
}

static bool parse_field(rho_text text, const rho_binding *binding, char decimal_mark,
                        value *found) {
  double real;
  int64_t number;
  switch (binding->reading) {
  case RHO_AS_REAL:
    if (rho_parse_real(text, decimal_mark, &found->real))
      return true;
    found->real = parse_serial(text, binding->serial_width, &number) ? (double)number : NAN;
    return !isnan(found->real);
  case RHO_AS_INTEGER:
    if (rho_parse_integer(text, &found->integer) ||
        parse_serial(text, binding->serial_width, &found->integer))
      return true;
    found->integer = 0;
    RHO_REQUIRE(rho_parse_real(text, decimal_mark, &real) && real == floor(real) &&
                fabs(real) < 0x1p63);
    found->integer = (int64_t)real;
    return true;
  case RHO_AS_FLAG:
    found->flag = rho_is_one_of(text, "t true 1");
    return found->flag || rho_is_one_of(text, "f false 0");
  default:
    found->text = text;
    return true;
  }
}

static void store(const rho_column *column, int64_t place, value found) {
  if (column->number == RHO_FLOAT64)
    ((double *)column->values)[place] = found.real;
  else if (column->number == RHO_INT64)
    ((int64_t *)column->values)[place] = found.integer;
  else if (column->number == RHO_UINT8)
    ((uint8_t *)column->values)[place] = found.flag;
  else
    ((rho_text *)column->values)[place] = found.text;
}

static void parse_row(const parsing *job, const rho_text *fields, int64_t row, int64_t line,
                      chunk *own) {
  const bool is_own = row >= job->part.first && row < job->part.end;
  for (int64_t i = 0; i < job->chosen.count; i++) {
    const rho_binding *binding = &job->chosen.items[i];
    value found;
    if (!parse_field(fields[binding->field], binding, job->rows->decimal_mark, &found)) {
      fault *kind = binding->is_required ? &own->error : &own->loss;
      if (!kind->line)
        *kind = (fault){line, binding, fields[binding->field]};
    }
    if (is_own)
      store(&job->columns[binding->array],
            (row - job->part.first) * binding->components + binding->component, found);
  }
  if (!job->weighs)
    return;
  const double mass =
      rho_count_weight(job->rows->weigh(fields, job->rows->weighed_fields), &own->census);
  if (is_own)
    store(&job->columns[job->rows->masses], row - job->part.first, (value){mass});
}

static bool parse_chunk(void *data, int64_t task) {
  const parsing *job = data;
  const rho_rows *rows = job->rows;
  chunk own = job->chunks.items[task];
  rho_text *fields = rho_allocate_values(job->snapshot, rows->field_count, sizeof *fields);
  RHO_REQUIRE(fields);
  int64_t row = own.first_row, number = own.first_line;
  for (rho_text rest = own.text; rest.length > 0 && !own.error.line; number++) {
    const rho_text line = rho_take_line(&rest);
    if (!is_row(job, line))
      continue;
    const int count = rows->split(rows->format, line, fields, rows->field_count);
    for (int i = count; i < rows->field_count; i++)
      fields[i] = (rho_text){"", 0};
    if (count > rows->field_count && !own.excess.line)
      own.excess = (fault){number, .fields = count};
    if (count < rows->fewest_fields || (count > rows->field_count && !rows->may_have_more))
      own.error = (fault){number, .fields = count};
    else
      parse_row(job, fields, row++, number, &own);
  }
  free(fields);
  job->chunks.items[task] = own;
  return true;
}

static int64_t line_of(const parsing *job, const fault *own) {
  return job->rows->lines ? rho_line_in_file(job->snapshot, job->rows->lines, own->line)
                          : own->line;
}

static bool refuse(const parsing *job, const fault *error) {
  const rho_rows *rows = job->rows;
  const int64_t line = line_of(job, error);
  if (!error->binding)
    return RHO_BAD_FILE(job->snapshot, "Its line %" PRId64 " has %d values for the %d columns%s",
                        line, error->fields, rows->field_count,
                        rows->count_advice ? rows->count_advice : ".");
  return RHO_BAD_FILE(job->snapshot,
                      "Its line %" PRId64 " has '%.*s' for %.*s, which is no number%s", line,
                      RHO_QUOTED(error->text), RHO_QUOTED(error->binding->name),
                      rows->number_advice ? rows->number_advice : ".");
}

static bool settle_masses(const parsing *job, const rho_census *census) {
  rho_snapshot *snapshot = job->snapshot;
  rho_labels_seen seen = census->seen;
  if (job->rows->lines) {
    rho_join_labels(&snapshot->sampled_labels, &seen);
    if (rho_labels_give_masses(&seen) != rho_labels_give_masses(&snapshot->sampled_labels))
      return RHO_BAD_FILE(
          snapshot, "Its parts disagree on whether the labels of its atoms are elements. Read "
                    "it whole on one rank, or without the array Mass.");
  }
  rho_report_census(snapshot, census, &seen, !job->rows->lines);
  if (!rho_labels_give_masses(&seen)) {
    free(job->columns[job->rows->masses].values);
    job->columns[job->rows->masses] = (rho_column){0};
  }
  return true;
}

bool rho_see_labels(rho_snapshot *snapshot, const rho_rows *rows, rho_text text,
                    rho_labels_seen *seen) {
  rho_census census = {0};
  rho_text *fields = rho_own(snapshot, rows->field_count, sizeof *fields);
  RHO_REQUIRE(fields);
  while (text.length > 0)
    if (rows->split(rows->format, rho_take_line(&text), fields, rows->field_count) >=
        rows->field_count)
      rho_count_weight(rows->weigh(fields, rows->weighed_fields), &census);
  *seen = census.seen;
  return true;
}

/* In the file's order, whichever thread came first. */
static bool report(const parsing *job) {
  fault loss = {0}, excess = {0};
  rho_census census = {0};
  for (int64_t i = 0; i < job->chunks.count; i++) {
    const chunk *own = &job->chunks.items[i];
    if (own->error.line)
      return refuse(job, &own->error);
    loss = loss.line ? loss : own->loss;
    excess = excess.line ? excess : own->excess;
    rho_join_census(&own->census, &census);
  }
  if (loss.line && !job->snapshot->has_noted_loss)
    rho_note(job->snapshot,
             "Its line %" PRId64 " has '%.*s' for %.*s. That and any other cell that is no number "
             "is read as NaN, or as 0 among whole numbers.",
             line_of(job, &loss), RHO_QUOTED(loss.text), RHO_QUOTED(loss.binding->name));
  if (excess.line && !job->snapshot->has_noted_excess)
    rho_note(job->snapshot,
             "Its line %" PRId64 " has %d values. All past the first %d of a line are left out.",
             line_of(job, &excess), excess.fields, job->rows->field_count);
  job->snapshot->has_noted_loss |= loss.line > 0;
  job->snapshot->has_noted_excess |= excess.line > 0;
  return !job->weighs || settle_masses(job, &census);
}

static bool cut_chunks(parsing *job) {
  for (rho_text rest = job->rows->text; rest.length > 0;) {
    rho_text after = rho_from(rest, BYTES_PER_TASK);
    rho_take_line(&after);
    RHO_APPEND(job->snapshot, job->chunks, (chunk){{rest.start, rest.length - after.length}});
    rest = after;
  }
  return true;
}

static bool open_columns(parsing *job, const rho_read_options *options, int64_t count) {
  int axes = 0;
  for (int64_t i = 0; i < job->rows->bindings.count; i++) {
    const rho_binding *binding = &job->rows->bindings.items[i];
    rho_column *column = &job->columns[binding->array];
    if (binding->array != RHO_POSITIONS && !options->arrays[binding->array])
      continue;
    axes += binding->array == RHO_POSITIONS;
    RHO_APPEND(job->snapshot, job->chosen, *binding);
    RHO_REQUIRE(column->values || rho_column_open(job->snapshot, count, number_of(binding->reading),
                                                  binding->components, column));
  }
  if (axes < 3) /* A simulation in two dimensions has no z. */
    memset(job->columns[RHO_POSITIONS].values, 0, (size_t)count * 3 * sizeof(double));
  job->weighs = job->rows->weigh && options->arrays[job->rows->masses];
  return !job->weighs ||
         rho_column_open(job->snapshot, count, RHO_FLOAT64, 1, &job->columns[job->rows->masses]);
}

bool rho_parse_rows(rho_snapshot *snapshot, const rho_read_options *options, const rho_rows *rows,
                    rho_frame *frame) {
  parsing job = {snapshot, rows, .columns = frame->types[0].columns};
  const rho_window *window = snapshot->window;
  job.skips_empty = rows->lines && window->fraction < 1;
  if (!options->types[0])
    return true;
  rho_read_options quietly = *options;
  quietly.progress = NULL;
  RHO_REQUIRE(cut_chunks(&job) &&
              rho_run_reading(snapshot, &quietly, job.chunks.count, count_chunk, &job));
  int64_t row = 0, line = rows->first_line;
  for (int64_t i = 0; i < job.chunks.count; i++) {
    const chunk counted = job.chunks.items[i];
    job.chunks.items[i] = (chunk){counted.text, row, line};
    row += counted.first_row;
    line += counted.first_line;
  }
  job.part = rho_rows_of_whole(snapshot, options, row);
  frame->types[0].count = job.part.end - job.part.first;
  return open_columns(&job, options, frame->types[0].count) &&
         rho_run_reading(snapshot, options, job.chunks.count, parse_chunk, &job) && report(&job);
}
