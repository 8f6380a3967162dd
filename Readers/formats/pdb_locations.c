#include "formats/pdb_locations.h"

#include <stdlib.h>

/* Columns, counted from 0. The residue is its chain, its number and its insertion code. */
enum { NAME = 12, NAME_WIDTH = 4, LOCATION = 16, RESIDUE = 21, RESIDUE_WIDTH = 6 };
enum { OCCUPANCY = 54, OCCUPANCY_WIDTH = 6 };

typedef struct location {
  char *line;
  double occupancy;
} location;

static int compare_atoms(const location *a, const location *b) {
  const int order = memcmp(a->line + RESIDUE, b->line + RESIDUE, RESIDUE_WIDTH);
  return order ? order : memcmp(a->line + NAME, b->line + NAME, NAME_WIDTH);
}

static int best_of_each_atom_first(const void *first, const void *second) {
  const location *a = first, *b = second;
  const int order = compare_atoms(a, b);
  if (order || a->occupancy != b->occupancy)
    return order ? order : a->occupancy > b->occupancy ? -1 : 1;
  return (a->line > b->line) - (a->line < b->line);
}

bool rho_keep_one_location(rho_snapshot *snapshot, const rho_rows *rows) {
  RHO_VECTOR(location) all = {0};
  for (rho_text rest = rows->text; rest.length > 0;) {
    const rho_text line = rho_take_line(&rest);
    double occupancy;
    /* A simulation's long names reach into that column, but its occupancies are 0 or 1. */
    if (line.length > OCCUPANCY && line.start[LOCATION] != ' ' && rows->is_row(NULL, line) &&
        rho_parse_real(rho_trimmed(rho_slice(line, OCCUPANCY, OCCUPANCY_WIDTH)), '.', &occupancy) &&
        occupancy > 0 && occupancy < 1)
      RHO_APPEND(snapshot, all, (location){(char *)line.start, occupancy});
  }
  if (all.count > 0)
    qsort(all.items, (size_t)all.count, sizeof *all.items, best_of_each_atom_first);
  int64_t dropped = 0;
  for (int64_t i = 1, best = 0; i < all.count; i++)
    if (compare_atoms(&all.items[best], &all.items[i]) != 0) {
      best = i;
    } else if (all.items[i].line[LOCATION] != all.items[best].line[LOCATION]) {
      all.items[i].line[0] = '#';
      dropped++;
    }
  if (dropped > 0)
    rho_note(snapshot,
             "Each atom is read at its most occupied location, which leaves out %" PRId64
             " alternate ones.",
             dropped);
  return true;
}
