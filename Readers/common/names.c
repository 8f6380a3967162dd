#include "common/names.h"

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
  static const char *const aliases[][2] = {{"mass", "m masses"},
                                           {"particlemass", "particlemasses"},
                                           {"id", "ids particleid particleids"},
                                           {"smoothinglength", "smoothinglengths hsml"},
                                           {"pos", positions},
                                           {"vel", velocities + 2}};
  plain_letters(name, key);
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

bool rho_require_field(rho_snapshot *snapshot, const rho_named_field *fields, int count,
                       const char *name, int *field) {
  char key[RHO_KEY_SIZE], list[RHO_MESSAGE_SIZE / 2];
  rho_key_of(rho_text_of(name), key);
  if (rho_find_field(fields, count, key, 1, field) == 1)
    return true;
  rho_list_names(fields, count, list);
  return RHO_BAD_FILE(snapshot, "There must be one column named '%s', but the columns are %s.",
                      name, list);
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

static bool assign_usual_arrays(rho_snapshot *snapshot, rho_named_field *fields, int count) {
  static const struct {
    const char *key, *array;
    int width;
  } usual[] = {{"vel", "Velocity", 3}, {"id", "Id", 1}, {"smoothinglength", "SmoothingLength", 1}};
  int field, parts[3];
  const char *mass = rho_find_field(fields, count, "mass", 1, &field) ? "mass" : "particlemass";
  if (rho_find_field(fields, count, mass, 1, &field))
    RHO_REQUIRE(rho_require_field(snapshot, fields, count, mass, &field) &&
                assign(snapshot, &fields[field], "Mass", 0, 1));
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
