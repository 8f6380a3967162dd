#include "common/binary_steps.h"

#include "common/files.h"
#include "common/frame.h"

#include <stdlib.h>

enum { PADDING = 16 };

bool rho_end_binary_steps(rho_snapshot *snapshot, bool is_cut) {
  if (snapshot->steps.count == 0)
    return RHO_BAD_FILE(snapshot, "It is cut short: it ends before its first step does.");
  if (is_cut)
    rho_note(snapshot, "Its last step is unfinished and left out, so it has %" PRId64 ".",
             snapshot->steps.count);
  return rho_type_named(snapshot, "Atoms") == 0;
}

bool rho_read_binary_step(rho_snapshot *snapshot, const rho_read_options *options, int64_t count,
                          rho_unpacker *unpack, rho_frame *frame) {
  const rho_step *step = &snapshot->steps.items[options->step];
  rho_declare_cell(snapshot, &step->cell, &frame->declared);
  if (!options->types[0])
    return true;
  const rho_range part = rho_rows_of_whole(snapshot, options, count);
  rho_column *column = &frame->types[0].columns[RHO_POSITIONS];
  frame->types[0].count = part.end - part.first;
  RHO_REQUIRE(rho_column_open(snapshot, part.end > part.first ? count : 0, RHO_FLOAT32, 3, column));
  if (part.end == part.first)
    return true;
  float(*positions)[3] = column->values;
  uint8_t *bytes = rho_allocate_values(snapshot, step->size + PADDING, 1);
  RHO_REQUIRE(bytes);
  memset(bytes + step->size, 0, PADDING);
  const bool succeeded =
      rho_read_bytes(snapshot, snapshot->path, step->offset, step->size, bytes) &&
      unpack(snapshot, step, bytes, positions);
  free(bytes);
  if (part.first > 0)
    memmove(positions, positions + part.first, (size_t)(part.end - part.first) * sizeof *positions);
  return succeeded;
}
