/* What format 1 holds after the gas's density, which is not the same in any two codes.
 *
 * Gadget-2, Gadget-3 and GIZMO: NE and NH if there is cooling, and then HSML.
 * Gadget-4: HSML at once.
 * AREPO: no HSML, but perhaps the cells' volumes. */
#include "formats/gadget_file.h"

#include <stdio.h>
#include <stdlib.h>

enum { SAMPLED = 256 };

typedef struct sample {
  int64_t count;
  double volumes[SAMPLED]; /* the mass over the density */
  int dimension;
  bool has_densities; /* which initial conditions lack */
} sample;

static gadget_block *find_block(const gadget_file *file, const char *label) {
  for (gadget_block *block = file->blocks.items, *end = block + file->blocks.count; block < end;
       block++)
    if (block->types && strcmp(block->label, label) == 0)
      return block;
  return NULL;
}

static void set_label(gadget_block *block, const char *label) {
  snprintf(block->label, sizeof block->label, "%s", label);
}

static bool read_start(rho_snapshot *snapshot, const gadget_file *file, const gadget_block *block,
                       int64_t count, double *values) {
  const rho_source source = rho_gadget_source(file, block);
  return rho_read_reals(snapshot, &source, (rho_range){0, count}, values);
}

/* Gadget-4 may write positions as integers, whose bits are absurd as reals. */
static bool check_positions(rho_snapshot *snapshot, gadget_file *file) {
  gadget_block *block = find_block(file, "POS");
  const int64_t count = rho_least(SAMPLED, rho_gadget_count(file, ALL_TYPES));
  double x[3 * SAMPLED];
  if (!block || !(file->box > 0))
    return true;
  RHO_REQUIRE(read_start(snapshot, file, block, count, x));
  int64_t absurd = 0;
  for (int64_t i = 0; i < 3 * count; i++)
    absurd += x[i] != 0 && fabs(log10(fabs(x[i]) / file->box)) > 12 && isfinite(x[i]);
  /* Particles that are in the order of a space-filling curve start in a corner. */
  if (2 * absurd > 3 * count) {
    set_label(block, "IPOS");
    rho_note(snapshot, "Its positions make no sense as reals, so they are taken as Gadget-4's "
                       "integers, which span the box.");
  }
  return true;
}

static bool take_sample(rho_snapshot *snapshot, const gadget_file *file, sample *gas) {
  *gas = (sample){rho_least(SAMPLED, file->counts[0]), .dimension = 3};
  const gadget_block *masses = file->masses[0] == 0 ? find_block(file, "MASS") : NULL,
                     *positions = find_block(file, "POS"), *densities = find_block(file, "RHO");
  double mass[SAMPLED], density[SAMPLED], x[SAMPLED][3];
  RHO_REQUIRE((!masses || read_start(snapshot, file, masses, gas->count, mass)) &&
              (!densities || read_start(snapshot, file, densities, gas->count, density)) &&
              (!positions || read_start(snapshot, file, positions, gas->count, x[0])));
  for (int64_t i = 0; densities && i < gas->count; i++) {
    gas->volumes[i] = (masses ? mass[i] : file->masses[0]) / density[i];
    gas->has_densities |= density[i] > 0;
  }
  for (int axis = 2; positions && axis > 0 && gas->dimension == axis + 1; axis--) {
    bool is_flat = true;
    for (int64_t i = 0; i < gas->count; i++)
      is_flat &= x[i][axis] == 0;
    gas->dimension -= is_flat;
  }
  return true;
}

static int by_size(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

typedef struct sense {
  bool is_volume, is_fraction;
  bool is_length, may_be_length;
} sense;

/* An SPH code keeps about the same number of neighbours within each smoothing length. */
static sense sense_of(const sample *gas, const double *values) {
  static const double unit_balls[] = {0, 2, M_PI, 4 * M_PI / 3};
  double neighbors[SAMPLED];
  sense found = {true, true};
  for (int64_t i = 0; i < gas->count; i++) {
    found.is_volume &= fabs(values[i] / gas->volumes[i] - 1) < 1e-3;
    found.is_fraction &= values[i] >= -1e-3 && values[i] < 3;
    const double count =
        unit_balls[gas->dimension] * pow(values[i], gas->dimension) / gas->volumes[i];
    neighbors[i] = values[i] > 0 && count > 0 ? count : 0;
  }
  qsort(neighbors, (size_t)gas->count, sizeof *neighbors, by_size);
  const double median = neighbors[gas->count / 2];
  int64_t near = 0, not_far = 0;
  for (int64_t i = 0; i < gas->count; i++) {
    near += fabs(neighbors[i] / median - 1) < 0.25;
    not_far += neighbors[i] > median / 4 && neighbors[i] < 4 * median;
  }
  found.is_length = !found.is_volume && 2 * near > gas->count &&
                    median > (gas->dimension == 3 ? 10 : 3) && median < 2000;
  found.may_be_length = !gas->has_densities || (!found.is_volume && 2 * not_far >= gas->count &&
                                                median > 1 && median < 1e4);
  return found;
}

/* `first` is the place after the density's. */
static bool label_gas(rho_snapshot *snapshot, gadget_file *file, int64_t first) {
  enum { MOST = 16 };
  gadget_block *blocks = file->blocks.items + first;
  const int64_t count = rho_least(file->blocks.count - first, MOST);
  sample gas;
  sense senses[MOST] = {0};
  RHO_REQUIRE(take_sample(snapshot, file, &gas));
  int64_t length = -1;
  for (int64_t i = count - 1; i >= 0; i--) {
    double values[SAMPLED];
    if (blocks[i].components != 1 || !(blocks[i].types & GAS) ||
        rho_gadget_count(file, blocks[i].types) != file->counts[0])
      continue;
    RHO_REQUIRE(read_start(snapshot, file, &blocks[i], gas.count, values));
    senses[i] = sense_of(&gas, values);
    length = senses[i].is_length ? i : length;
    if (senses[i].is_volume)
      set_label(&blocks[i], "VOL");
  }
  const int64_t usual = file->has_cooling ? 2 : 0;
  if (senses[usual].is_length || (length < 0 && senses[usual].may_be_length))
    length = usual;
  if (length >= 0)
    set_label(&blocks[length], "HSML");
  const bool has_fractions = file->has_cooling && (length < 0 || length >= 2) &&
                             senses[0].is_fraction && senses[1].is_fraction && !*blocks[0].label &&
                             !*blocks[1].label;
  for (int i = 0; i < 2 && (has_fractions || (file->has_cooling && length == usual)); i++)
    set_label(&blocks[i], i == 0 ? "NE" : "NH");
  if (length != usual && count > 0)
    rho_note(snapshot,
             "Its blocks have no labels, and after RHO they are not in Gadget-2's order. %s Those "
             "that their values do not tell are named Extra1 and so on.",
             length >= 0 ? "The smoothing lengths are those that fit the masses and densities."
                         : "None fits the masses and densities as smoothing lengths.");
  return true;
}

bool rho_label_gadget_blocks(rho_snapshot *snapshot, const gadget_file *model, gadget_file *file) {
  RHO_REQUIRE(check_positions(snapshot, file));
  int64_t first = 0;
  while (first < file->blocks.count && *file->blocks.items[first].label)
    first++;
  const gadget_block *density = model ? find_block(model, "RHO") : NULL;
  if (density && file->counts[0] > 0) {
    for (int64_t i = first, k = density + 1 - model->blocks.items;
         i < file->blocks.count && k < model->blocks.count; i++, k++)
      if (strncmp(model->blocks.items[k].label, "Extra", 5) != 0 &&
          file->blocks.items[i].types & GAS)
        set_label(&file->blocks.items[i], model->blocks.items[k].label);
  } else if (file->counts[0] > 0 && first < file->blocks.count) {
    RHO_REQUIRE(label_gas(snapshot, file, first));
  }
  int number = 0;
  for (gadget_block *block = file->blocks.items + first;
       block < file->blocks.items + file->blocks.count; block++)
    if (!*block->label)
      snprintf(block->label, sizeof block->label, "Extra%hu", (unsigned short)++number);
  return true;
}
