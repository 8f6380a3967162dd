/* The Protein Data Bank's format, version 3.3. Each model is a time step. */

#include "common/elements.h"
#include "common/format.h"
#include "common/trajectory.h"
#include "formats/pdb_locations.h"

enum { SERIAL, NAME, RESIDUE, CHAIN, SEQUENCE, X, Y, Z, OCCUPANCY, TEMPERATURE, ELEMENT, FIELDS };

/* The format counts its columns from 1. */
static const struct {
  const char *name;
  int first, last;
} COLUMNS[FIELDS] = {{"Id", 7, 11},          {"name", 13, 16},   {"resName", 18, 21},
                     {"chainID", 22, 22},    {"resSeq", 23, 26}, {"x", 31, 38},
                     {"y", 39, 46},          {"z", 47, 54},      {"occupancy", 55, 60},
                     {"tempFactor", 61, 66}, {"element", 77, 78}};

static rho_text columns_of(rho_text line, int first, int last) {
  return rho_trimmed(rho_slice(line, first - 1, last - first + 1));
}

/* A long serial number may reach back to the end of ATOM. */
static bool is_atom(const void *format, rho_text line) {
  (void)format;
  return rho_starts_with(line, "HETATM") || (rho_starts_with(line, "ATOM") && line.length > 4 &&
                                             (line.start[4] == ' ' || rho_is_digit(line.start[4])));
}

/* As after an indent or a terminal's colours. It would be lost in silence. */
static bool hides_atom(rho_text line) {
  const bool starts_oddly = line.length > 0 && (unsigned char)*line.start <= ' ';
  for (int64_t i = 1; starts_oddly && i < 12; i++)
    if (is_atom(NULL, rho_from(line, i)))
      return line.length >= COLUMNS[Z].last;
  return false;
}

/* A name should have its element in its first two columns, set right, unless it fills all four. */
static rho_element_guess guess_element(const rho_text *fields, const char *line) {
  const rho_text name = fields[NAME];
  const bool starts_early = name.start == line + COLUMNS[NAME].first - 1;
  return rho_guess_element(name, fields[RESIDUE],
                           name.length == 4 ? RHO_NO_HINT
                           : starts_early   ? RHO_TWO_LETTERS
                                            : RHO_ONE_LETTER);
}

/* One more field has the atom's name if its element is a doubtful guess. */
static int split(const void *format, rho_text line, rho_text *fields, int most) {
  (void)format;
  for (int i = 0; i < FIELDS; i++)
    fields[i] = columns_of(line, COLUMNS[i].first, COLUMNS[i].last);
  if (*line.start == 'A')
    fields[SERIAL] = columns_of(line, 5, COLUMNS[SERIAL].last);
  rho_element_guess guess = {fields[ELEMENT]};
  if (!(rho_mass_of_element(guess.symbol) > 0) ||
      rho_is_digit(guess.symbol.start[guess.symbol.length - 1]))
    guess = guess_element(fields, line.start);
  fields[ELEMENT] = guess.symbol;
  for (int i = OCCUPANCY; i <= TEMPERATURE; i++)
    fields[i] = fields[i].length ? fields[i] : rho_text_of("nan");
  if (most > FIELDS)
    fields[FIELDS] = rho_slice(fields[NAME], 0, guess.is_doubtful ? fields[NAME].length : 0);
  return FIELDS + 1;
}

static rho_weight weigh(const rho_text *fields, const int places[2]) {
  (void)places;
  return rho_weight_of(fields[NAME],
                       (rho_element_guess){fields[ELEMENT], fields[FIELDS].length > 0});
}

static bool has_position(rho_text line) {
  double x;
  for (int i = X; i <= Z; i++) {
    const rho_text number = columns_of(line, COLUMNS[i].first, COLUMNS[i].last);
    RHO_REQUIRE(memchr(number.start, '.', (size_t)number.length) &&
                rho_parse_real(number, '.', &x));
  }
  return true;
}

static bool matches(const rho_head *head) {
  for (rho_text rest = rho_without_mark(head->text); rest.length > 0;) {
    const rho_text line = rho_take_line(&rest);
    if (is_atom(NULL, line))
      return has_position(line);
  }
  return rho_starts_with(head->text, "HEADER ") && head->file_size > head->text.length;
}

/* A cell of 1 stands for none. With a symmetry, the file holds only a part of what is in the cell.
 */
static bool scan_cell(rho_scanner *scanner, rho_text line, rho_unit_cell *cell) {
  static const int ends[] = {6, 15, 24, 33, 40, 47, 54};
  double v[6];
  for (int i = 0; i < 6; i++)
    if (!rho_parse_real(columns_of(line, ends[i] + 1, ends[i + 1]), '.', &v[i]))
      return !scanner->is_cut &&
             RHO_BAD_FILE(scanner->snapshot,
                          "Its line %" PRId64
                          " does not have the six numbers of CRYST1 in their columns.",
                          scanner->line);
  const rho_text group = columns_of(line, 56, 66);
  const bool repeats = group.length == 0 || rho_is_word(group, "P 1") || rho_is_word(group, "P1");
  const double degree = M_PI / 180;
  *cell = rho_cell_of_angles(
      v, (double[]){cos(v[3] * degree), cos(v[4] * degree), cos(v[5] * degree)}, repeats);
  if (v[0] == 1 && v[1] == 1 && v[2] == 1)
    *cell = (rho_unit_cell){0};
  return true;
}

/* Some programs write each cell after its model, which shows in that the first has none before. */
static bool place_cell(rho_scanner *scanner, rho_text line, bool has_atoms, rho_step *step) {
  rho_snapshot *snapshot = scanner->snapshot;
  RHO_REQUIRE(scan_cell(scanner, line, &step->cell));
  step->has_own_cell = true;
  if (!has_atoms && snapshot->steps.count > 0 && !snapshot->steps.items[0].has_own_cell)
    snapshot->steps.items[snapshot->steps.count - 1].cell = step->cell;
  return true;
}

static rho_scan scan(rho_scanner *scanner, rho_step *step, double *time) {
  (void)time;
  bool has_atoms = false, is_model = false, is_whole = true;
  rho_text line;
  while (rho_next_line(scanner, &line)) {
    if (is_atom(NULL, line)) {
      if (!has_atoms)
        *step = (rho_step){scanner->offset - line.length - !scanner->is_cut, 0, scanner->line,
                           step->cell, step->has_own_cell};
      step->size = scanner->offset - step->offset;
      has_atoms = true;
      is_whole = line.length >= COLUMNS[Z].last || !scanner->is_cut;
    } else if (rho_starts_with(line, "CRYST1") && !place_cell(scanner, line, has_atoms, step)) {
      return RHO_UNFINISHED;
    } else if (has_atoms && (rho_starts_with(line, "MODEL") ||
                             rho_is_one_of(columns_of(line, 1, 6), "END ENDMDL"))) {
      return RHO_SCANNED;
    }
    if (hides_atom(line))
      rho_fail(scanner->snapshot, RHO_ERROR_INPUT,
               "Its line %" PRId64 " has something before its ATOM or HETATM: '%.*s'.",
               scanner->line, RHO_QUOTED(line));
    is_model |= rho_starts_with(line, "MODEL");
  }
  /* A single structure often lacks its END. */
  if (has_atoms && is_whole && scanner->snapshot->steps.count == 0)
    return RHO_SCANNED;
  return has_atoms || is_model ? RHO_UNFINISHED : RHO_NO_MORE_STEPS;
}

static bool bind(rho_snapshot *snapshot, const rho_step *step, rho_rows *rows) {
  (void)step;
  rho_named_field fields[FIELDS];
  for (int i = 0; i < FIELDS; i++)
    fields[i] = (rho_named_field){rho_text_of(COLUMNS[i].name), 1};
  rows->split = split;
  rows->is_row = is_atom;
  RHO_REQUIRE(rho_keep_one_location(snapshot, rows) &&
              rho_assign_arrays(snapshot, fields, FIELDS, NULL) &&
              rho_bind_fields(snapshot, fields, FIELDS, rows));
  rho_binding *own = rows->bindings.items;
  own[NAME].reading = own[RESIDUE].reading = own[CHAIN].reading = own[ELEMENT].reading =
      RHO_AS_TEXT;
  own[SERIAL].reading = RHO_AS_INTEGER;
  own[SERIAL].serial_width = 5;
  own[SEQUENCE].reading = RHO_AS_REAL;
  own[SEQUENCE].serial_width = 4;
  rows->field_count = rows->fewest_fields = FIELDS + 1;
  return rho_bind_weigher(snapshot, weigh, 0, 0, rows);
}

static bool open_pdb(rho_snapshot *snapshot, const rho_head *head) {
  static const char *const units[] = {"Angstrom", "u", NULL};
  (void)head;
  snapshot->named_units = units;
  RHO_REQUIRE(rho_index_steps(snapshot, scan, bind));
  snapshot->is_divisible = false; /* The locations of an atom are compared across lines. */
  return true;
}

static bool read_pdb(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  return rho_read_atoms(snapshot, options, bind, frame);
}

const rho_format rho_pdb_format = {"PDB", matches, open_pdb, read_pdb, .is_sequential = true};
