#include "formats/hdf5_cells.h"

#include "formats/hdf5_dataset.h"
#include "formats/hdf5_run.h"

#include <stdio.h>

/* Particles drift out of their cell until they are sorted again. Newer files give the bounds that
 * they have reached, before any lossy compression. */
static const double DRIFT = 0.5, ROUNDING = 0.01;
enum { MOST_CELLS = 1 << 24 };

/* NULL unless it has `count` numbers, or with 0 a number for up to MOST_CELLS, which it then gives.
 */
static const double *read_table(rho_snapshot *snapshot, hid_t file, const char *group,
                                const char *name, int64_t *count) {
  char path[128];
  snprintf(path, sizeof path, "%s/%s", group, name);
  const hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT), space = H5Dget_space(dataset);
  const int64_t size = H5Sget_simple_extent_npoints(space);
  H5Sclose(space);
  if (*count == 0 && size > 0 && size <= MOST_CELLS)
    *count = size;
  double *values = size > 0 && size == *count ? rho_own(snapshot, size, sizeof *values) : NULL;
  return values && H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0
             ? values
             : NULL;
}

/* Where each file's particles start among those of the type. */
static const int64_t *starts_of_files(rho_snapshot *snapshot, int type) {
  int64_t *starts = rho_own(snapshot, snapshot->files.count, sizeof *starts), file = 0;
  for (const rho_source *source = snapshot->sources.items;
       starts && source < snapshot->sources.items + snapshot->sources.count; source++) {
    if (source->type != type || source->array != RHO_POSITIONS)
      continue;
    while (file + 1 < snapshot->files.count &&
           strcmp(snapshot->files.items[file], source->path) != 0)
      file++;
    starts[file] = source->first;
  }
  return starts;
}

static bool list_cells(rho_snapshot *snapshot, hid_t file, int type, rho_patches *patches) {
  const char *name = snapshot->types.items[type];
  int64_t cells = 0;
  double sides[3];
  const double *counts = read_table(snapshot, file, "Cells/Counts", name, &cells);
  if (!counts || rho_hdf5_numbers(file, "Cells/Meta-data", "size", sides, 3) != 3)
    return snapshot->status == RHO_OK;
  int64_t numbers = 3 * cells;
  const double *offsets = read_table(snapshot, file, "Cells/OffsetsInFile", name, &cells),
               *files = read_table(snapshot, file, "Cells/Files", name, &cells),
               *centres = read_table(snapshot, file, "Cells", "Centres", &numbers),
               *lows = read_table(snapshot, file, "Cells/MinPositions", name, &numbers),
               *highs = read_table(snapshot, file, "Cells/MaxPositions", name, &numbers);
  offsets = offsets ? offsets : read_table(snapshot, file, "Cells/Offsets", name, &cells);
  const int64_t *starts = starts_of_files(snapshot, type);
  for (int64_t i = 0; i < cells && offsets && centres && starts; i++) {
    const double number = files && snapshot->files.count > 1 ? files[i] : 0;
    /* A cell that is left out shows as a gap, and then the index is not used. */
    if (!(counts[i] > 0 && counts[i] < 0x1p53 && offsets[i] >= 0 && offsets[i] < 0x1p53 &&
          number >= 0 && number < (double)snapshot->files.count))
      continue;
    const int64_t first = starts[(int64_t)number] + (int64_t)offsets[i];
    rho_patch patch = {{first, first + (int64_t)counts[i]}};
    for (int axis = 0; axis < 3; axis++) {
      const int64_t at = 3 * i + axis;
      const double margin = (lows && highs ? ROUNDING : 0.5 + DRIFT) * sides[axis];
      patch.low[axis] = (lows && highs ? lows : centres)[at] - margin;
      patch.high[axis] = (lows && highs ? highs : centres)[at] + margin;
    }
    RHO_APPEND(snapshot, *patches, patch);
  }
  return snapshot->status == RHO_OK;
}

static bool list_from_file(rho_snapshot *snapshot, int type, rho_patches *patches) {
  const hid_t file = rho_hdf5_open(snapshot->path);
  const bool succeeded = list_cells(snapshot, file, type, patches);
  rho_hdf5_close(file);
  return succeeded;
}

bool rho_list_swift_cells(rho_snapshot *snapshot, int type, rho_patches *patches) {
  bool succeeded;
  RHO_QUIETLY(succeeded = list_from_file(snapshot, type, patches))
  return succeeded;
}
