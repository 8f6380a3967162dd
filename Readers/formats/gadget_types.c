#include "formats/gadget_types.h"

#include "common/files.h"

#include <stdio.h>

int rho_gadget_type(rho_snapshot *snapshot, int type) {
  char name[32];
  snprintf(name, sizeof name, "PartType%d", type);
  const int number = rho_type_named(snapshot, name);
  if (number >= 0)
    snapshot->species[number] = (uint8_t)type;
  return number;
}

void rho_check_gadget_totals(rho_snapshot *snapshot, const uint64_t totals[RHO_MOST_TYPES],
                             const int64_t found[RHO_MOST_TYPES]) {
  for (int type = 0; type < RHO_MOST_TYPES && !snapshot->is_alone; type++) {
    /* Early writers kept the high word of type 1 in the place of type 2. */
    const bool is_high_word = type == 2 && found[2] == 0 && totals[2] == (uint64_t)found[1] >> 32;
    if (totals[type] != 0 && (uint32_t)totals[type] != (uint32_t)found[type] && !is_high_word)
      rho_note(snapshot,
               "Its header counts %" PRIu64 " particles of PartType%d, but it holds %" PRId64 ".",
               totals[type], type, found[type]);
  }
}

void rho_declare_gadget_box(rho_snapshot *snapshot, const double sides[3]) {
  for (int axis = 0; axis < 3; axis++)
    if (!(sides[axis] > 0 && isfinite(sides[axis])))
      return;
  snapshot->declared.has_box = true;
  snapshot->declared.periodic =
      (rho_periodicity){{true, true, true}, {0, sides[0], 0, sides[1], 0, sides[2]}};
}

bool rho_gadget_files(rho_snapshot *snapshot, int64_t *count, const char ***paths) {
  *paths = NULL;
  RHO_REQUIRE(*count < 2 || rho_paths_of_set(snapshot, *count, paths));
  if (!*paths) {
    *paths = &snapshot->path;
    *count = 1;
  }
  return true;
}
