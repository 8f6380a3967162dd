/* The HDF5 snapshots of Gadget-3 and 4, AREPO, SWIFT and GIZMO: a group for each type. */
#include "common/box_checks.h"
#include "common/files.h"
#include "common/format.h"
#include "common/text.h"
#include "formats/gadget_types.h"

#include <stdio.h>

/* The signature may follow a user's block of 512 bytes, or of that doubled. */
static bool has_signature(const rho_head *head) {
  for (int64_t offset = 0; offset < head->text.length; offset = rho_most(2 * offset, 512))
    if (rho_starts_with(rho_from(head->text, offset), "\x89HDF\r\n\x1a\n"))
      return true;
  return false;
}

#ifndef RHO_USE_HDF5
static bool matches(const rho_head *head) {
  return has_signature(head) && memmem(head->text.start, (size_t)head->text.length, "NumPart_", 8);
}

static bool open_hdf5(rho_snapshot *snapshot, const rho_head *head) {
  (void)head;
  return RHO_BAD_FILE(snapshot, "It is an HDF5 file, and Rho was built without RHO_USE_HDF5.");
}

const rho_format rho_hdf5_format = {"HDF5 snapshot", matches, open_hdf5, rho_read_in_box};
#else
#include "formats/hdf5_cells.h"
#include "formats/hdf5_dataset.h"
#include "formats/hdf5_run.h"
#include "formats/hdf5_units.h"

enum { NAME_SIZE = 256 };

/* One that does not open is claimed too, so that its fault is named. */
static bool is_snapshot(const char *path, rho_text head) {
  const hid_t file = rho_hdf5_open(path);
  if (file < 0)
    return memmem(head.start, (size_t)head.length, "Header", 6) ||
           memmem(head.start, (size_t)head.length, "PartType", 8);
  bool is = H5Aexists_by_name(file, "Header", "NumPart_ThisFile", H5P_DEFAULT) > 0;
  for (char group[] = "PartType0"; group[8] <= '6'; group[8]++)
    is |= H5Lexists(file, group, H5P_DEFAULT) > 0;
  rho_hdf5_close(file);
  return is;
}

static bool matches(const rho_head *head) {
  bool is = has_signature(head);
  if (is)
    RHO_QUIETLY(is = is_snapshot(head->path, head->text))
  return is;
}

typedef struct type_group {
  hid_t file;
  const char *path;
  char name[32];
  int number;
  int64_t first, count;
  const char *positions; /* the name of their dataset */
  double integer_span;   /* of positions that are integers, or 0 if that is unknown */
} type_group;

static bool has_dataset(const type_group *group, const char *name) {
  char path[2 * NAME_SIZE];
  snprintf(path, sizeof path, "%s/%s", group->name, name);
  return H5Lexists(group->file, path, H5P_DEFAULT) > 0;
}

/* Where a group has several names for one thing, the first counts. */
static const char *array_for(const type_group *group, const char *dataset) {
  static const char *const names[][4] = {
      {"Points", "Coordinates", "IntCoordinates"},
      {"Mass", "Masses", "Mass", "DynamicalMasses"},
      {"Velocity", "Velocities", "Velocity"},
      {"Id", "ParticleIDs"},
      {"SmoothingLength", "SmoothingLengths", "SmoothingLength", "KernelMaxRadius"}};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    int first = 1;
    for (int k = 1; k < 4 && names[i][k]; k++)
      if (strcmp(dataset, names[i][k]) == 0) {
        while (first < k && !has_dataset(group, names[i][first]))
          first++;
        return first == k ? names[i][0] : dataset;
      }
  }
  return dataset;
}

/* Gadget-4 spreads its integers over the box. In an open run, the file does not say over what. */
static bool scale_integers(rho_snapshot *snapshot, const type_group *group, rho_source *source) {
  source->scale = ldexp(group->integer_span, -8 * (int)rho_size_of(source->number));
  return (source->scale > 0 && (source->number == RHO_UINT32 || source->number == RHO_UINT64)) ||
         RHO_BAD_FILE(snapshot, "%s can be read only as unsigned integers in a periodic box.",
                      source->dataset);
}

static bool add_dataset(rho_snapshot *snapshot, type_group *group, const char *name,
                        bool *has_mass) {
  rho_source source = {.first = group->first,
                       .path = group->path,
                       .dataset = rho_own_printed(snapshot, "%s/%s", group->name, name)};
  const char *array = array_for(group, name);
  const bool is_position = strcmp(name, group->positions) == 0;
  rho_hdf5_finding finding;
  RHO_REQUIRE(source.dataset && rho_hdf5_describe(snapshot, group->file, &source, &finding));
  if (*finding.obstacle && (is_position || strcmp(array, "Mass") == 0))
    return RHO_BAD_FILE(snapshot, "%s cannot be read, since %s.", source.dataset, finding.obstacle);
  if (*finding.obstacle) {
    rho_note(snapshot, "%s is left out, since %s.", source.dataset, finding.obstacle);
    return true;
  }
  if (finding.is_unwritten && is_position)
    return RHO_BAD_FILE(snapshot, "%s is cut short: it lacks the %" PRId64 " values of %s.",
                        rho_file_name(source.path), source.count, source.dataset);
  if (finding.is_unwritten)
    rho_note(snapshot, "%s was never written, so it holds only its fill value.", source.dataset);
  if (is_position) {
    if (source.count > 0 && source.width != 3)
      return RHO_BAD_FILE(snapshot, "%s does not have three numbers for each particle.",
                          source.dataset);
    RHO_REQUIRE(strcmp(name, "IntCoordinates") != 0 || scale_integers(snapshot, group, &source));
    group->count = source.count;
  }
  if (group->count == 0)
    return true;
  if (source.width == 0 || source.count != group->count) {
    if (strcmp(array, "Mass") == 0)
      return RHO_BAD_FILE(snapshot,
                          "%s does not have a number for each of the %" PRId64 " particles.",
                          source.dataset, group->count);
    rho_note(snapshot,
             "%s is left out, since it is no array of numbers with a row for each particle.",
             source.dataset);
    return true;
  }
  *has_mass |= strcmp(array, "Mass") == 0;
  source.type = rho_gadget_type(snapshot, group->number);
  RHO_REQUIRE(source.type >= 0 && rho_add_source(snapshot, array, source));
  return source.first > 0 ||
         rho_declare_unit(snapshot, source.type, rho_array_named(snapshot, rho_text_of(array)),
                          rho_hdf5_unit(group->file, source.dataset, array));
}

static bool scan_group(rho_snapshot *snapshot, type_group *group, double table_mass) {
  bool has_mass = false;
  group->positions = has_dataset(group, "Coordinates") ? "Coordinates" : "IntCoordinates";
  if (!has_dataset(group, group->positions)) {
    H5G_info_t info;
    if (H5Gget_info_by_name(group->file, group->name, &info, H5P_DEFAULT) >= 0 && info.nlinks > 0)
      rho_note(snapshot, "%s is left out, since it has no Coordinates.", group->name);
    return true;
  }
  RHO_REQUIRE(add_dataset(snapshot, group, group->positions, &has_mass));
  char name[NAME_SIZE];
  for (hsize_t i = 0; H5Lget_name_by_idx(group->file, group->name, H5_INDEX_NAME, H5_ITER_INC, i,
                                         name, sizeof name, H5P_DEFAULT) > 0;
       i++)
    RHO_REQUIRE(strcmp(name, group->positions) == 0 ||
                add_dataset(snapshot, group, name, &has_mass));
  if (group->count == 0)
    return true;
  const rho_source mass = {rho_gadget_type(snapshot, group->number),
                           0,
                           group->first,
                           group->count,
                           0,
                           1,
                           1,
                           RHO_FLOAT64,
                           .constant = table_mass};
  RHO_REQUIRE(mass.type >= 0);
  snapshot->counts[mass.type] += group->count;
  return has_mass || table_mass == 0 || rho_add_source(snapshot, "Mass", mass);
}

typedef struct set_of_files {
  int64_t count, found[RHO_MOST_TYPES];
  double promised[RHO_MOST_TYPES]; /* by the files' own counts */
  uint64_t totals[RHO_MOST_TYPES];
  double time;
  rho_box_claim claim;
  rho_gadget_run run;
  rho_code_units units;
} set_of_files;

static bool scan_types(rho_snapshot *snapshot, hid_t file, const char *path, set_of_files *set) {
  double masses[RHO_MOST_TYPES] = {0}, counts[RHO_MOST_TYPES] = {0};
  rho_hdf5_numbers(file, "Header", "MassTable", masses, RHO_MOST_TYPES);
  rho_hdf5_numbers(file, "Header", "NumPart_ThisFile", counts, RHO_MOST_TYPES);
  double span = 0;
  if (RHO_IS_PERIODIC(snapshot->declared.periodic))
    rho_hdf5_numbers(file, "Header", "BoxSize", &span, 1);
  for (int type = 0; type < RHO_MOST_TYPES; type++) {
    type_group group = {file, path, .number = type, .first = set->found[type],
                        .integer_span = span};
    snprintf(group.name, sizeof group.name, "PartType%d", type);
    RHO_REQUIRE(H5Lexists(file, group.name, H5P_DEFAULT) <= 0 ||
                scan_group(snapshot, &group, masses[type]));
    set->found[type] += group.count;
    set->promised[type] += counts[type];
  }
  return true;
}

static bool read_header(rho_snapshot *snapshot, hid_t file, const char *path, set_of_files *set) {
  (void)path;
  double count = 1, is_virtual = 0, totals[RHO_MOST_TYPES] = {0};
  rho_hdf5_numbers(file, "Header", "NumFilesPerSnapshot", &count, 1);
  rho_hdf5_numbers(file, "Header", "Virtual", &is_virtual, 1);
  rho_hdf5_numbers(file, "Header", "NumPart_Total", totals, RHO_MOST_TYPES);
  rho_hdf5_numbers(file, "Header", "Time", &set->time, 1);
  set->count = count > 1 && count < INT32_MAX && is_virtual == 0 ? (int64_t)count : 1;
  for (int type = 0; type < RHO_MOST_TYPES; type++) /* A low word may have been written signed. */
    set->totals[type] =
        fabs(totals[type]) < 0x1p62
            ? (uint64_t)(totals[type] < 0 ? fmax(totals[type] + 0x1p32, 0) : totals[type])
            : 0;
  set->claim = rho_declare_hdf5_run(snapshot, file);
  set->run = rho_hdf5_run(file);
  set->units = rho_declare_hdf5_units(snapshot, file);
  return true;
}

static bool with_file(rho_snapshot *snapshot, const char *path,
                      bool (*use)(rho_snapshot *, hid_t, const char *, set_of_files *),
                      set_of_files *set) {
  int64_t size;
  RHO_REQUIRE(rho_file_size(snapshot, path, &size));
  const hid_t file = rho_hdf5_open(path);
  if (file < 0)
    return RHO_BAD_FILE(
        snapshot,
        "HDF5 cannot open %s: it is corrupt, still being written, or cut short at byte %" PRId64
        ".",
        rho_file_name(path), size);
  const bool succeeded = use(snapshot, file, path, set);
  rho_hdf5_close(file);
  return succeeded;
}

static bool scan_set(rho_snapshot *snapshot, set_of_files *set) {
  const char **paths;
  RHO_REQUIRE(with_file(snapshot, snapshot->path, read_header, set) &&
              rho_gadget_files(snapshot, &set->count, &paths));
  for (int64_t i = 0; i < set->count; i++)
    RHO_REQUIRE(with_file(snapshot, paths[i], scan_types, set));
  return true;
}

static bool open_hdf5(rho_snapshot *snapshot, const rho_head *head) {
  (void)head;
  set_of_files set = {.time = NAN};
  bool succeeded;
  RHO_QUIETLY(succeeded = scan_set(snapshot, &set))
  RHO_REQUIRE(succeeded);
  for (int type = 0; type < RHO_MOST_TYPES; type++)
    if (set.promised[type] > (double)set.found[type] && set.promised[type] < 0x1p62)
      set.totals[type] = (uint64_t)set.promised[type];
  rho_check_gadget_totals(snapshot, set.totals, set.found);
  RHO_APPEND(snapshot, snapshot->times, set.time);
  return rho_check_sources(snapshot) && rho_settle_units(snapshot, &set.units) &&
         rho_declare_gadget_species(snapshot, set.run) && rho_check_box(snapshot, set.claim);
}

const rho_format rho_hdf5_format = {"HDF5 snapshot", matches, open_hdf5, rho_read_in_box,
                                    .list_patches = rho_list_swift_cells};
#endif
