#include "formats/hdf5_run.h"

#include "common/text.h"
#include "formats/gadget_types.h"

#include <stdio.h>

enum { TEXT_SIZE = 256, MOST_NUMBERS = 256 };
/* SWIFT's default, the cubic spline, reaches this many smoothing lengths. */
static const double SWIFT_FACTOR = 1.825742;

static bool has_group(hid_t file, const char *group) {
  return H5Lexists(file, group, H5P_DEFAULT) > 0;
}

static bool has(hid_t file, const char *group, const char *name) {
  return has_group(file, group) && H5Aexists_by_name(file, group, name, H5P_DEFAULT) > 0;
}

static void read_text(hid_t attribute, hid_t type, char text[TEXT_SIZE]) {
  char *variable = NULL;
  if (H5Tis_variable_str(type) <= 0) {
    const hid_t fixed = H5Tcopy(type);
    H5Tset_size(fixed, TEXT_SIZE - 1);
    H5Tset_strpad(fixed, H5T_STR_NULLPAD);
    H5Aread(attribute, fixed, text);
    H5Tclose(fixed);
  } else if (H5Aread(attribute, type, &variable) >= 0 && variable) {
    snprintf(text, TEXT_SIZE, "%s", variable);
    H5free_memory(variable);
  }
}

/* Leaves `text` empty unless it is one. Returns the count of its numbers. */
static int read_attribute(hid_t file, const char *group, const char *name,
                          double numbers[MOST_NUMBERS], char text[TEXT_SIZE]) {
  memset(text, 0, TEXT_SIZE);
  if (!has(file, group, name))
    return 0;
  const hid_t attribute = H5Aopen_by_name(file, group, name, H5P_DEFAULT, H5P_DEFAULT),
              type = H5Aget_type(attribute), space = H5Aget_space(attribute);
  hssize_t count = H5Sget_simple_extent_npoints(space);
  if (H5Tget_class(type) == H5T_STRING && count == 1) {
    read_text(attribute, type, text);
    count = rho_parse_reals(rho_text_of(text), numbers, MOST_NUMBERS);
  } else if (count > MOST_NUMBERS || H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers) < 0) {
    count = 0;
  }
  H5Sclose(space);
  H5Tclose(type);
  H5Aclose(attribute);
  return (int)rho_most(count, 0);
}

int rho_hdf5_numbers(hid_t file, const char *group, const char *name, double *values, int most) {
  double numbers[MOST_NUMBERS];
  char text[TEXT_SIZE];
  const int count = read_attribute(file, group, name, numbers, text);
  memcpy(values, numbers, (size_t)rho_least(count, most) * sizeof *values);
  return count;
}

/* An extract may have lost its groups, but has kept the plural names of its arrays. */
bool rho_is_swift(hid_t file) {
  return H5Lexists(file, "PartType0/SmoothingLengths", H5P_DEFAULT) > 0 ||
         H5Lexists(file, "PartType4/SmoothingLengths", H5P_DEFAULT) > 0 ||
         has_group(file, "HydroScheme") || has(file, "Units", "Unit length in cgs (U_L)");
}

/* As the archive of Illustris and IllustrisTNG marks them. */
static bool is_cutout(hid_t file) {
  return has(file, "Header", "CutoutID") || has(file, "Header", "CutoutType");
}

double rho_hdf5_cosmological_flag(hid_t file) {
  static const char *const flags[][2] = {{"Cosmology", "Cosmological run"},
                                         {"Parameters", "ComovingIntegrationOn"},
                                         {"Header", "ComovingIntegrationOn"}};
  double flag = NAN;
  for (size_t i = 0; i < sizeof flags / sizeof *flags && isnan(flag); i++)
    rho_hdf5_numbers(file, flags[i][0], flags[i][1], &flag, 1);
  return flag;
}

rho_gadget_run rho_hdf5_run(hid_t file) {
  const double flag = rho_hdf5_cosmological_flag(file);
  double time = NAN, redshift = NAN, omega = NAN;
  rho_hdf5_numbers(file, "Header", "Time", &time, 1);
  rho_hdf5_numbers(file, "Header", "Redshift", &redshift, 1);
  rho_hdf5_numbers(file, "Header", "Omega0", &omega, 1);
  return (rho_gadget_run){isnan(flag) ? rho_seems_cosmological(time, redshift, omega) : flag != 0,
                          rho_is_swift(file)};
}

/* Rho's Wendland C2 is nearer than its cubic spline to every kernel of higher order. */
static void declare_kernel(rho_snapshot *snapshot, hid_t file) {
  rho_declarations *declared = &snapshot->declared;
  double numbers[MOST_NUMBERS], gizmo_kernel = 3;
  char name[TEXT_SIZE];
  read_attribute(file, "HydroScheme", "Kernel function", numbers, name);
  rho_hdf5_numbers(file, "Header", "Kernel_Function_ID", &gizmo_kernel, 1);
  const bool is_higher = (*name && !strstr(name, "Cubic")) || gizmo_kernel > 3 ||
                         has(file, "Config", "WENDLAND_C2_KERNEL") ||
                         has(file, "Config", "WENDLAND_C4_KERNEL") ||
                         has(file, "Config", "WENDLAND_C6_KERNEL");
  declared->kernel = is_higher ? RHO_WENDLAND_C2 : RHO_CUBIC_SPLINE;
  double factor = 0;
  rho_hdf5_numbers(file, "HydroScheme", "Kernel gamma", &factor, 1);
  if (factor == 0 && rho_is_swift(file))
    rho_note(snapshot,
             "It looks like SWIFT's but does not give its kernel's radius, so that is taken as %g "
             "smoothing lengths, SWIFT's default. SmoothingLengthFactor sets another.",
             SWIFT_FACTOR);
  declared->smoothing_length_factor = factor > 0 && isfinite(factor) ? factor
                                      : rho_is_swift(file)           ? SWIFT_FACTOR
                                                                     : 1;
}

/* AREPO stretches its box by factors, and Gadget-4 shrinks it by powers of two. */
static void declare_box(rho_snapshot *snapshot, hid_t file) {
  double sides[3] = {0}, dimension = 3, open_axis = -1;
  if (rho_hdf5_numbers(file, "Header", "BoxSize", sides, 3) < 3)
    sides[1] = sides[2] = sides[0];
  rho_hdf5_numbers(file, "Header", "Dimension", &dimension, 1);
  rho_hdf5_numbers(file, "Config", "GRAVITY_TALLBOX", &open_axis, 1);
  bool is_open[3];
  for (int axis = 0; axis < 3; axis++) {
    char name[32];
    double factor = 1, bits = 0;
    snprintf(name, sizeof name, "LONG_%c", 'X' + axis);
    rho_hdf5_numbers(file, "Config", name, &factor, 1);
    snprintf(name, sizeof name, "LONG_%c_BITS", 'X' + axis);
    rho_hdf5_numbers(file, "Config", name, &bits, 1);
    sides[axis] *= factor / exp2(bits);
    snprintf(name, sizeof name, "REFLECTIVE_%c", 'X' + axis);
    is_open[axis] = axis >= dimension || axis == open_axis || has(file, "Config", name) ||
                    (axis == 2 && has(file, "Config", "TWODIMS"));
  }
  rho_declare_gadget_box(snapshot, sides);
  for (int axis = 0; axis < 3; axis++)
    snapshot->declared.periodic.axes[axis] &= !is_open[axis];
}

rho_box_claim rho_declare_hdf5_run(rho_snapshot *snapshot, hid_t file) {
  static const char *const flags[][2] = {{"Parameters", "PeriodicBoundariesOn"},
                                         {"RuntimePars", "PeriodicBoundariesOn"},
                                         {"Parameters", "InitialConditions:periodic"},
                                         {"Policy", "periodic"}};
  declare_kernel(snapshot, file);
  declare_box(snapshot, file);
  double is_periodic = NAN;
  for (size_t i = 0; i < sizeof flags / sizeof *flags && isnan(is_periodic); i++)
    rho_hdf5_numbers(file, flags[i][0], flags[i][1], &is_periodic, 1);
  /* Gadget-4 has a switch in its Config instead, and is known by one of its parameters. */
  if (isnan(is_periodic) &&
      (has(file, "Config", "PERIODIC") || has(file, "Parameters", "GravityConstantInternal")) &&
      has_group(file, "Config"))
    is_periodic = has(file, "Config", "PERIODIC");
  /* That switch of AREPO opens the box for gravity only, and its mesh of gas still repeats. */
  const bool has_open_gravity = has(file, "Config", "GRAVITY_NOT_PERIODIC");
  if (has_open_gravity)
    is_periodic = has(file, "Config", "VORONOI") && has_group(file, "PartType0") ? NAN : 0;
  if (is_periodic == 0)
    memset(snapshot->declared.periodic.axes, 0, sizeof snapshot->declared.periodic.axes);
  return (rho_box_claim){!isnan(is_periodic), is_cutout(file), has_open_gravity};
}
