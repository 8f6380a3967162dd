/* LAMMPS's text dumps, of the styles atom and custom. */
#include "formats/lammps.h"

#include "common/format.h"

/* The kinds of coordinates, by preference. Those with an s are fractions of the box. */
static const char *const KINDS[] = {"", "s", "u", "su"};

static bool matches(const rho_head *head) {
  return rho_starts_with(rho_without_mark(head->text), "ITEM: ");
}

/* A line that the file's end has cut is no fault of the format. */
static bool next_numbers(rho_scanner *scanner, const char *meaning, double *values, int count) {
  rho_text line;
  RHO_REQUIRE(rho_next_line(scanner, &line) && !scanner->is_cut);
  return rho_parse_reals(line, values, count) == count ||
         RHO_BAD_FILE(scanner->snapshot, "Its line %" PRId64 " has '%.*s' where %s should be.",
                      scanner->line, RHO_QUOTED(line), meaning);
}

/* A tilted box is given by the bounds around it, or by its edges and its origin. */
static bool scan_box(rho_scanner *scanner, rho_text heading, rho_unit_cell *cell) {
  rho_text words[6];
  const int count = rho_split_words(heading, words, 6);
  const bool has_tilts = count > 0 && rho_is_word(words[0], "xy"),
             has_edges = count > 0 && rho_is_word(words[0], "abc");
  *cell = (rho_unit_cell){0};
  for (int axis = 0, flag = has_tilts ? 3 : has_edges ? 2 : 0; axis < 3; axis++, flag++)
    cell->is_periodic[axis] = flag < count && rho_is_word(words[flag], "pp");
  double rows[3][4] = {0};
  for (int axis = 0; axis < 3; axis++)
    RHO_REQUIRE(next_numbers(scanner, "the box", rows[axis], 2 + has_tilts + 2 * has_edges));
  for (int axis = 0; axis < 3 && has_edges; axis++) {
    memcpy(cell->edges[axis], rows[axis], sizeof cell->edges[axis]);
    cell->origin[axis] = rows[axis][3];
  }
  if (has_edges)
    return true;
  const double xy = cell->edges[1][0] = rows[0][2], xz = cell->edges[2][0] = rows[1][2],
               yz = cell->edges[2][1] = rows[2][2];
  const double below[3] = {fmin(xy, 0) + fmin(xz, 0), fmin(yz, 0), 0},
               above[3] = {fmax(xy, 0) + fmax(xz, 0), fmax(yz, 0), 0};
  for (int axis = 0; axis < 3; axis++) {
    cell->origin[axis] = rows[axis][0] - below[axis];
    cell->edges[axis][axis] = rows[axis][1] - above[axis] - cell->origin[axis];
  }
  return true;
}

/* The other styles' masses would differ from those that Rho gives to elements. */
static bool scan_units(rho_scanner *scanner) {
  static const char *const real[] = {"Angstrom", "u", "Angstrom / fs"}, *const metal[] = {
                                                                            "Angstrom", "u",
                                                                            "Angstrom / ps"};
  rho_text line;
  RHO_REQUIRE(rho_next_line(scanner, &line));
  scanner->snapshot->named_units = rho_is_word(rho_trimmed(line), "real")    ? real
                                   : rho_is_word(rho_trimmed(line), "metal") ? metal
                                                                             : NULL;
  return true;
}

static bool scan_items(rho_scanner *scanner, rho_text line, rho_step *step, double *time) {
  rho_snapshot *snapshot = scanner->snapshot;
  double count = -1, unused;
  while (!rho_starts_with(line, "ITEM: ATOMS")) {
    /* TIME may be in some steps only, so they go by their numbers. */
    if (rho_starts_with(line, "ITEM: TIMESTEP"))
      RHO_REQUIRE(next_numbers(scanner, "the time step", time, 1));
    else if (rho_starts_with(line, "ITEM: TIME"))
      RHO_REQUIRE(next_numbers(scanner, "the time", &unused, 1));
    else if (rho_starts_with(line, "ITEM: NUMBER OF ATOMS"))
      RHO_REQUIRE(next_numbers(scanner, "the number of atoms", &count, 1));
    else if (rho_starts_with(line, "ITEM: BOX BOUNDS"))
      RHO_REQUIRE(scan_box(scanner, rho_from(line, 16), &step->cell));
    else if (rho_starts_with(line, "ITEM: UNITS"))
      RHO_REQUIRE(scan_units(scanner));
    else
      return !scanner->is_cut &&
             RHO_BAD_FILE(snapshot,
                          "Its line %" PRId64 " has '%.*s', which is no ITEM of a dump of atoms.",
                          scanner->line, RHO_QUOTED(line));
    RHO_REQUIRE(rho_next_filled_line(scanner, &line));
  }
  RHO_REQUIRE(!scanner->is_cut);
  if (!(count >= 0 && count < 0x1p53 && count == floor(count)))
    return RHO_BAD_FILE(snapshot,
                        "Its line %" PRId64
                        " starts the atoms before a NUMBER OF ATOMS says how many there are.",
                        scanner->line);
  /* The oldest dumps name no columns. */
  const rho_text columns = rho_trimmed(rho_from(line, 11));
  RHO_REQUIRE(
      rho_set_columns(snapshot, columns.length ? columns : rho_text_of("id type xs ys zs"), step));
  /* LAMMPS ends every line, so the last number of one that is not ended may lack digits. */
  return rho_skip_atoms(scanner, (int64_t)count, step, &line) &&
         !(scanner->is_cut && snapshot->steps.count > 0);
}

static rho_scan scan(rho_scanner *scanner, rho_step *step, double *time) {
  rho_text line;
  if (!rho_next_filled_line(scanner, &line))
    return RHO_NO_MORE_STEPS;
  return scan_items(scanner, line, step, time) ? RHO_SCANNED : RHO_UNFINISHED;
}

typedef struct layout {
  rho_named_field *fields;
  int count, position[3];
  bool is_scaled[3];
} layout;

static int find_column(const layout *columns, char axis, const char *kind) {
  for (int i = 0; i < columns->count; i++)
    if (columns->fields[i].name.start[0] == axis &&
        rho_is_word(rho_from(columns->fields[i].name, 1), kind))
      return i;
  return -1;
}

/* Takes one kind for all axes if there is one, and otherwise each axis's best. */
static void find_coordinates(layout *columns) {
  for (int axis = 0; axis < 3; axis++)
    columns->position[axis] = -1;
  for (int needed = 1; needed <= 3; needed += 2)
    for (int kind = 3; kind >= 0; kind--) {
      int found[3], count = 0;
      for (int axis = 0; axis < 3; axis++) {
        found[axis] = find_column(columns, (char)('x' + axis), KINDS[kind]);
        count += found[axis] >= 0;
      }
      for (int axis = 0; axis < 3 && count >= needed; axis++)
        if (found[axis] >= 0) {
          columns->position[axis] = found[axis];
          columns->is_scaled[axis] = KINDS[kind][0] == 's';
        }
    }
}

static bool lay_out(rho_snapshot *snapshot, const rho_step *step, layout *columns) {
  *columns = (layout){.count = rho_split_words(rho_text_of(step->columns), NULL, 0)};
  rho_text *names = rho_own(snapshot, columns->count, sizeof *names);
  columns->fields = rho_own(snapshot, columns->count, sizeof *columns->fields);
  RHO_REQUIRE(names && columns->fields);
  rho_split_words(rho_text_of(step->columns), names, columns->count);
  for (int i = 0; i < columns->count; i++)
    columns->fields[i] = (rho_named_field){names[i], 1};
  find_coordinates(columns);
  const bool *is_scaled = columns->is_scaled;
  const bool is_tilted =
      step->cell.edges[1][0] != 0 || step->cell.edges[2][0] != 0 || step->cell.edges[2][1] != 0;
  const bool is_mixed =
      is_scaled[0] != is_scaled[1] || (columns->position[2] >= 0 && is_scaled[0] != is_scaled[2]);
  if (columns->position[0] < 0 || columns->position[1] < 0 || (is_mixed && is_tilted))
    return RHO_BAD_FILE(snapshot, "Its line %" PRId64 " names no set of coordinates among '%s'.",
                        step->line - 1, step->columns);
  return true;
}

static rho_weight weigh_sphere(const rho_text *fields, const int places[2], double radii) {
  double size, density;
  const bool is_valid = rho_parse_real(fields[places[0]], '.', &size) &&
                        rho_parse_real(fields[places[1]], '.', &density);
  return (rho_weight){is_valid ? 4 * M_PI / 3 * pow(size / radii, 3) * density : NAN,
                      fields[places[0]]};
}

static rho_weight weigh_by_radius(const rho_text *fields, const int places[2]) {
  return weigh_sphere(fields, places, 1);
}

static rho_weight weigh_by_diameter(const rho_text *fields, const int places[2]) {
  return weigh_sphere(fields, places, 2);
}

static bool bind_masses(rho_snapshot *snapshot, const layout *columns, rho_rows *rows) {
  int field, density;
  if (rho_find_field(columns->fields, columns->count, "density", 1, &density)) {
    if (rho_find_field(columns->fields, columns->count, "radius", 1, &field))
      return rho_bind_weigher(snapshot, weigh_by_radius, field, density, rows);
    if (rho_find_field(columns->fields, columns->count, "diameter", 1, &field))
      return rho_bind_weigher(snapshot, weigh_by_diameter, field, density, rows);
  }
  return !rho_find_field(columns->fields, columns->count, "element", 1, &field) ||
         rho_bind_weigher(snapshot, rho_weigh_by_symbol, field, 0, rows);
}

bool rho_bind_lammps(rho_snapshot *snapshot, const rho_step *step, rho_rows *rows) {
  layout columns;
  RHO_REQUIRE(lay_out(snapshot, step, &columns) &&
              rho_assign_arrays(snapshot, columns.fields, columns.count, columns.position) &&
              rho_bind_fields(snapshot, columns.fields, columns.count, rows));
  return bind_masses(snapshot, &columns, rows);
}

static bool open_dump(rho_snapshot *snapshot, const rho_head *head) {
  (void)head;
  return rho_index_steps(snapshot, scan, rho_bind_lammps);
}

static bool read_dump(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  const rho_step *step = &snapshot->steps.items[options->step];
  layout columns;
  RHO_REQUIRE(lay_out(snapshot, step, &columns) &&
              rho_read_atoms(snapshot, options, rho_bind_lammps, frame));
  const bool *is_scaled = columns.is_scaled;
  double(*positions)[3] = frame->types[0].columns[RHO_POSITIONS].values;
  for (int64_t i = 0; i < frame->types[0].count && (is_scaled[0] || is_scaled[1] || is_scaled[2]);
       i++) {
    const double given[3] = {positions[i][0], positions[i][1], positions[i][2]};
    for (int axis = 0; axis < 3; axis++)
      if (is_scaled[axis])
        positions[i][axis] = step->cell.origin[axis] + given[0] * step->cell.edges[0][axis] +
                             given[1] * step->cell.edges[1][axis] +
                             given[2] * step->cell.edges[2][axis];
  }
  return true;
}

const rho_format rho_lammps_format = {"LAMMPS dump", matches, open_dump, read_dump,
                                      .is_sequential = true};
