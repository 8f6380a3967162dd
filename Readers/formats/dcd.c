/* The DCD of CHARMM, NAMD, LAMMPS and OpenMM: Fortran's records, in either byte order. A step has a
 * cell or none, and a record for each axis. After the first, it lacks the atoms that are fixed. */
#include "common/binary.h"
#include "common/binary_steps.h"
#include "common/files.h"
#include "common/format.h"

/* The words of the first record, after "CORD". */
enum {
  FIRST_STEP = 1,
  STEPS_BETWEEN,
  FIXED = 8,
  HAS_CELL = 10,
  HAS_FOURTH_AXIS,
  VERSION = 19,
  WORDS
};
enum { WORD = 4, FIRST_RECORD = WORD * (1 + WORDS), CELL_SIZE = 48, LAST_VERSION_WITH_ANGLES = 25 };

typedef struct layout {
  int mark; /* the bytes of a record's length, before and after it */
  bool is_swapped, has_cell;
  int axes;
  int64_t count, free_count;
  int32_t *free_atoms; /* from 0; NULL if none is fixed */
} layout;

static bool find_marks(const rho_head *head, layout *own) {
  for (int i = 0; i < 4 && head->text.length >= 16; i++) {
    *own = (layout){i < 2 ? 4 : 8, i % 2};
    if (memcmp(head->text.start + own->mark, "CORD", WORD) == 0 &&
        rho_unsigned_at(head->text.start, own->mark, own->is_swapped) == FIRST_RECORD)
      return true;
  }
  return false;
}

static bool matches(const rho_head *head) {
  return find_marks(head, &(layout){0});
}

/* Moves the `offset` past it. Without `values` it may have any size, and is skipped. */
static bool take_record(rho_snapshot *snapshot, int64_t *offset, int64_t size, void *values) {
  const layout *own = snapshot->layout;
  char mark[8];
  RHO_REQUIRE(rho_read_bytes(snapshot, snapshot->path, *offset, own->mark, mark));
  const uint64_t length = rho_unsigned_at(mark, own->mark, own->is_swapped);
  if (values ? length != (uint64_t)size : length > (uint64_t)snapshot->size)
    return RHO_BAD_FILE(snapshot, "Its record at byte %" PRId64 " has a wrong length.", *offset);
  RHO_REQUIRE(!values ||
              rho_read_bytes(snapshot, snapshot->path, *offset + own->mark, size, values));
  *offset += 2 * own->mark + (int64_t)length;
  return true;
}

static int32_t word_at(const layout *own, const void *words, int64_t i) {
  return (int32_t)rho_unsigned_at((const char *)words + WORD * i, WORD, own->is_swapped);
}

static bool take_atoms(rho_snapshot *snapshot, int64_t *offset, int64_t fixed, layout *own) {
  char count[WORD];
  RHO_REQUIRE(take_record(snapshot, offset, 0, NULL) && take_record(snapshot, offset, WORD, count));
  own->count = word_at(own, count, 0);
  own->free_count = own->count - fixed;
  if (fixed < 0 || own->free_count < 0 || own->count > snapshot->size / (3 * WORD))
    return RHO_BAD_FILE(snapshot,
                        "It is cut short or damaged: it has no room for %" PRId64
                        " atoms, of which %" PRId64 " are fixed.",
                        own->count, fixed);
  if (fixed == 0)
    return true;
  own->free_atoms = rho_own(snapshot, own->free_count, WORD);
  RHO_REQUIRE(own->free_atoms &&
              take_record(snapshot, offset, WORD * own->free_count, own->free_atoms));
  for (int64_t i = 0; i < own->free_count; i++) {
    const int32_t number = word_at(own, own->free_atoms, i);
    if (number < 1 || number > own->count)
      return RHO_BAD_FILE(snapshot, "Its list of free atoms names the atom %" PRId32 ".", number);
    own->free_atoms[i] = number - 1;
  }
  return true;
}

/* Newer CHARMM writes half of the symmetric matrix of the edges. The others write a, gamma, b,
 * beta, alpha and c, with the angles in degrees or as their cosines. */
static bool take_cell(rho_snapshot *snapshot, int64_t offset, bool is_matrix, rho_unit_cell *cell) {
  char bytes[CELL_SIZE];
  double v[6];
  RHO_REQUIRE(take_record(snapshot, &offset, CELL_SIZE, bytes));
  for (int i = 0; i < 6; i++)
    v[i] = rho_double_at(bytes + 8 * i, ((const layout *)snapshot->layout)->is_swapped);
  double cosines[3] = {v[4], v[3], v[1]};
  const bool are_degrees = fabs(v[1]) > 1 || fabs(v[3]) > 1 || fabs(v[4]) > 1;
  for (int i = 0; i < 3 && are_degrees; i++)
    cosines[i] = cos(cosines[i] * M_PI / 180);
  *cell = is_matrix ? (rho_unit_cell){{0},
                                      {{v[0], v[1], v[3]}, {v[1], v[2], v[4]}, {v[3], v[4], v[5]}},
                                      {true, true, true}}
                    : rho_cell_of_angles((double[]){v[0], v[2], v[5]}, cosines, true);
  return true;
}

static bool open_dcd(rho_snapshot *snapshot, const rho_head *head) {
  static const char *const units[] = {"Angstrom", "u", NULL};
  snapshot->named_units = units;
  layout *own = snapshot->layout = rho_own(snapshot, 1, sizeof *own);
  RHO_REQUIRE(own);
  if (!find_marks(head, own))
    return RHO_BAD_FILE(snapshot, "It does not start as a DCD file does.");
  char first[FIRST_RECORD];
  const char *words = first + WORD;
  int64_t offset = 0;
  RHO_REQUIRE(take_record(snapshot, &offset, FIRST_RECORD, first) &&
              take_atoms(snapshot, &offset, word_at(own, words, FIXED), own));
  const int version = word_at(own, words, VERSION); /* X-PLOR's is 0, and has other words. */
  own->has_cell = version != 0 && word_at(own, words, HAS_CELL) != 0;
  own->axes = 3 + (version != 0 && word_at(own, words, HAS_FOURTH_AXIS) != 0);
  if (own->axes > 3)
    rho_note(snapshot, "Its fourth dimension is left out.");
  const int64_t cell_size = own->has_cell ? CELL_SIZE + 2 * own->mark : 0;
  for (int64_t i = 0;; i++) {
    rho_step step = {offset + cell_size,
                     own->axes * (WORD * (i == 0 ? own->count : own->free_count) + 2 * own->mark)};
    if (step.offset + step.size > head->file_size)
      return rho_end_binary_steps(snapshot, offset < head->file_size);
    RHO_REQUIRE(!own->has_cell ||
                take_cell(snapshot, offset, version > LAST_VERSION_WITH_ANGLES, &step.cell));
    RHO_APPEND(snapshot, snapshot->steps, step);
    RHO_APPEND(snapshot, snapshot->times,
               word_at(own, words, FIRST_STEP) + (double)i * word_at(own, words, STEPS_BETWEEN));
    offset = step.offset + step.size;
  }
}

static bool unpack(rho_snapshot *snapshot, const rho_step *step, const uint8_t *bytes,
                   float (*positions)[3]) {
  const layout *own = snapshot->layout;
  const rho_step *first = snapshot->steps.items;
  const int32_t *atoms = step == first ? NULL : own->free_atoms;
  const int64_t count = atoms ? own->free_count : own->count;
  if (atoms) {
    uint8_t *all = rho_own(snapshot, first->size, 1);
    RHO_REQUIRE(all && rho_read_bytes(snapshot, snapshot->path, first->offset, first->size, all) &&
                unpack(snapshot, first, all, positions));
  }
  for (int axis = 0; axis < 3; axis++, bytes += WORD * count + 2 * own->mark) {
    if (rho_unsigned_at(bytes, own->mark, own->is_swapped) != (uint64_t)(WORD * count))
      return RHO_BAD_FILE(snapshot, "Its step %td is damaged.", step - first);
    for (int64_t i = 0; i < count; i++)
      positions[atoms ? atoms[i] : i][axis] =
          rho_float_at(bytes + own->mark + WORD * i, own->is_swapped);
  }
  return true;
}

static bool read_dcd(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  return rho_read_binary_step(snapshot, options, ((const layout *)snapshot->layout)->count, unpack,
                              frame);
}

const rho_format rho_dcd_format = {"DCD", matches, open_dcd, read_dcd, .is_sequential = true};
