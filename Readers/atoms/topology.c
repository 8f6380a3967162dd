#include "atoms/topology.h"

#include "common/files.h"
#include "common/format.h"
#include "common/frame.h"
#include "common/trajectory.h"

static bool copy_column(rho_snapshot *snapshot, const rho_column *from, int64_t rows,
                        rho_column *to) {
  const int64_t count = rows * from->components;
  *to = (rho_column){from->number, from->components,
                     rho_own(snapshot, count, (size_t)rho_size_of(from->number))};
  RHO_REQUIRE(to->values);
  memcpy(to->values, from->values, (size_t)(count * rho_size_of(from->number)));
  if (from->number != RHO_TEXT)
    return true;
  rho_text *cells = to->values;
  int64_t length = 0;
  for (int64_t i = 0; i < count; i++)
    length += cells[i].length;
  char *letters = rho_own(snapshot, length, 1);
  RHO_REQUIRE(letters);
  for (int64_t i = 0; i < count; letters += cells[i++].length)
    cells[i].start = memcpy(letters, cells[i].start, (size_t)cells[i].length);
  return true;
}

/* Passes on what the topology's last call has said. */
static bool has_succeeded(rho_snapshot *snapshot, const char *path, const rho_snapshot *topology,
                          rho_status status) {
  for (rho_text rest = rho_text_of(rho_snapshot_warnings(topology)); rest.length > 0;) {
    const rho_text line = rho_take_line(&rest);
    rho_note(snapshot, "The topology %s: %.*s", rho_file_name(path), (int)line.length, line.start);
  }
  return status == RHO_OK ||
         rho_fail(snapshot, status, "The topology %s: %s", path, rho_snapshot_error(topology));
}

static bool take_arrays(rho_snapshot *snapshot, const char *path, rho_snapshot *topology,
                        rho_frame *frame, rho_type_part *atoms) {
  if (topology->format != &rho_gro_format && topology->format != &rho_pdb_format)
    return RHO_BAD_FILE(snapshot, "The topology %s is no GRO or PDB file.", path);
  topology->steps.items[0].cell = (rho_unit_cell){0}; /* which is not used */
  RHO_REQUIRE(has_succeeded(snapshot, path, topology,
                            rho_snapshot_read(topology, &(rho_read_options){0}, frame)));
  *atoms = (rho_type_part){frame->types[0].count,
                           rho_own(snapshot, RHO_MOST_ARRAYS, sizeof *atoms->columns)};
  RHO_REQUIRE(atoms->columns);
  for (int i = RHO_POSITIONS + 1; i < frame->array_count; i++) {
    const rho_text name = rho_text_of(topology->arrays.items[i]);
    if (frame->types[0].columns[i].components == 0 || rho_is_word(name, "Velocity"))
      continue;
    const int array = rho_array_named(snapshot, name);
    RHO_REQUIRE(array >= 0 && copy_column(snapshot, &frame->types[0].columns[i], atoms->count,
                                          &atoms->columns[array]));
  }
  return true;
}

bool rho_load_topology(rho_snapshot *snapshot, const char *path, rho_type_part *atoms) {
  rho_snapshot *topology;
  rho_frame frame = {0};
  const rho_status status = rho_snapshot_open(path, NULL, &topology);
  const bool succeeded = has_succeeded(snapshot, path, topology, status) &&
                         take_arrays(snapshot, path, topology, &frame, atoms);
  rho_frame_free(&frame);
  rho_snapshot_free(topology);
  return succeeded;
}
