#include "common/names.h"

#include "../../Kernels/settings/mass_names.h"

#include <stdio.h>

/* Leaves out all from the first opening bracket to the last closing one of its kind. */
static void plain_letters(rho_text name, char key[RHO_KEY_SIZE]) {
  int length = 0;
  for (int64_t i = 0; i < name.length && length < RHO_KEY_SIZE - 1; i++) {
    const unsigned char letter = (unsigned char)name.start[i], small = letter | 0x20;
    const char *closing =
        letter == '(' || letter == '['
            ? memrchr(name.start + i, letter == '(' ? ')' : ']', (size_t)(name.length - i))
            : NULL;
    if (closing)
      i = closing - name.start;
    else if (small >= 'a' && small <= 'z')
      key[length++] = (char)small;
    else if (letter >= 0x80 || rho_is_digit((char)letter))
      key[length++] = (char)letter;
  }
  key[length] = '\0';
}

/* The axis of a name like "posx", "xpos" or "pos0", or -1. */
static int axis_of(rho_text key, const char *stems) {
  for (int axis = 0; axis < 3 && key.length > 1; axis++) {
    const char last = key.start[key.length - 1];
    if ((last == 'x' + axis || last == '0' + axis) &&
        rho_is_one_of(rho_slice(key, 0, key.length - 1), stems))
      return axis;
    if (key.start[0] == 'x' + axis && rho_is_one_of(rho_from(key, 1), stems))
      return axis;
  }
  return -1;
}

void rho_key_of(rho_text name, char key[RHO_KEY_SIZE]) {
  static const char positions[] = "pos position positions points coord coords coordinates",
                    velocities[] = "v vel velo velocity velocities";
  static const char *const aliases[][2] = {{"id", "ids particleid particleids"},
                                           {"smoothinglength", "smoothinglengths hsml"},
                                           {"pos", positions},
                                           {"vel", velocities + 2}};
  plain_letters(name, key);
  if (rho_mass_name_of(name.start, name.length) >= RHO_NAME_M) {
    snprintf(key, RHO_KEY_SIZE, "%s", *key == 'p' ? "particlemass" : "mass");
    return;
  }
  const rho_text plain = rho_text_of(key);
  const int along = axis_of(plain, positions), moving = axis_of(plain, velocities);
  if (along >= 0 || moving >= 0) {
    snprintf(key, RHO_KEY_SIZE, "%s%c", along >= 0 ? "" : "v", 'x' + (along >= 0 ? along : moving));
    return;
  }
  for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
    if (rho_is_one_of(plain, aliases[i][1])) {
      snprintf(key, RHO_KEY_SIZE, "%s", aliases[i][0]);
      return;
    }
}

int rho_find_field(const rho_named_field *fields, int count, const char *key, int width,
                   int *first) {
  int found = 0;
  for (int i = count - 1; i >= 0; i--) {
    char own[RHO_KEY_SIZE];
    rho_key_of(fields[i].name, own);
    if (fields[i].width == width && strcmp(own, key) == 0) {
      *first = i;
      found++;
    }
  }
  return found;
}

void rho_list_names(const rho_named_field *fields, int count, char list[RHO_MESSAGE_SIZE / 2]) {
  list[0] = '\0';
  for (int i = 0, used = 0; i < count && used < RHO_MESSAGE_SIZE / 2; i++)
    used += snprintf(list + used, (size_t)(RHO_MESSAGE_SIZE / 2 - used), "%s%.*s", i ? ", " : "",
                     RHO_QUOTED(fields[i].name));
}

static bool refuse_columns(rho_snapshot *snapshot, const rho_named_field *fields, int count,
                           const char *name) {
  char list[RHO_MESSAGE_SIZE / 2];
  rho_list_names(fields, count, list);
  return RHO_BAD_FILE(snapshot, "There must be one column named '%s', but the columns are %s.",
                      name, list);
}

bool rho_require_field(rho_snapshot *snapshot, const rho_named_field *fields, int count,
                       const char *name, int *field) {
  char key[RHO_KEY_SIZE];
  rho_key_of(rho_text_of(name), key);
  if (rho_find_field(fields, count, key, 1, field) == 1)
    return true;
  /* Several names of masses have one key, and then the very name decides. */
  int exact = 0;
  for (int i = 0; i < count && strcmp(key, "mass") == 0; i++)
    if (fields[i].width == 1 && fields[i].name.length == (int64_t)strlen(name) &&
        rho_starts_with(fields[i].name, name)) {
      *field = i;
      exact++;
    }
  return exact == 1 || refuse_columns(snapshot, fields, count, name);
}

static bool assign(rho_snapshot *snapshot, rho_named_field *field, const char *array, int component,
                   int components) {
  field->array = rho_array_named(snapshot, rho_text_of(array));
  field->component = component;
  field->components = components;
  return field->array >= 0;
}

static bool assign_positions(rho_snapshot *snapshot, rho_named_field *fields, int count,
                             const int *given) {
  int field;
  if (!given && rho_find_field(fields, count, "pos", 3, &field) > 0)
    return assign(snapshot, &fields[field], "Points", 0, 3);
  for (int axis = 0; axis < 3; axis++) {
    if (given)
      field = given[axis];
    else
      RHO_REQUIRE(
          rho_require_field(snapshot, fields, count, (char[]){(char)('x' + axis), 0}, &field));
    RHO_REQUIRE(field < 0 || assign(snapshot, &fields[field], "Points", axis, 3));
  }
  return true;
}

/* Takes the most telling name. A bare M that is mostly negative is a magnitude. */
static bool assign_masses(rho_snapshot *snapshot, rho_named_field *fields, int count) {
  rho_named_field *best = NULL, *rival = NULL, *logarithm = NULL;
  rho_mass_name best_kind = RHO_LOGARITHMIC_NAME;
  bool is_tied = false;
  for (int i = 0; i < count; i++) {
    rho_named_field *field = &fields[i];
    rho_mass_name kind = rho_mass_name_of(field->name.start, field->name.length);
    kind = kind == RHO_NAME_M && field->is_mostly_negative ? RHO_LOGARITHMIC_NAME : kind;
    if (field->width != 1 || kind == RHO_NO_MASS_NAME)
      continue;
    if (kind == RHO_LOGARITHMIC_NAME) {
      logarithm = field;
    } else if (kind > best_kind) {
      rival = best;
      best = field;
      best_kind = kind;
      is_tied = false;
    } else {
      rival = field;
      is_tied |= kind == best_kind;
    }
  }
  if (is_tied)
    return refuse_columns(snapshot, fields, count, "mass");
  if (rival)
    rho_note(snapshot, "Its column '%.*s' is taken as the Mass, and not '%.*s'.",
             RHO_QUOTED(best->name), RHO_QUOTED(rival->name));
  if (!best && logarithm)
    rho_note(snapshot,
             "Its column '%.*s' seems to hold magnitudes or logarithms, so it is not taken as the "
             "Mass. Compute the masses from it, and give those as MassArray.",
             RHO_QUOTED(logarithm->name));
  return !best || assign(snapshot, best, "Mass", 0, 1);
}

static bool assign_usual_arrays(rho_snapshot *snapshot, rho_named_field *fields, int count) {
  static const struct {
    const char *key, *array;
    int width;
  } usual[] = {{"vel", "Velocity", 3}, {"id", "Id", 1}, {"smoothinglength", "SmoothingLength", 1}};
  int field, parts[3];
  RHO_REQUIRE(assign_masses(snapshot, fields, count));
  bool has_parts = true;
  for (int axis = 0; axis < 3; axis++)
    has_parts &=
        rho_find_field(fields, count, (char[]){'v', (char)('x' + axis), 0}, 1, &parts[axis]) == 1;
  for (int axis = 0; axis < 3 && has_parts; axis++)
    RHO_REQUIRE(assign(snapshot, &fields[parts[axis]], "Velocity", axis, 3));
  for (size_t i = has_parts; i < sizeof usual / sizeof *usual; i++)
    if (rho_find_field(fields, count, usual[i].key, usual[i].width, &field) == 1)
      RHO_REQUIRE(assign(snapshot, &fields[field], usual[i].array, 0, usual[i].width));
  return true;
}

static bool is_taken(const rho_named_field *fields, int count, int array) {
  for (int i = 0; i < count; i++)
    if (fields[i].array == array)
      return true;
  return array == RHO_POSITIONS;
}

bool rho_assign_arrays(rho_snapshot *snapshot, rho_named_field *fields, int count,
                       const int *position) {
  if (count > RHO_MOST_ARRAYS)
    return RHO_BAD_FILE(snapshot, "It has more than %d columns.", RHO_MOST_ARRAYS);
  for (int i = 0; i < count; i++)
    fields[i].array = -1;
  RHO_REQUIRE(assign_usual_arrays(snapshot, fields, count) &&
              assign_positions(snapshot, fields, count, position));
  for (int i = 0; i < count; i++) {
    if (fields[i].array >= 0)
      continue;
    /* A name that is missing or comes again gives way to one with the field's number. */
    int array =
        fields[i].name.length > 0 ? rho_array_named(snapshot, fields[i].name) : RHO_POSITIONS;
    for (int number = i + 1; array >= 0 && is_taken(fields, count, array); number += count) {
      char name[128];
      snprintf(name, sizeof name, "%.*s%s%d", RHO_QUOTED(fields[i].name),
               fields[i].name.length ? " " : "Column ", number);
      array = rho_array_named(snapshot, rho_text_of(name));
    }
    RHO_REQUIRE(array >= 0);
    fields[i].array = array;
    fields[i].component = 0;
    fields[i].components = fields[i].width;
  }
  return true;
}
