#include "common/rows.h"

#include "common/elements.h"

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
  fault error, loss, unknown_element;
  bool has_element;
} chunk;

typedef struct parsing {
  rho_snapshot *snapshot;
  const rho_rows *rows;
  RHO_VECTOR(chunk) chunks;
  RHO_VECTOR(rho_binding) chosen;
  rho_range part;
  rho_column *columns;
} parsing;

int rho_split_row(const void *format, rho_text line, rho_text *fields, int most) {
  (void)format;
  return rho_split_words(line, fields, most);
}

static bool count_chunk(void *data, int64_t task) {
  const parsing *job = data;
  const rho_rows *rows = job->rows;
  chunk *own = &job->chunks.items[task];
  int64_t lines = 0, count = 0;
  for (rho_text rest = own->text; rest.length > 0; lines++) {
    const rho_text line = rho_take_line(&rest);
    count += !rows->is_row || rows->is_row(rows->format, line);
  }
  own->first_row = count;
  own->first_line = lines;
  return true;
}

static bool names_element(const rho_binding *binding) {
  return binding->reading >= RHO_AS_ELEMENT;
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

static bool parse_field(rho_text text, rho_reading reading, char decimal_mark, value *found) {
  double real;
  int64_t number;
  switch (reading) {
  case RHO_AS_REAL:
    if (rho_parse_real(text, decimal_mark, &found->real))
      return true;
    found->real = NAN;
    return false;
  case RHO_AS_INTEGER:
    if (rho_parse_integer(text, &found->integer))
      return true;
    found->integer = 0;
    RHO_REQUIRE(rho_parse_real(text, decimal_mark, &real) && real == floor(real) &&
                fabs(real) < 0x1p63);
    found->integer = (int64_t)real;
    return true;
  case RHO_AS_FLAG:
    found->flag = rho_is_one_of(text, "t true 1");
    return found->flag || rho_is_one_of(text, "f false 0");
  case RHO_AS_TEXT:
    found->text = text;
    return true;
  case RHO_AS_ELEMENT:
    found->real = rho_mass_of_element(text);
    return !isnan(found->real);
  default:
    found->real = rho_parse_integer(text, &number) ? rho_mass_of_atomic_number(number) : NAN;
    return !isnan(found->real);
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
    if (parse_field(fields[binding->field], binding->reading, job->rows->decimal_mark, &found)) {
      own->has_element |= names_element(binding);
    } else {
      fault *kind = binding->is_required     ? &own->error
                    : names_element(binding) ? &own->unknown_element
                                             : &own->loss;
      if (!kind->line)
        *kind = (fault){line, binding, fields[binding->field]};
    }
    if (is_own)
      store(&job->columns[binding->array],
            (row - job->part.first) * binding->components + binding->component, found);
  }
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
    if (rows->is_row && !rows->is_row(rows->format, line))
      continue;
    const int count = rows->split(rows->format, line, fields, rows->field_count);
    for (int i = count; i < rows->field_count; i++)
      fields[i] = (rho_text){"", 0};
    if (count < rows->fewest_fields || count > rows->field_count)
      own.error = (fault){number, .fields = count};
    else
      parse_row(job, fields, row++, number, &own);
  }
  free(fields);
  job->chunks.items[task] = own;
  return true;
}

static bool refuse(const parsing *job, const fault *error) {
  const rho_rows *rows = job->rows;
  if (!error->binding)
    return RHO_BAD_FILE(job->snapshot, "Its line %" PRId64 " has %d values for the %d columns%s",
                        error->line, error->fields, rows->field_count,
                        rows->count_advice ? rows->count_advice : ".");
  return RHO_BAD_FILE(job->snapshot,
                      "Its line %" PRId64 " has '%.*s' for %.*s, which is no number%s", error->line,
                      RHO_QUOTED(error->text), RHO_QUOTED(error->binding->name),
                      rows->number_advice ? rows->number_advice : ".");
}

/* In the file's order, whichever thread came first. */
static bool report(const parsing *job) {
  fault loss = {0}, unknown = {0};
  bool has_element = false;
  for (const chunk *own = job->chunks.items; own < job->chunks.items + job->chunks.count; own++) {
    if (own->error.line)
      return refuse(job, &own->error);
    loss = loss.line ? loss : own->loss;
    unknown = unknown.line ? unknown : own->unknown_element;
    has_element |= own->has_element;
  }
  if (loss.line)
    rho_note(job->snapshot,
             "Its line %" PRId64 " has '%.*s' for %.*s. That and any other cell that is no number "
             "is read as NaN, or as 0 among whole numbers.",
             loss.line, RHO_QUOTED(loss.text), RHO_QUOTED(loss.binding->name));
  if (!unknown.line)
    return true;
  if (has_element)
    rho_note(job->snapshot, "Its line %" PRId64 " names no element, so the atoms get no Mass.",
             unknown.line);
  free(job->columns[unknown.binding->array].values);
  job->columns[unknown.binding->array] = (rho_column){0};
  return true;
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
  return true;
}

bool rho_parse_rows(rho_snapshot *snapshot, const rho_read_options *options, const rho_rows *rows,
                    rho_frame *frame) {
  parsing job = {snapshot, rows, .columns = frame->types[0].columns};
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
  job.part = rho_part_of(options, row);
  frame->types[0].count = job.part.end - job.part.first;
  return open_columns(&job, options, frame->types[0].count) &&
         rho_run_reading(snapshot, options, job.chunks.count, parse_chunk, &job) &&
         (job.chunks.count == 0 || report(&job));
}
