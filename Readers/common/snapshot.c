#include "common/snapshot.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct rho_allocation {
  struct rho_allocation *earlier;
  max_align_t data[];
} rho_allocation;

/* A file's text may be anything, and ends up on terminals and in XML. */
static void make_printable(char *text) {
  for (unsigned char *at = (unsigned char *)text; *at;) {
    const int length = *at < 0x80   ? 1
                       : *at < 0xc2 ? 0
                       : *at < 0xe0 ? 2
                       : *at < 0xf0 ? 3
                       : *at < 0xf5 ? 4
                                    : 0;
    int valid = 1;
    while (valid < length && (at[valid] & 0xc0) == 0x80)
      valid++;
    const bool is_control = *at < ' ' || *at == 0x7f || (*at == 0xc2 && at[1] < 0xa0);
    const bool is_no_character = (*at == 0xe0 && at[1] < 0xa0) || (*at == 0xed && at[1] > 0x9f) ||
                                 (*at == 0xf0 && at[1] < 0x90) || (*at == 0xf4 && at[1] > 0x8f);
    if (valid == length && !is_control && !is_no_character)
      at += length;
    else
      *at++ = '?';
  }
}

bool rho_fail(rho_snapshot *snapshot, rho_status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
#pragma omp critical(rho_reader_messages)
  if (snapshot->status == RHO_OK) {
    vsnprintf(snapshot->error, sizeof snapshot->error, format, arguments);
    make_printable(snapshot->error);
    __atomic_store_n(&snapshot->status, status, __ATOMIC_RELAXED);
  }
  va_end(arguments);
  return false;
}

void rho_note(rho_snapshot *snapshot, const char *format, ...) {
  char line[RHO_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  make_printable(line);
  const size_t used = strlen(snapshot->warnings);
  if (!strstr(snapshot->warnings, line) && used + sizeof line < sizeof snapshot->warnings)
    snprintf(snapshot->warnings + used, sizeof snapshot->warnings - used, "%s%s", used ? "\n" : "",
             line);
}

void *rho_own(rho_snapshot *snapshot, int64_t count, size_t size) {
  const bool is_sane = count >= 0 && (double)count * (double)size < 0x1p50;
  rho_allocation *made = is_sane ? calloc(1, sizeof *made + (size_t)count * size) : NULL;
  if (!made) {
    rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
    return NULL;
  }
  made->earlier = snapshot->allocations;
  snapshot->allocations = made;
  return made->data;
}

void rho_free_since(rho_snapshot *snapshot, const rho_allocation *mark) {
  while (snapshot->allocations != mark) {
    rho_allocation *last = snapshot->allocations;
    snapshot->allocations = last->earlier;
    free(last);
  }
}

char *rho_own_text(rho_snapshot *snapshot, rho_text text) {
  char *copy = rho_own(snapshot, text.length + 1, 1);
  return copy && text.length > 0 ? memcpy(copy, text.start, (size_t)text.length) : copy;
}

char *rho_own_printed(rho_snapshot *snapshot, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  char *text = rho_own(snapshot, length + 1, 1);
  va_start(arguments, format);
  if (text)
    vsnprintf(text, (size_t)length + 1, format, arguments);
  va_end(arguments);
  return text;
}

bool rho_make_room(rho_snapshot *snapshot, void *items, int64_t count, int64_t *capacity,
                   size_t size) {
  if (count < *capacity)
    return true;
  void *old, *larger = rho_own(snapshot, 2 * count + 8, size);
  RHO_REQUIRE(larger);
  memcpy(&old, items, sizeof old);
  if (count > 0)
    memcpy(larger, old, (size_t)count * size);
  memcpy(items, &larger, sizeof larger);
  *capacity = 2 * count + 8;
  return true;
}

static int place_of(const char *const *names, int64_t count, const char *name) {
  int place = 0;
  while (place < count && strcmp(names[place], name) != 0)
    place++;
  return place;
}

static bool add_type(rho_snapshot *snapshot, const char *name) {
  if (snapshot->types.count == RHO_MOST_TYPES)
    return RHO_BAD_FILE(snapshot, "It has more than %d types of particles.", RHO_MOST_TYPES);
  RHO_APPEND(snapshot, snapshot->types, NULL);
  snapshot->types.items[snapshot->types.count - 1] = rho_own_text(snapshot, rho_text_of(name));
  return snapshot->types.items[snapshot->types.count - 1] != NULL;
}

static bool add_array(rho_snapshot *snapshot, const char *name) {
  if (snapshot->arrays.count == RHO_MOST_ARRAYS)
    return RHO_BAD_FILE(snapshot, "It has more than %d arrays.", RHO_MOST_ARRAYS);
  if (snapshot->contents.arrays)
    return RHO_BAD_FILE(snapshot, "It has changed since it was opened: the array '%s' is new.",
                        name);
  RHO_APPEND(snapshot, snapshot->arrays, NULL);
  snapshot->arrays.items[snapshot->arrays.count - 1] = rho_own_text(snapshot, rho_text_of(name));
  return snapshot->arrays.items[snapshot->arrays.count - 1] != NULL;
}

int rho_type_named(rho_snapshot *snapshot, const char *name) {
  const int place = place_of(snapshot->types.items, snapshot->types.count, name);
  return place < snapshot->types.count || add_type(snapshot, name) ? place : -1;
}

int rho_array_named(rho_snapshot *snapshot, rho_text name) {
  char printable[256];
  snprintf(printable, sizeof printable, "%.*s", (int)rho_least(name.length, sizeof printable - 1),
           name.start);
  make_printable(printable);
  if (!*printable) /* ParaView crashes on an array without a name. */
    strcpy(printable, "Unnamed");
  const int place = place_of(snapshot->arrays.items, snapshot->arrays.count, printable);
  return place < snapshot->arrays.count || add_array(snapshot, printable) ? place : -1;
}

int rho_find_array(const rho_snapshot *snapshot, const char *name) {
  for (int array = 0; array < snapshot->arrays.count; array++)
    if (strcmp(snapshot->arrays.items[array], name) == 0)
      return array;
  return -1;
}
