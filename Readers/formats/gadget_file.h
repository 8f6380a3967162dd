/* One file in Gadget's binary formats: Fortran records in a fixed order (1), or each with a label
 * (2). */
#ifndef RHO_FORMATS_GADGET_FILE_H
#define RHO_FORMATS_GADGET_FILE_H

#include "common/binary.h"

enum { GADGET_MARKER = 4, GADGET_LABEL_RECORD = 16, GADGET_TYPES = 12 };
/* Sets of types, as bits. */
enum { GAS = 1 << 0, STARS = 1 << 4, HOLES = 1 << 5, ALL_TYPES = (1 << GADGET_TYPES) - 1 };

typedef struct gadget_block {
  char label[16];
  unsigned types; /* 0 if its size fits no set of them */
  int components;
  int64_t number_size, offset; /* of its first number */
} gadget_block;

typedef struct gadget_file {
  const char *path;
  int64_t size, offset; /* of the next record */
  bool is_swapped, has_labels, has_cooling;
  int64_t counts[GADGET_TYPES], file_count, real_size;
  uint64_t totals[RHO_MOST_TYPES];
  double masses[GADGET_TYPES], time, redshift, omega, lambda, hubble, box;
  RHO_VECTOR(gadget_block) blocks;
} gadget_file;

static inline int64_t rho_gadget_count(const gadget_file *file, unsigned types) {
  int64_t count = 0;
  for (int type = 0; type < GADGET_TYPES; type++)
    count += (types >> type) & 1 ? file->counts[type] : 0;
  return count;
}

/* Those whose masses are in a block. */
static inline unsigned rho_gadget_weighed_types(const gadget_file *file) {
  unsigned types = 0;
  for (int type = 0; type < GADGET_TYPES; type++)
    types |= (unsigned)(file->masses[type] == 0) << type;
  return types;
}

/* Lists the blocks after the header. Format 1 gets labels as far as all codes agree on the order,
 * and beyond that has none. */
bool rho_list_gadget_blocks(rho_snapshot *snapshot, gadget_file *file);

/* All of a block as a source, with no type yet. */
rho_source rho_gadget_source(const gadget_file *file, const gadget_block *block);

/* Labels the rest of format 1 by what the blocks hold. `model` is an earlier file of the set that
 * has gas, or NULL. */
bool rho_label_gadget_blocks(rho_snapshot *snapshot, const gadget_file *model, gadget_file *file);

#endif
