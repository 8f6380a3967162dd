#include "formats/hdf5_dataset.h"

#include "common/files.h"
#include "formats/hdf5_filters.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

enum { MOST_COMPONENTS = 4096 };

hid_t rho_hdf5_open(const char *path) {
  static bool has_filters; /* RHO_QUIETLY guards it. */
  if (!has_filters)
    rho_register_hdf5_filters();
  has_filters = true;
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 10, 7)
  H5Pset_file_locking(access, true, true); /* Parallel file systems may have no locks. */
#endif
  const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
  H5Pclose(access);
  /* A file that this process has open already, as h5py may, opens again only in the same way. */
  return file >= 0 ? file : H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
}

void rho_hdf5_close(hid_t file) {
  const unsigned own = H5F_OBJ_LOCAL | H5F_OBJ_DATASET | H5F_OBJ_GROUP;
  hid_t object;
  for (bool is_closed = true; is_closed && H5Fget_obj_ids(file, own, 1, &object) > 0;)
    is_closed = H5Oclose(object) >= 0;
  H5Fclose(file);
}

static hid_t native_type(rho_number number) {
  const hid_t types[] = {H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE, H5T_NATIVE_INT8,  H5T_NATIVE_UINT8,
                         H5T_NATIVE_INT16, H5T_NATIVE_UINT16, H5T_NATIVE_INT32, H5T_NATIVE_UINT32,
                         H5T_NATIVE_INT64, H5T_NATIVE_UINT64};
  return types[number];
}

static bool read_rows(const rho_source *source, rho_range rows, rho_number number, void *values) {
  const hid_t file = rho_hdf5_open(source->path),
              dataset = H5Dopen2(file, source->dataset, H5P_DEFAULT), space = H5Dget_space(dataset);
  const hsize_t first[H5S_MAX_RANK] = {(hsize_t)rows.first},
                sizes[H5S_MAX_RANK] = {(hsize_t)(rows.end - rows.first), (hsize_t)source->width};
  const hid_t memory = H5Screate_simple(
      H5Sget_simple_extent_ndims(space) == 2 || source->width > 1 ? 2 : 1, sizes, NULL);
  const bool succeeded =
      H5Sselect_hyperslab(space, H5S_SELECT_SET, first, NULL, sizes, NULL) >= 0 &&
      H5Dread(dataset, native_type(number), memory, space, H5P_DEFAULT, values) >= 0;
  H5Sclose(memory);
  H5Sclose(space);
  rho_hdf5_close(file);
  return succeeded;
}

static bool fetch(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                  rho_number number, void *values) {
  bool succeeded;
  RHO_QUIETLY(succeeded = read_rows(source, rows, number, values))
  return succeeded ||
         RHO_BAD_FILE(
             snapshot,
             "Cannot read %s of %s: it is corrupt, or packed with a filter that HDF5 lacks.",
             source->dataset, rho_file_name(source->path));
}

/* HDF5 gives zeros for the parts of a virtual dataset whose files are missing. */
static void check_virtual_files(const char *path, hid_t creation, rho_hdf5_finding *finding) {
  size_t count = 0;
  H5Pget_virtual_count(creation, &count);
  for (size_t i = 0; i < count && !*finding->obstacle; i++) {
    char name[PATH_MAX] = "", beside[2 * PATH_MAX];
    H5Pget_virtual_filename(creation, i, name, sizeof name);
    snprintf(beside, sizeof beside, "%.*s%s", (int)(rho_file_name(path) - path), path, name);
    if (strcmp(name, ".") != 0 && access(name, F_OK) != 0 && access(beside, F_OK) != 0)
      snprintf(finding->obstacle, sizeof finding->obstacle,
               "it is made of other files, of which %.300s is missing", name);
  }
}

static void check_filters(hid_t creation, rho_hdf5_finding *finding) {
  char name[RHO_FILTER_NAME_SIZE];
  if (rho_lacks_hdf5_filter(creation, name))
    snprintf(finding->obstacle, sizeof finding->obstacle,
             "it is packed with the filter %s, which HDF5 lacks here. Set HDF5_PLUGIN_PATH to a "
             "folder with that plugin, such as the PLUGIN_PATH of the Python package hdf5plugin",
             name);
}

/* Plain numbers that lie in one piece are read directly, on all threads. */
static bool locate(rho_snapshot *snapshot, hid_t dataset, hid_t type, rho_source *source,
                   rho_hdf5_finding *finding) {
  const hid_t creation = H5Dget_create_plist(dataset),
              swapped = H5Tcopy(native_type(source->number));
  H5Tset_order(swapped, RHO_IS_BIG_ENDIAN ? H5T_ORDER_LE : H5T_ORDER_BE);
  source->is_swapped = H5Tequal(type, swapped) > 0;
  const H5D_layout_t layout = H5Pget_layout(creation);
  const haddr_t offset = layout == H5D_CONTIGUOUS && H5Pget_external_count(creation) == 0
                             ? H5Dget_offset(dataset)
                             : HADDR_UNDEF;
  if (layout == H5D_VIRTUAL)
    check_virtual_files(source->path, creation, finding);
  else if (source->count > 0)
    check_filters(creation, finding);
  H5Tclose(swapped);
  H5Pclose(creation);
  finding->is_unwritten =
      layout != H5D_VIRTUAL && source->count > 0 && H5Dget_storage_size(dataset) == 0;
  int64_t size;
  RHO_REQUIRE(rho_file_size(snapshot, source->path, &size));
  source->stride = source->width * (int64_t)H5Tget_size(type);
  if (offset != HADDR_UNDEF && !finding->is_unwritten &&
      (double)offset + (double)source->count * (double)source->stride > (double)size)
    return RHO_BAD_FILE(snapshot, "%s is cut short: it lacks the %" PRId64 " values of %s.",
                        rho_file_name(source->path), source->count, source->dataset);
  source->offset = (int64_t)offset;
  if (offset == HADDR_UNDEF || finding->is_unwritten ||
      !(source->is_swapped || H5Tequal(type, native_type(source->number)) > 0))
    source->fetch = fetch;
  return true;
}

bool rho_hdf5_describe(rho_snapshot *snapshot, hid_t file, rho_source *source,
                       rho_hdf5_finding *finding) {
  *finding = (rho_hdf5_finding){0};
  const hid_t dataset = H5Dopen2(file, source->dataset, H5P_DEFAULT), type = H5Dget_type(dataset),
              space = H5Dget_space(dataset);
  hsize_t sizes[H5S_MAX_RANK] = {0, 1};
  const int rank = H5Sget_simple_extent_dims(space, sizes, NULL);
  const H5T_class_t kind = H5Tget_class(type);
  const bool is_array = (rank == 1 || rank == 2) && sizes[0] < UINT64_C(1) << 48 &&
                        sizes[1] <= MOST_COMPONENTS && (kind == H5T_FLOAT || kind == H5T_INTEGER);
  source->count = (int64_t)sizes[0];
  source->width = source->components = is_array ? (int)sizes[1] : 0;
  const int64_t size = (int64_t)H5Tget_size(type);
  const bool is_usual =
      rho_number_of(kind == H5T_FLOAT, H5Tget_sign(type) != H5T_SGN_NONE, size, &source->number);
  if (!is_usual)
    source->number = size < 4 ? RHO_FLOAT32 : RHO_FLOAT64;
  const bool succeeded = source->width == 0 || locate(snapshot, dataset, type, source, finding);
  H5Sclose(space);
  H5Tclose(type);
  H5Dclose(dataset);
  return succeeded;
}
