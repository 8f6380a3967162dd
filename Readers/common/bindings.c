/* Deciding how each field of a row is read. */
#include "common/rows.h"

static rho_reading reading_of(rho_text example, char decimal_mark, const char *array) {
  double real;
  /* A table's empty cell, or a spreadsheet's error, most likely stands for a number. */
  if (example.length == 0 || example.start[0] == '#' || rho_is_one_of(example, "na n/a null"))
    return RHO_AS_REAL;
  if (!rho_parse_real(example, decimal_mark, &real))
    return RHO_AS_TEXT;
  return strcmp(array, "Id") == 0 && real == floor(real) && fabs(real) < 0x1p63 ? RHO_AS_INTEGER
                                                                                : RHO_AS_REAL;
}

bool rho_bind_fields(rho_snapshot *snapshot, const rho_named_field *fields, int count,
                     rho_rows *rows) {
  rows->field_count = 0;
  for (int i = 0; i < count; i++)
    rows->field_count += fields[i].width;
  rows->fewest_fields = rows->field_count;
  rho_text *examples = rho_own(snapshot, rows->field_count, sizeof *examples);
  RHO_REQUIRE(examples);
  for (rho_text rest = rows->text; rest.length > 0;) {
    const rho_text line = rho_take_line(&rest);
    if (!rows->is_row || rows->is_row(rows->format, line)) {
      rows->split(rows->format, line, examples, rows->field_count);
      break;
    }
  }
  for (int i = 0, first = 0; i < count; first += fields[i++].width) {
    const rho_named_field *field = &fields[i];
    const char *array = snapshot->arrays.items[field->array];
    const bool is_required = field->array == RHO_POSITIONS || strcmp(array, "Mass") == 0;
    const bool is_part = field->width < field->components;
    const rho_reading reading = is_required || is_part
                                    ? RHO_AS_REAL
                                    : reading_of(examples[first], rows->decimal_mark, array);
    for (int k = 0; k < field->width; k++)
      RHO_APPEND(snapshot, rows->bindings,
                 (rho_binding){first + k, field->array, field->component + k, field->components,
                               reading, is_required, field->name});
  }
  return true;
}

bool rho_bind_weigher(rho_snapshot *snapshot, rho_weigher *weigh, int field, int other_field,
                      rho_rows *rows) {
  rows->masses = rho_array_named(snapshot, rho_text_of("Mass"));
  RHO_REQUIRE(rows->masses >= 0);
  for (int64_t i = 0; i < rows->bindings.count; i++)
    if (rows->bindings.items[i].array == rows->masses)
      return true;
  rows->weigh = weigh;
  rows->weighed_fields[0] = field;
  rows->weighed_fields[1] = other_field;
  return true;
}
