/* LAMMPS's data files: a title, a header, and sections, of which Masses and Atoms are read. */
#include "atoms/atoms.h"
#include "common/format.h"
#include "formats/lammps.h"

enum { MOST_WORDS = 12, SEARCHED = 1 << 16 };

static const struct {
  const char *names, *columns;
} STYLES[] = {{"atomic", "id type x y z"},
              {"charge", "id type q x y z"},
              {"molecular bond angle", "id mol type x y z"},
              {"full", "id mol type q x y z"},
              {"sphere", "id type diameter density x y z"}};

typedef struct header {
  int64_t atoms, types, bonds;
  double *masses; /* [types] */
} header;

static bool matches(const rho_head *head) {
  const rho_text start = rho_slice(head->text, 0, SEARCHED);
  return memmem(start.start, (size_t)start.length, "xlo xhi", 7) &&
         memmem(start.start, (size_t)start.length, "atom types", 10);
}

static rho_text before_comment(rho_text line) {
  const char *mark = memchr(line.start, '#', (size_t)line.length);
  return rho_trimmed(mark ? (rho_text){line.start, mark - line.start} : line);
}

static int split(const void *format, rho_text line, rho_text *fields, int most) {
  return rho_split_row(format, before_comment(line), fields, most);
}

/* Tells whether it gives a part of the cell. */
static bool take_header_line(const rho_text *words, int count, header *own, rho_unit_cell *cell) {
  double v[3] = {0};
  int numbers = 0;
  while (numbers < 3 && numbers < count - 1 && rho_parse_real(words[numbers], '.', &v[numbers]))
    numbers++;
  const rho_text key = words[numbers];
  if (numbers == 1 && rho_is_one_of(key, "atoms atom bonds"))
    rho_parse_integer(words[0], rho_is_word(key, "atoms")  ? &own->atoms
                                : rho_is_word(key, "atom") ? &own->types
                                                           : &own->bonds);
  for (int axis = 0; axis < 3; axis++) {
    if (numbers == 2 && rho_is_word(key, (const char *[]){"xlo", "ylo", "zlo"}[axis])) {
      cell->origin[axis] = v[0];
      cell->edges[axis][axis] = v[1] - v[0];
    }
    if (numbers == 3 && rho_is_word(key, (const char *[]){"avec", "bvec", "cvec"}[axis]))
      memcpy(cell->edges[axis], v, sizeof v);
  }
  if (numbers == 3 && rho_is_word(key, "abc"))
    memcpy(cell->origin, v, sizeof v);
  if (numbers == 3 && rho_is_word(key, "xy")) {
    cell->edges[1][0] = v[0];
    cell->edges[2][0] = v[1];
    cell->edges[2][1] = v[2];
  }
  return numbers == 2 ? rho_is_one_of(key, "xlo ylo zlo")
                      : numbers == 3 && rho_is_one_of(key, "avec bvec cvec abc xy");
}

static bool names_cell(rho_text line) {
  for (const char *const *key = (const char *[]){"xlo", "ylo", "zlo", "xz", "vec", "abc", NULL};
       *key; key++)
    if (memmem(line.start, (size_t)line.length, *key, strlen(*key)))
      return true;
  return false;
}

static bool take_masses(rho_scanner *scanner, header *own) {
  rho_snapshot *snapshot = scanner->snapshot;
  if (own->types < 1 || own->types > scanner->file_size)
    return RHO_BAD_FILE(snapshot, "It has Masses, but no fitting number of atom types.");
  own->masses = rho_own(snapshot, own->types, sizeof *own->masses);
  RHO_REQUIRE(own->masses);
  for (int64_t i = 0; i < own->types; i++) {
    rho_text line;
    double v[2];
    RHO_REQUIRE(rho_next_filled_line(scanner, &line));
    if (rho_parse_reals(before_comment(line), v, 2) != 2 ||
        !(v[0] >= 1 && v[0] <= (double)own->types))
      return RHO_BAD_FILE(
          snapshot, "Its line %" PRId64 " has '%.*s' where a type's number and its mass should be.",
          scanner->line, RHO_QUOTED(line));
    own->masses[(int64_t)v[0] - 1] = v[1];
  }
  return true;
}

/* Without a comment that names it, the count and the kinds of the first atom's words may tell. */
static const char *guess_style(const header *own, const rho_text *words, int count) {
  const int plain = count > 7 ? count - 3 : count;
  const bool may_be_type = count > 2 && rho_parse_integer(words[2], &(int64_t){0});
  return plain == 5                                 ? "atomic"
         : plain == 7 && may_be_type && own->masses ? "full"
         : plain == 6 && !may_be_type               ? "charge"
         : plain == 6 && own->bonds > 0             ? "molecular"
                                                    : "";
}

static bool take_atoms(rho_scanner *scanner, const header *own, rho_text heading, rho_step *step) {
  rho_snapshot *snapshot = scanner->snapshot;
  rho_text words[MOST_WORDS], line;
  const char *mark = memchr(heading.start, '#', (size_t)heading.length);
  const bool is_named =
      mark && rho_split_words(rho_from(heading, mark + 1 - heading.start), words, 1) > 0;
  const char *style = is_named ? rho_own_text(snapshot, words[0]) : "";
  RHO_REQUIRE(style && rho_next_line(scanner, &line));
  while (rho_trimmed(line).length == 0)
    RHO_REQUIRE(rho_next_line(scanner, &line));
  const int64_t start = scanner->offset - line.length - !scanner->is_cut,
                first_line = scanner->line;
  const int count = split(NULL, line, words, MOST_WORDS);
  style = is_named ? style : guess_style(own, words, count);
  for (size_t i = 0; i < sizeof STYLES / sizeof *STYLES; i++)
    if (rho_is_one_of(rho_text_of(style), STYLES[i].names))
      step->columns = rho_own_printed(
          snapshot, "%s%s", STYLES[i].columns,
          count > rho_split_words(rho_text_of(STYLES[i].columns), NULL, 0) ? " ix iy iz" : "");
  if (!step->columns)
    return RHO_BAD_FILE(snapshot,
                        "Its atom style is not known. Its line Atoms must end in '# atomic', or "
                        "likewise in charge, molecular, bond, angle, full or sphere.");
  RHO_REQUIRE(rho_skip_atoms(scanner, own->atoms - 1, step, &line));
  *step =
      (rho_step){start, scanner->offset - start, first_line, step->cell, .columns = step->columns};
  if (rho_next_line(scanner, &line) && split(NULL, line, words, MOST_WORDS) > 1 &&
      rho_parse_real(words[0], '.', &(double){0}))
    return RHO_BAD_FILE(
        snapshot, "Its header counts %" PRId64 " atoms, but its line %" PRId64 " has one more.",
        own->atoms, scanner->line);
  return true;
}

static bool take_sections(rho_scanner *scanner, rho_step *step) {
  rho_snapshot *snapshot = scanner->snapshot;
  header own = {0};
  rho_text line, words[MOST_WORDS];
  *step = (rho_step){.cell.is_periodic = {true, true, true}};
  RHO_REQUIRE(rho_next_line(scanner, &line));
  for (bool is_header = true, has_sections = false; rho_next_filled_line(scanner, &line);) {
    const int count = split(NULL, line, words, MOST_WORDS);
    const rho_text title = before_comment(line);
    is_header &= count == 0 || rho_parse_real(words[0], '.', &(double){0});
    has_sections |= count == 1 && rho_is_one_of(title, "Masses Atoms");
    if (is_header && count > 1 && take_header_line(words, count, &own, &step->cell))
      continue;
    if (!has_sections && names_cell(title))
      return RHO_BAD_FILE(
          snapshot, "Its line %" PRId64 " has '%.*s', which is no part of a box that Rho can read.",
          scanner->line, RHO_QUOTED(line));
    if (rho_is_word(title, "Masses"))
      RHO_REQUIRE(take_masses(scanner, &own));
    else if (rho_is_word(title, "Atoms") && own.atoms > 0 && !step->columns)
      RHO_REQUIRE(take_atoms(scanner, &own, line, step));
    else if (rho_is_word(title, "Velocities"))
      rho_note(snapshot, "Its Velocities are not read.");
  }
  return step->columns && (!own.masses || rho_weigh_by_type(snapshot, own.types, own.masses));
}

static rho_scan scan(rho_scanner *scanner, rho_step *step, double *time) {
  (void)time;
  return scanner->snapshot->steps.count > 0 ? RHO_NO_MORE_STEPS
         : take_sections(scanner, step)     ? RHO_SCANNED
                                            : RHO_UNFINISHED;
}

static bool bind(rho_snapshot *snapshot, const rho_step *step, rho_rows *rows) {
  rows->split = split;
  return rho_bind_lammps(snapshot, step, rows);
}

static bool open_data(rho_snapshot *snapshot, const rho_head *head) {
  (void)head;
  RHO_REQUIRE(rho_index_steps(snapshot, scan, bind));
  snapshot->is_divisible = false;
  return true;
}

static bool read_data(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  return rho_read_atoms(snapshot, options, bind, frame);
}

const rho_format rho_lammps_data_format = {"LAMMPS data", matches, open_data, read_data,
                                           .is_sequential = true};
