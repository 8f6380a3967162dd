/* GROMACS's GRO: a title, a count, the atoms in fixed columns, and the box. */
#include "common/files.h"
#include "common/format.h"
#include "common/trajectory.h"

enum { LABELS = 4, LABEL_WIDTH = 5, FIRST_NUMBER = LABELS * LABEL_WIDTH };
enum { RESIDUE = 1, NAME = 2, FIELDS = LABELS + 6 };

/* The numbers may have any precision, which the distance between their points tells. */
static int64_t number_width(rho_text line) {
  const char *first = memchr(line.start, '.', (size_t)line.length);
  const char *second =
      first ? memchr(first + 1, '.', (size_t)(line.start + line.length - first - 1)) : NULL;
  return second ? second - first : 8;
}

static rho_weight weigh(const rho_text *fields, const int places[2]) {
  (void)places;
  return rho_weight_of(fields[NAME], rho_guess_element(fields[NAME], fields[RESIDUE], RHO_NO_HINT));
}

static int split(const void *format, rho_text line, rho_text *fields, int most) {
  (void)format;
  rho_text found[FIELDS];
  const int64_t width = number_width(rho_from(line, FIRST_NUMBER));
  for (int i = 0; i < FIELDS; i++)
    found[i] =
        rho_trimmed(i < LABELS ? rho_slice(line, i * LABEL_WIDTH, LABEL_WIDTH)
                               : rho_slice(line, FIRST_NUMBER + (i - LABELS) * width, width));
  memcpy(fields, found, (size_t)rho_least(most, FIELDS) * sizeof *found);
  return FIELDS;
}

static bool matches(const rho_head *head) {
  rho_text rest = head->text, fields[FIELDS];
  int64_t number;
  double x;
  rho_take_line(&rest);
  RHO_REQUIRE(rho_parse_integer(rho_trimmed(rho_take_line(&rest)), &number));
  split(NULL, rho_take_line(&rest), fields, FIELDS);
  bool is_atom = rho_parse_integer(fields[0], &number) && rho_parse_integer(fields[3], &number) &&
                 (fields[NAME].length > 0 || rho_is_word(rho_extension(head->path), ".gro"));
  for (int axis = 0; axis < 3; axis++)
    is_atom &= rho_parse_real(fields[LABELS + axis], '.', &x);
  return is_atom &&
         !(rho_parse_real(fields[NAME], '.', &x) && rho_parse_real(fields[RESIDUE], '.', &x));
}

/* Numbers that fill their columns run together. Then the distance of their points is their width.
 */
static int parse_box(rho_text line, double values[9]) {
  const int count = rho_parse_reals(line, values, 9);
  const int64_t width = number_width(line);
  if (count >= 0)
    return count;
  int fixed = 0;
  for (; fixed < 9 && rho_trimmed(line).length > 0; line = rho_from(line, width))
    if (!rho_parse_real(rho_trimmed(rho_slice(line, 0, width)), '.', &values[fixed++]))
      return -1;
  return fixed;
}

static bool scan_box(rho_scanner *scanner, rho_unit_cell *cell) {
  rho_text line;
  double v[9] = {0};
  RHO_REQUIRE(rho_next_line(scanner, &line));
  const int count = parse_box(line, v);
  if (count != 3 && count != 9)
    return !scanner->is_cut &&
           RHO_BAD_FILE(scanner->snapshot,
                        "Its line %" PRId64 " has '%.*s' where the box should be.", scanner->line,
                        RHO_QUOTED(line));
  *cell = (rho_unit_cell){
      {0}, {{v[0], v[3], v[4]}, {v[5], v[1], v[6]}, {v[7], v[8], v[2]}}, {true, true, true}};
  return true;
}

static rho_scan scan(rho_scanner *scanner, rho_step *step, double *time) {
  rho_text line, word;
  int64_t count;
  if (!rho_next_line(scanner, &line))
    return RHO_NO_MORE_STEPS;
  const bool has_title = rho_trimmed(line).length > 0;
  const char *mark = memmem(line.start, (size_t)line.length, "t=", 2);
  if (!mark || rho_split_words(rho_from(line, mark + 2 - line.start), &word, 1) == 0 ||
      !rho_parse_real(word, '.', time))
    *time = NAN;
  if (!rho_next_filled_line(scanner, &line))
    return has_title ? RHO_UNFINISHED : RHO_NO_MORE_STEPS;
  if (!rho_parse_integer(line, &count) || count < 0) {
    rho_fail(scanner->snapshot, RHO_ERROR_INPUT,
             "Its line %" PRId64 " has '%.*s' where a number of atoms should be.", scanner->line,
             RHO_QUOTED(line));
    return RHO_UNFINISHED;
  }
  if (!rho_skip_atoms(scanner, count, step, &line))
    return RHO_UNFINISHED;
  rho_text fields[FIELDS];
  split(NULL, line, fields, FIELDS);
  step->columns = fields[LABELS + 3].length > 0 ? "with velocities" : NULL;
  return scan_box(scanner, &step->cell) ? RHO_SCANNED : RHO_UNFINISHED;
}

static bool bind(rho_snapshot *snapshot, const rho_step *step, rho_rows *rows) {
  static const char *const names[FIELDS] = {
      "ResidueNumber", "ResidueName", "AtomName", "Id", "x", "y", "z", "vx", "vy", "vz"};
  const int count = step->columns ? FIELDS : FIELDS - 3;
  rho_named_field fields[FIELDS];
  for (int i = 0; i < count; i++)
    fields[i] = (rho_named_field){rho_text_of(names[i]), 1};
  rows->split = split;
  RHO_REQUIRE(rho_assign_arrays(snapshot, fields, count, NULL) &&
              rho_bind_fields(snapshot, fields, count, rows));
  rows->bindings.items[RESIDUE].reading = rows->bindings.items[NAME].reading = RHO_AS_TEXT;
  rows->field_count = rows->fewest_fields = FIELDS;
  return rho_bind_weigher(snapshot, weigh, 0, 0, rows);
}

static bool open_gro(rho_snapshot *snapshot, const rho_head *head) {
  static const char *const units[] = {"nm", "u", "nm / ps"};
  (void)head;
  snapshot->named_units = units;
  return rho_index_steps(snapshot, scan, bind);
}

static bool read_gro(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  return rho_read_atoms(snapshot, options, bind, frame);
}

const rho_format rho_gro_format = {"GRO", matches, open_gro, read_gro, .is_sequential = true};
