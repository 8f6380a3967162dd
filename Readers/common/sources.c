/* Collecting and checking the sources of a binary format. */
#include "common/binary.h"

#include <stdlib.h>

bool rho_add_source(rho_snapshot *snapshot, const char *array, rho_source source) {
  source.array = rho_array_named(snapshot, rho_text_of(array));
  RHO_REQUIRE(source.array >= 0);
  if (source.count > 0)
    RHO_APPEND(snapshot, snapshot->sources, source);
  return true;
}

static int by_array_and_type(const void *first, const void *second) {
  const rho_source *a = first, *b = second;
  const int64_t keys[2][4] = {{a->array, a->type, a->first, a->component},
                              {b->array, b->type, b->first, b->component}};
  for (int i = 0; i < 4; i++)
    if (keys[0][i] != keys[1][i])
      return keys[0][i] < keys[1][i] ? -1 : 1;
  return 0;
}

/* Whether the sorted sources of one array and type give each value just once. */
static bool is_complete(const rho_source *first, const rho_source *end, int64_t count) {
  int64_t particle = 0;
  int component = 0;
  for (const rho_source *source = first; source < end; source++) {
    if (source->first != particle || source->component != component ||
        source->components != first->components ||
        (component > 0 && source->count != source[-1].count))
      return false;
    component += source->width;
    if (component == first->components) {
      component = 0;
      particle += source->count;
    }
  }
  return particle == count && component == 0;
}

static bool weigh_massless_types(rho_snapshot *snapshot) {
  bool has_mass[RHO_MOST_TYPES] = {0}, any_has = false;
  for (int64_t i = 0; i < snapshot->sources.count; i++)
    if (strcmp(snapshot->arrays.items[snapshot->sources.items[i].array], "Mass") == 0)
      any_has = has_mass[snapshot->sources.items[i].type] = true;
  for (int type = 0; any_has && type < snapshot->types.count; type++)
    if (!has_mass[type] && snapshot->counts[type] > 0) {
      rho_note(snapshot, "%s has no masses, so its Mass is 0.", snapshot->types.items[type]);
      RHO_REQUIRE(rho_add_source(
          snapshot, "Mass",
          (rho_source){type, .count = snapshot->counts[type], .width = 1, .components = 1}));
    }
  return true;
}

bool rho_check_sources(rho_snapshot *snapshot) {
  RHO_REQUIRE(weigh_massless_types(snapshot));
  rho_source *items = snapshot->sources.items;
  const int64_t count = snapshot->sources.count;
  bool has_positions[RHO_MOST_TYPES] = {0};
  if (count > 0)
    qsort(items, (size_t)count, sizeof *items, by_array_and_type);
  snapshot->sources.count = 0;
  for (int64_t first = 0, end = 0; first < count; first = end) {
    const int type = items[first].type, array = items[first].array;
    while (end < count && items[end].type == type && items[end].array == array)
      end++;
    const char *name = snapshot->arrays.items[array];
    const bool is_mass = strcmp(name, "Mass") == 0;
    if (is_complete(items + first, items + end, snapshot->counts[type]) &&
        !(is_mass && items[first].components != 1)) {
      has_positions[type] |= array == RHO_POSITIONS && items[first].components == 3;
      memmove(items + snapshot->sources.count, items + first,
              (size_t)(end - first) * sizeof *items);
      snapshot->sources.count += end - first;
    } else if (is_mass) {
      return RHO_BAD_FILE(snapshot, "It does not have one mass for each particle of %s.",
                          snapshot->types.items[type]);
    } else {
      rho_note(snapshot, "%s is left out of %s, since not each of its particles has just one.",
               name, snapshot->types.items[type]);
    }
  }
  for (int type = 0; type < snapshot->types.count; type++)
    if (!has_positions[type] && snapshot->counts[type] > 0)
      return RHO_BAD_FILE(snapshot, "It does not have a position for each particle of %s.",
                          snapshot->types.items[type]);
  return true;
}
