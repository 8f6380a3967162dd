#include "atoms/atoms.h"

#include "atoms/alignment.h"
#include "atoms/topology.h"
#include "common/binary.h"
#include "common/format.h"
#include "common/frame.h"
#include "common/step.h"
#include "common/trajectory.h"
#include "rho/atoms.h"

enum { FEWEST_ALIGNED = 3 };

/* With a topology, which gives the labels, its atoms are found once. */
typedef struct choice {
  const char *property, *words;
  rho_chosen known;
} choice;

typedef struct rho_atoms {
  rho_type_part topology;
  choice kept, aligned;
  int64_t type_count;
  const double *type_masses;
  rho_shape reference;
  int64_t aligned_step; /* the last, or -1, */
  rho_unit_cell cell;   /* and its cell */
} rho_atoms;

static rho_atoms *atoms_of(rho_snapshot *snapshot) {
  if (!snapshot->atoms && (snapshot->atoms = rho_own(snapshot, 1, sizeof *snapshot->atoms)))
    *snapshot->atoms =
        (rho_atoms){.kept = {"Selection"}, .aligned = {"AlignOn"}, .aligned_step = -1};
  snapshot->is_divisible = false;
  return snapshot->atoms;
}

bool rho_weigh_by_type(rho_snapshot *snapshot, int64_t count, const double *masses) {
  rho_atoms *own = atoms_of(snapshot);
  RHO_REQUIRE(own);
  own->type_count = count;
  own->type_masses = masses;
  return rho_array_named(snapshot, rho_text_of("Mass")) >= 0;
}

const rho_unit_cell *rho_cell_of_step(const rho_snapshot *snapshot, int64_t step) {
  return snapshot->atoms && snapshot->atoms->aligned_step == step
             ? &snapshot->atoms->cell
             : &snapshot->steps.items[step].cell;
}

/* `all` gets the columns of the `whole` step, and then those of the topology. */
static bool read_whole(rho_snapshot *snapshot, const rho_read_options *asked, rho_frame *whole,
                       rho_type_part *all) {
  const rho_atoms *own = snapshot->atoms;
  const int count = snapshot->contents.array_count, types = rho_array_of_types(snapshot);
  bool *arrays = rho_own(snapshot, count, sizeof *arrays);
  all->columns = rho_own(snapshot, count, sizeof *all->columns);
  RHO_REQUIRE(arrays && all->columns && rho_frame_open(snapshot, whole));
  memcpy(arrays, asked->arrays, (size_t)count * sizeof *arrays);
  if (own->kept.words || own->aligned.words)
    rho_mark_labels(snapshot, arrays);
  if (own->type_masses && types >= 0)
    arrays[types] = true;
  const rho_read_options options = {
      asked->step, 0, 1, (bool[]){true}, arrays, asked->threads, asked->progress, asked->user};
  const rho_window *window = snapshot->window;
  snapshot->window = NULL;
  const bool succeeded = snapshot->format->read(snapshot, &options, whole);
  snapshot->window = window;
  RHO_REQUIRE(succeeded);
  all->count = whole->types[0].count;
  if (own->topology.columns && own->topology.count != all->count)
    return RHO_BAD_FILE(snapshot, "It has %" PRId64 " atoms, but its topology has %" PRId64 ".",
                        all->count, own->topology.count);
  for (int i = 0; i < count; i++)
    all->columns[i] = own->topology.columns && whole->types[0].columns[i].components == 0
                          ? own->topology.columns[i]
                          : whole->types[0].columns[i];
  return true;
}

static bool choose(rho_snapshot *snapshot, const choice *one, const rho_type_part *all,
                   rho_chosen *chosen) {
  *chosen = one->known;
  return chosen->atoms || rho_select_atoms(snapshot, one->property, one->words, all, chosen);
}

static bool weigh(rho_snapshot *snapshot, const rho_type_part *all, rho_column *masses) {
  const rho_atoms *own = snapshot->atoms;
  const int array = rho_array_of_types(snapshot);
  if (array < 0 || all->columns[array].components != 1 || all->columns[array].number == RHO_TEXT)
    return RHO_BAD_FILE(snapshot, "Masses by type need a column of numbers named type.");
  *masses = (rho_column){RHO_FLOAT64, 1, rho_own(snapshot, all->count, sizeof(double))};
  RHO_REQUIRE(masses->values);
  for (int64_t i = 0; i < all->count; i++) {
    const double type = rho_real_at(all->columns[array].values, i, all->columns[array].number);
    if (!(type >= 1 && type <= (double)own->type_count))
      return RHO_BAD_FILE(
          snapshot,
          "It has an atom of type %g, but there are masses only for the types 1 to %" PRId64 ".",
          type, own->type_count);
    ((double *)masses->values)[i] = own->type_masses[(int64_t)type - 1];
  }
  return true;
}

static bool find_shape(rho_snapshot *snapshot, int64_t step, const rho_type_part *all,
                       rho_shape *shape) {
  rho_chosen chosen;
  RHO_REQUIRE(choose(snapshot, &snapshot->atoms->aligned, all, &chosen));
  if (chosen.count < FEWEST_ALIGNED)
    return RHO_BAD_FILE(snapshot, "AlignOn needs at least three atoms, but matches %" PRId64 ".",
                        chosen.count);
  return rho_shape_of(snapshot, &all->columns[RHO_POSITIONS], &chosen,
                      &snapshot->steps.items[step].cell, shape);
}

static bool align(rho_snapshot *snapshot, int64_t step, const rho_shape *shape, rho_frame *frame) {
  rho_atoms *own = snapshot->atoms;
  if (shape->count != own->reference.count)
    return RHO_BAD_FILE(snapshot,
                        "AlignOn matches another number of atoms than in the first step.");
  const rho_type_part *part = &frame->types[0];
  const int array = rho_find_array(snapshot, "Velocity");
  const bool turns = array >= 0 && part->columns[array].components == 3 &&
                     part->columns[array].number <= RHO_FLOAT64;
  own->aligned_step = step;
  own->cell = snapshot->steps.items[step].cell;
  if (!rho_align(&own->reference, shape, part->count, &part->columns[RHO_POSITIONS],
                 turns ? &part->columns[array] : NULL, &own->cell))
    rho_note(snapshot, "The atoms of AlignOn do not keep their shape, so the fit means little. "
                       "Choose atoms of one molecule.");
  frame->declared = (rho_declarations){0};
  rho_declare_cell(snapshot, &own->cell, &frame->declared);
  return true;
}

static bool gather(rho_snapshot *snapshot, const rho_column *from, const int64_t *atoms,
                   rho_range rows, rho_column *to) {
  const int64_t size = from->components * rho_size_of(from->number);
  RHO_REQUIRE(rho_column_open(snapshot, rows.end - rows.first, from->number, from->components, to));
  for (int64_t row = rows.first; row < rows.end; row++)
    memcpy((char *)to->values + (row - rows.first) * size,
           (const char *)from->values + (atoms ? atoms[row] : row) * size, (size_t)size);
  return true;
}

static bool take_chosen(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *whole,
                        rho_frame *frame) {
  const rho_atoms *own = snapshot->atoms;
  rho_type_part all;
  RHO_REQUIRE(read_whole(snapshot, options, whole, &all));
  rho_chosen kept = {all.count};
  rho_shape shape;
  RHO_REQUIRE(
      (!own->kept.words || choose(snapshot, &own->kept, &all, &kept)) &&
      (!own->aligned.words || find_shape(snapshot, options->step, &all, &shape)) &&
      (!own->type_masses || weigh(snapshot, &all, &all.columns[rho_find_array(snapshot, "Mass")])));
  frame->declared = whole->declared;
  frame->text = whole->text;
  whole->text = NULL;
  const rho_range rows = rho_rows_of_whole(snapshot, options, options->types[0] ? kept.count : 0);
  frame->types[0].count = rows.end - rows.first;
  for (int i = 0; i < frame->array_count && options->types[0]; i++)
    if ((i == RHO_POSITIONS || options->arrays[i]) && all.columns[i].components > 0)
      RHO_REQUIRE(gather(snapshot, &all.columns[i], kept.atoms, rows, &frame->types[0].columns[i]));
  return !own->aligned.words || align(snapshot, options->step, &shape, frame);
}

bool rho_read_chosen_atoms(rho_snapshot *snapshot, const rho_read_options *options,
                           rho_frame *frame) {
  rho_frame whole = {0};
  const bool succeeded = take_chosen(snapshot, options, &whole, frame);
  rho_frame_free(&whole);
  return succeeded;
}

static bool is_given(const char *text) {
  return text && rho_trimmed(rho_text_of(text)).length > 0;
}

static bool take_options(rho_snapshot *snapshot, const rho_atom_options *options) {
  rho_atoms *own = atoms_of(snapshot);
  RHO_REQUIRE(own && (!is_given(options->topology) ||
                      rho_load_topology(snapshot, options->topology, &own->topology)));
  if (is_given(options->selection))
    RHO_REQUIRE((own->kept.words = rho_own_text(snapshot, rho_text_of(options->selection))));
  if (is_given(options->align_on))
    RHO_REQUIRE((own->aligned.words = rho_own_text(snapshot, rho_text_of(options->align_on))));
  if (options->type_count <= 0)
    return true;
  double *masses = rho_own(snapshot, options->type_count, sizeof *masses);
  RHO_REQUIRE(masses);
  for (int i = 0; i < options->type_count; i++)
    if (!isfinite(masses[i] = options->type_masses[i]) || masses[i] < 0)
      return RHO_BAD_FILE(snapshot, "TypeMasses has %g, which is no mass.", masses[i]);
  return rho_weigh_by_type(snapshot, options->type_count, masses);
}

/* The first step shows whether the choice fits, and gives the places to align on. */
static bool try_first_step(rho_snapshot *snapshot, const rho_snapshot *first, rho_frame *whole) {
  rho_atoms *own = snapshot->atoms;
  rho_read_options options = {0};
  rho_type_part all;
  snapshot->keeps_cells = true;
  RHO_REQUIRE(rho_complete_options(snapshot, &options) &&
              read_whole(snapshot, &options, whole, &all));
  for (choice *const *one = (choice *[]){&own->kept, &own->aligned, NULL}; *one; one++) {
    rho_chosen chosen = {0};
    RHO_REQUIRE(!(*one)->words || choose(snapshot, *one, &all, &chosen));
    if (own->topology.columns)
      (*one)->known = chosen;
  }
  RHO_REQUIRE(!own->aligned.words || find_shape(snapshot, 0, &all, &own->reference));
  const rho_shape *earlier =
      first && first != snapshot && first->atoms ? &first->atoms->reference : NULL;
  if (!earlier || !own->aligned.words)
    return true;
  if (earlier->count != own->reference.count)
    return RHO_BAD_FILE(snapshot,
                        "AlignOn matches another number of atoms than in the first file.");
  memcpy(own->reference.center, earlier->center, sizeof earlier->center);
  memcpy(own->reference.offsets, earlier->offsets,
         (size_t)earlier->count * sizeof *earlier->offsets);
  return true;
}

rho_status rho_snapshot_choose_atoms(rho_snapshot *snapshot, const rho_atom_options *options) {
  const bool is_needed = is_given(options->topology) || is_given(options->selection) ||
                         is_given(options->align_on) || options->type_count > 0;
  if (!rho_start_call(snapshot) || !is_needed)
    return snapshot->status;
  if (!snapshot->format->is_sequential || snapshot->format == &rho_table_format) {
    rho_fail(snapshot, RHO_ERROR_INPUT,
             "It is no file of atoms, so it takes no topology, Selection, AlignOn or TypeMasses.");
    return snapshot->status;
  }
  /* Without contents it may get new arrays, and after a failure it refuses every later call. */
  rho_frame whole = {0};
  snapshot->contents = (rho_contents){0};
  if (!take_options(snapshot, options) || !rho_list_contents(snapshot) ||
      !try_first_step(snapshot, options->first, &whole))
    snapshot->contents = (rho_contents){0};
  rho_frame_free(&whole);
  return snapshot->status;
}
