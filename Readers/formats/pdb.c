/* The Protein Data Bank's format, version 3.3. Each model is a time step. */

#include "common/format.h"
#include "common/trajectory.h"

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

static bool is_atom(const void *format, rho_text line) {
  (void)format;
  return rho_starts_with(line, "ATOM ") || rho_starts_with(line, "HETATM");
}

/* Without its own columns, an element is the first two of the name, set right. A name that starts
 * in the first of them is a hydrogen's if it is long, and may be a careless writer's if it is no
 * ion's. */
static rho_text element_in_name(rho_text line, const rho_text *fields) {
  const rho_text name = fields[NAME], two = columns_of(line, 13, 14);
  if (two.length < 2)
    return two;
  if (rho_is_digit(two.start[0]))
    return rho_from(two, 1);
  const bool is_ion = fields[RESIDUE].length == name.length &&
                      memcmp(fields[RESIDUE].start, name.start, (size_t)name.length) == 0;
  return is_ion || rho_is_one_of(two, "CL BR FE ZN MG MN SE CU") ? two : rho_slice(two, 0, 1);
}

static int split(const void *format, rho_text line, rho_text *fields, int most) {
  (void)format, (void)most;
  for (int i = 0; i < FIELDS; i++)
    fields[i] = columns_of(line, COLUMNS[i].first, COLUMNS[i].last);
  if (fields[ELEMENT].length == 0 ||
      rho_is_digit(fields[ELEMENT].start[fields[ELEMENT].length - 1]))
    fields[ELEMENT] = element_in_name(line, fields);
  for (int i = OCCUPANCY; i <= TEMPERATURE; i++)
    fields[i] = fields[i].length ? fields[i] : rho_text_of("nan");
  return FIELDS;
}

static bool matches(const rho_head *head) {
  for (rho_text rest = rho_without_mark(head->text); rest.length > 0;) {
    const rho_text line = rho_take_line(&rest);
    double x;
    if (is_atom(NULL, line))
      return line.length >= COLUMNS[Z].last && line.start[COLUMNS[X].last - 4] == '.' &&
             rho_parse_real(columns_of(line, COLUMNS[X].first, COLUMNS[X].last), '.', &x);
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
  /* Only whether it is tilted matters, so the edges need not keep their lengths. */
  *cell = (rho_unit_cell){{0},
                          {{v[0]},
                           {v[1] * cos(v[5] * degree), v[1]},
                           {v[2] * cos(v[4] * degree), v[2] * cos(v[3] * degree), v[2]}},
                          {repeats, repeats, repeats}};
  if (v[0] == 1 && v[1] == 1 && v[2] == 1)
    *cell = (rho_unit_cell){0};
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
                           step->cell};
      step->size = scanner->offset - step->offset;
      has_atoms = true;
      is_whole = line.length >= COLUMNS[Z].last || !scanner->is_cut;
    } else if (rho_starts_with(line, "CRYST1") && !scan_cell(scanner, line, &step->cell)) {
      return RHO_UNFINISHED;
    } else if (has_atoms && (rho_starts_with(line, "MODEL") ||
                             rho_is_one_of(columns_of(line, 1, 6), "END ENDMDL"))) {
      return RHO_SCANNED;
    }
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
  RHO_REQUIRE(rho_assign_arrays(snapshot, fields, FIELDS, NULL) &&
              rho_bind_fields(snapshot, fields, FIELDS, rows));
  rho_binding *own = rows->bindings.items;
  own[NAME].reading = own[RESIDUE].reading = own[CHAIN].reading = own[ELEMENT].reading =
      RHO_AS_TEXT;
  return rho_bind_elements(snapshot, ELEMENT, RHO_AS_ELEMENT, rows);
}

static bool open_pdb(rho_snapshot *snapshot, const rho_head *head) {
  (void)head;
  return rho_index_steps(snapshot, scan, bind);
}

static bool read_pdb(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  return rho_read_atoms(snapshot, options, bind, frame);
}

const rho_format rho_pdb_format = {"PDB", matches, open_pdb, read_pdb};
