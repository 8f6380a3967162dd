/* GROMACS's GRO: a title, a count, the atoms in fixed columns, and the box. */
#include "common/elements.h"
#include "common/format.h"
#include "common/trajectory.h"

enum { LABELS = 4, LABEL_WIDTH = 5, FIRST_NUMBER = LABELS * LABEL_WIDTH };
enum { RESIDUE = 1, NAME = 2, ELEMENT = LABELS + 6, FIELDS };

/* The numbers may have any precision, which the distance between their points tells. */
static int64_t number_width(rho_text line) {
  line = rho_from(line, FIRST_NUMBER);
  const char *first = memchr(line.start, '.', (size_t)line.length);
  const char *second =
      first ? memchr(first + 1, '.', (size_t)(line.start + line.length - first - 1)) : NULL;
  return second ? second - first : 8;
}

/* GRO names no elements. An ion is a residue by itself, and other atoms start with their element.
 */
static rho_text element_of(rho_text residue, rho_text name) {
  static const char *const ions[][2] = {{"SOD", "Na"}, {"CLA", "Cl"}, {"POT", "K"}, {"CAL", "Ca"}};
  const bool is_ion = name.length > 0 && residue.length >= name.length &&
                      memcmp(residue.start, name.start, (size_t)name.length) == 0 &&
                      (residue.length == name.length || strchr("+-2", residue.start[name.length]));
  for (size_t i = 0; is_ion && i < sizeof ions / sizeof *ions; i++)
    if (rho_is_word(name, ions[i][0]))
      return rho_text_of(ions[i][1]);
  const rho_text letters = rho_slice(
      name, 0, name.length - (name.length > 0 && strchr("+-", name.start[name.length - 1])));
  /* W alone is a bead of coarse water, not tungsten. */
  if (is_ion && !rho_is_word(letters, "W") && !isnan(rho_mass_of_element(letters)))
    return letters;
  if (rho_is_one_of(name, "MW MW4 LP1 LP2 EP EPW"))
    return rho_text_of("X");
  const rho_text first = rho_slice(name, name.length > 1 && rho_is_digit(name.start[0]), 1);
  if (rho_is_one_of(name, "CL BR FE"))
    return name;
  return rho_is_one_of(first, "H C N O S P F") ? first : rho_text_of("?");
}

static int split(const void *format, rho_text line, rho_text *fields, int most) {
  (void)format;
  rho_text found[FIELDS];
  const int64_t width = number_width(line);
  for (int i = 0; i < ELEMENT; i++)
    found[i] =
        rho_trimmed(i < LABELS ? rho_slice(line, i * LABEL_WIDTH, LABEL_WIDTH)
                               : rho_slice(line, FIRST_NUMBER + (i - LABELS) * width, width));
  found[ELEMENT] = element_of(found[RESIDUE], found[NAME]);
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
                 fields[NAME].length > 0;
  for (int axis = 0; axis < 3; axis++)
    is_atom &= rho_parse_real(fields[LABELS + axis], '.', &x);
  return is_atom &&
         !(rho_parse_real(fields[NAME], '.', &x) && rho_parse_real(fields[RESIDUE], '.', &x));
}

static bool scan_box(rho_scanner *scanner, rho_unit_cell *cell) {
  rho_text line;
  double v[9] = {0};
  RHO_REQUIRE(rho_next_line(scanner, &line));
  const int count = rho_parse_reals(line, v, 9);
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
  static const char *const names[ELEMENT] = {
      "ResidueNumber", "ResidueName", "AtomName", "Id", "x", "y", "z", "vx", "vy", "vz"};
  const int count = step->columns ? ELEMENT : ELEMENT - 3;
  rho_named_field fields[ELEMENT];
  for (int i = 0; i < count; i++)
    fields[i] = (rho_named_field){rho_text_of(names[i]), 1};
  rows->split = split;
  RHO_REQUIRE(rho_assign_arrays(snapshot, fields, count, NULL) &&
              rho_bind_fields(snapshot, fields, count, rows));
  rows->bindings.items[RESIDUE].reading = rows->bindings.items[NAME].reading = RHO_AS_TEXT;
  rows->field_count = rows->fewest_fields = FIELDS;
  return rho_bind_elements(snapshot, ELEMENT, RHO_AS_ELEMENT, rows);
}

static bool open_gro(rho_snapshot *snapshot, const rho_head *head) {
  (void)head;
  return rho_index_steps(snapshot, scan, bind);
}

static bool read_gro(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  return rho_read_atoms(snapshot, options, bind, frame);
}

const rho_format rho_gro_format = {"GRO", matches, open_gro, read_gro};
