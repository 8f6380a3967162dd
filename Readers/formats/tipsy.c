/* Tipsy, standard (big-endian) or native: a header, and records of gas, dark matter and stars. */
#include "common/binary.h"
#include "common/files.h"
#include "common/format.h"
#include "formats/tipsy_parameters.h"
#include "units/declared.h"

enum { TYPES = 3, SHORT_HEADER = 28, PADDED_HEADER = 32, SAMPLED = 256 };

/* The floats that follow a record's mass, position and velocity. The gas's third is called hsmooth
 * in Tipsy's manual, but Gasoline and ChaNGa write the softening there, so it is not declared. */
static const struct {
  const char *name, *floats[6];
  uint8_t species;
} RECORDS[TYPES] = {{"Gas", {"rho", "temp", "eps", "metals", "phi"}, RHO_GAS},
                    {"DarkMatter", {"eps", "phi"}, RHO_DARK_MATTER},
                    {"Stars", {"metals", "tform", "eps", "phi"}, RHO_STARS}};

typedef struct layout {
  bool is_swapped;
  int64_t counts[TYPES], header_size, position_size, velocity_size;
} layout;

static int64_t record_size(const layout *file, int type) {
  int64_t size = 4 + 3 * (file->position_size + file->velocity_size);
  for (const char *const *name = RECORDS[type].floats; *name; name++)
    size += 4;
  return size;
}

static int64_t size_needed(const layout *file) {
  int64_t size = file->header_size;
  for (int type = 0; type < TYPES; type++)
    size += file->counts[type] * record_size(file, type);
  return size;
}

/* The header has no signature, but its dimension and its sum of counts tell its byte order. */
static bool read_counts(const rho_head *head, layout *file) {
  for (int swapped = 0; swapped < 2 && head->text.length >= SHORT_HEADER; swapped++) {
    uint64_t words[5];
    for (int i = 0; i < 5; i++)
      words[i] = rho_unsigned_at(head->text.start + 8 + 4 * i, 4, swapped);
    *file = (layout){swapped, {(int64_t)words[2], (int64_t)words[3], (int64_t)words[4]}};
    if (words[1] == 3 && (uint32_t)(words[2] + words[3] + words[4]) == words[0] &&
        words[2] + words[3] + words[4] > 0)
      return true;
  }
  return false;
}

static bool matches(const rho_head *head) {
  return read_counts(head, &(layout){0});
}

/* Only the file's size tells whether the header is padded, and whether there are doubles. PKDGRAV
 * keeps bits 32 to 39 of the counts in the padding. */
static bool fit_size(const rho_head *head, layout *file) {
  const layout given = *file;
  const uint64_t padding =
      head->text.length >= PADDED_HEADER
          ? rho_unsigned_at(head->text.start + SHORT_HEADER, 4, file->is_swapped)
          : 0;
  for (int variant = 0; variant < 9; variant++) {
    const int header = variant / 3, doubles = variant % 3;
    *file = given;
    file->header_size = header == 1 ? SHORT_HEADER : PADDED_HEADER;
    file->position_size = doubles > 0 ? 8 : 4;
    file->velocity_size = doubles > 1 ? 8 : 4;
    for (int type = 0; type < TYPES && header == 2; type++)
      file->counts[type] += (int64_t)((padding >> (8 * (type + 1))) & 0xff) << 32;
    if (size_needed(file) == head->file_size)
      return true;
  }
  *file = given;
  file->header_size = PADDED_HEADER;
  file->position_size = file->velocity_size = 4;
  return false;
}

static bool add_type(rho_snapshot *snapshot, const layout *file, int type, int64_t offset) {
  rho_source source = {rho_type_named(snapshot, RECORDS[type].name),
                       .count = file->counts[type],
                       .path = snapshot->path,
                       .offset = offset,
                       .stride = record_size(file, type),
                       .is_swapped = file->is_swapped};
  RHO_REQUIRE(source.type >= 0);
  snapshot->counts[source.type] = source.count;
  snapshot->species[source.type] = RECORDS[type].species;
  const char *const first[] = {"Mass", "Points", "Velocity"};
  for (int i = 0; i < 3 || RECORDS[type].floats[i - 3]; i++) {
    const int64_t size = i == 1 ? file->position_size : i == 2 ? file->velocity_size : 4;
    source.width = source.components = i == 1 || i == 2 ? 3 : 1;
    source.number = size == 8 ? RHO_FLOAT64 : RHO_FLOAT32;
    RHO_REQUIRE(rho_add_source(snapshot, i < 3 ? first[i] : RECORDS[type].floats[i - 3], source));
    source.offset += source.width * size;
  }
  return true;
}

/* Of the first records' positions and velocities. Floats that are halves of doubles are so. */
static bool count_absurd(rho_snapshot *snapshot, const layout *file, int *absurd) {
  int type = 0;
  while (file->counts[type] == 0)
    type++;
  const int64_t count = rho_least(SAMPLED, file->counts[type]);
  rho_source source = {.width = 3,
                       .components = 3,
                       .path = snapshot->path,
                       .offset = file->header_size + 4,
                       .stride = record_size(file, type),
                       .is_swapped = file->is_swapped};
  for (int i = 0; i < 2; i++) {
    const int64_t size = i == 0 ? file->position_size : file->velocity_size;
    double values[3 * SAMPLED];
    rho_set_number(true, true, size, &source);
    RHO_REQUIRE(rho_read_reals(snapshot, &source, (rho_range){0, count}, values));
    for (int64_t k = 0; k < 3 * count; k++)
      *absurd += values[k] != 0 && !(fabs(values[k]) > 1e-25 && fabs(values[k]) < 1e25);
    source.offset += 3 * size;
  }
  return true;
}

/* Double positions and double velocities make files of one size. The values tell which it is, since
 * parameters may have been changed after the file was written, and else the parameters do. */
static bool place_doubles(rho_snapshot *snapshot, rho_text parameters, layout *file) {
  if (file->position_size == file->velocity_size)
    return true;
  layout other = *file;
  other.position_size = 4;
  other.velocity_size = 8;
  double has_positions = 0, has_velocities = 0;
  rho_tipsy_parameter(snapshot, parameters, "bDoublePos", &has_positions);
  rho_tipsy_parameter(snapshot, parameters, "bDoubleVel", &has_velocities);
  const bool is_declared = has_velocities != 0 && has_positions == 0;
  int absurd = 0, other_absurd = 0;
  RHO_REQUIRE(count_absurd(snapshot, file, &absurd) &&
              count_absurd(snapshot, &other, &other_absurd));
  const bool is_other = absurd == other_absurd ? is_declared : other_absurd < absurd;
  if (is_other != is_declared)
    rho_note(snapshot,
             "By its values, only its %s are taken as doubles, though no parameters say so.",
             is_other ? "velocities" : "positions");
  *file = is_other ? other : *file;
  return true;
}

/* It is centred on the origin. */
static void declare_box(rho_snapshot *snapshot, rho_text parameters) {
  double is_periodic = 0, period = 1;
  rho_tipsy_parameter(snapshot, parameters, "bPeriodic", &is_periodic);
  rho_tipsy_parameter(snapshot, parameters, "dPeriod", &period);
  snapshot->declared.has_box = is_periodic != 0;
  for (int axis = 0; axis < 3 && is_periodic != 0; axis++) {
    double side = period;
    rho_tipsy_parameter(snapshot, parameters,
                        (const char *[]){"dxPeriod", "dyPeriod", "dzPeriod"}[axis], &side);
    /* An axis is opened by a period of 0, or of about the largest float. */
    const bool repeats = snapshot->declared.periodic.axes[axis] = side > 0 && side < 1e30;
    snapshot->declared.periodic.box[2 * axis] = repeats ? -side / 2 : 0;
    snapshot->declared.periodic.box[2 * axis + 1] = repeats ? side / 2 : 0;
  }
}

/* The constant of gravity is 1, and a comoving run's time is its scale factor. */
static rho_code_units declare_units(rho_snapshot *snapshot, rho_text parameters, double time) {
  static const double GRAVITY = 6.6743e-8;
  double kpc = 0, suns = 0, is_comoving = 0, hubble = NAN, *header = snapshot->header;
  rho_tipsy_parameter(snapshot, parameters, "dKpcUnit", &kpc);
  rho_tipsy_parameter(snapshot, parameters, "dMsolUnit", &suns);
  rho_tipsy_parameter(snapshot, parameters, "bComove", &is_comoving);
  if (parameters.length > 0)
    rho_declare_redshift(snapshot, is_comoving != 0 ? 1 / time - 1 : 0);
  if (is_comoving != 0) {
    rho_tipsy_parameter(snapshot, parameters, "dHubble0", &hubble);
    rho_tipsy_parameter(snapshot, parameters, "dOmega0", &header[RHO_OMEGA_MATTER]);
    rho_tipsy_parameter(snapshot, parameters, "dLambda", &header[RHO_OMEGA_LAMBDA]);
  }
  snapshot->missing_units = kpc > 0 ? "no .param file beside it gives dMsolUnit"
                                    : "no .param file beside it gives dKpcUnit";
  if (!(kpc > 0 && suns > 0))
    return (rho_code_units){0};
  const double length = kpc * RHO_KPC, mass = suns * RHO_SOLAR_MASS,
               velocity = sqrt(GRAVITY * mass / length);
  header[RHO_HUBBLE_PARAMETER] = hubble * velocity / RHO_KM / (kpc / 1000) / 100;
  return (rho_code_units){length, mass, velocity, .velocity_a = 1};
}

static bool open_tipsy(rho_snapshot *snapshot, const rho_head *head) {
  layout file;
  if (!read_counts(head, &file))
    return RHO_BAD_FILE(snapshot, "It does not start with a Tipsy header.");
  if (!fit_size(head, &file))
    return RHO_BAD_FILE(snapshot,
                        "It is cut short or corrupt: the counts in its Tipsy header need %" PRId64
                        " bytes, and it has %" PRId64 ".",
                        size_needed(&file), head->file_size);
  rho_text parameters;
  RHO_REQUIRE(rho_find_tipsy_parameters(snapshot, &parameters) &&
              place_doubles(snapshot, parameters, &file));
  declare_box(snapshot, parameters);
  int64_t offset = file.header_size;
  for (int type = 0; type < TYPES; type++) {
    RHO_REQUIRE(file.counts[type] == 0 || add_type(snapshot, &file, type, offset));
    offset += file.counts[type] * record_size(&file, type);
  }
  RHO_APPEND(snapshot, snapshot->times, rho_double_at(head->text.start, file.is_swapped));
  const rho_code_units units = declare_units(snapshot, parameters, snapshot->times.items[0]);
  return rho_check_sources(snapshot) && rho_settle_units(snapshot, &units);
}

const rho_format rho_tipsy_format = {"Tipsy", matches, open_tipsy, rho_read_sources};
