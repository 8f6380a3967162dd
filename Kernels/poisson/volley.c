#include "poisson/volley.h"

/* The cells whose darts have not run out. */
typedef struct draws {
  int count;
  uint32_t cells[RHO_VOLLEY_ROOM], ordinals[RHO_VOLLEY_ROOM];
  uint64_t keys[RHO_VOLLEY_ROOM];
  double countdowns[RHO_VOLLEY_ROOM], within[RHO_MOST_AXES][RHO_VOLLEY_ROOM];
} draws;

RHO_INLINE void draw(const rho_sampler *sampler, int axes, uint32_t number, draws *open) {
  const uint64_t seed = sampler->board.seed;
  const int round = sampler->round.number, count = (open->count + 7) / 8 * 8;
  for (int i = 0; i < count; i++) {
    double within[RHO_MOST_AXES];
    open->countdowns[i] = rho_draw_dart(seed, round, axes, open->keys[i], open->ordinals[i], number,
                                        open->countdowns[i], within);
    for (int axis = 0; axis < axes; axis++)
      open->within[axis][i] = within[axis];
  }
}

/* Lists each free dart in `unsorted`, with its group's number for a key, and drops the cells that
 * got no dart. */
RHO_INLINE void land(const rho_sampler *sampler, int axes, rho_hand *hand, draws *open,
                     int32_t *counts) {
  const rho_volley *volley = hand->volley;
  const rho_round round = sampler->round;
  const double squared_radius = rho_square(sampler->board.radius);
  int due[RHO_VOLLEY_ROOM], count = 0;
  for (int i = 0; i < open->count; i++) {
    due[count] = i;
    count += open->countdowns[i] > round.end;
  }
  double *row = hand->unsorted.items + hand->unsorted.count;
  for (int k = 0; k < count; k++) {
    const int i = due[k];
    const struct rho_cell_in_volley *cell = &volley->cells[open->cells[i]];
    const rho_group *group = &volley->groups[cell->group];
    double x[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++) {
      x[axis] = (cell->at[axis] + open->within[axis][i]) * round.side[axis];
      row[1 + axis] = rho_min(group->corner[axis] + x[axis], sampler->board.last[axis]);
    }
    row[0] = cell->group;
    row[1 + axes] = open->countdowns[k] = open->countdowns[i];
    bool is_free = !rho_hits_a_disk(squared_radius, axes, rho_disks_of(hand, group), x);
    if (group->meets_boundary)
      is_free = is_free && rho_solid_holds(sampler->solid, row + 1);
    row += is_free * (axes + 2);
    counts[cell->group + 1] += is_free;
    open->cells[k] = open->cells[i];
    open->ordinals[k] = open->ordinals[i];
    open->keys[k] = open->keys[i];
  }
  hand->unsorted.count = row - hand->unsorted.items;
  open->count = count;
}

RHO_INLINE rho_status throw_volley(const rho_sampler *sampler, int axes, rho_hand *hand) {
  const rho_volley *volley = hand->volley;
  const int columns = axes + 2;
  int32_t places[RHO_PARENTS + 1] = {0};
  draws open;
  open.count = volley->cell_count;
  for (int i = 0; i < open.count + 8; i++) {
    open.cells[i] = (uint32_t)i;
    open.ordinals[i] = volley->cells[i].ordinal;
    open.keys[i] = (uint64_t)(int64_t)volley->groups[volley->cells[i].group].key;
    open.countdowns[i] = 1;
  }
  hand->unsorted.count = 0;
  for (uint32_t number = 0; open.count > 0; number++) {
    RHO_RESERVE(sampler->context, hand->unsorted,
                hand->unsorted.count + (int64_t)open.count * columns);
    draw(sampler, axes, number, &open);
    land(sampler, axes, hand, &open, places);
  }
  for (int group = 0; group < volley->group_count; group++)
    places[group + 1] += places[group];
  RHO_RESERVE(sampler->context, hand->thrown, hand->thrown.count + hand->unsorted.count);
  for (int64_t i = 0; i < hand->unsorted.count; i += columns) {
    const int group = (int)hand->unsorted.items[i];
    double *to = hand->thrown.items + hand->thrown.count + (int64_t)places[group]++ * columns;
    memcpy(to, hand->unsorted.items + i, (size_t)columns * sizeof *to);
    to[0] = volley->groups[group].key;
  }
  hand->thrown.count += hand->unsorted.count;
  return rho_poll(sampler->context);
}

rho_status RHO_VARIANT(rho_throw_volley)(const rho_sampler *sampler, rho_hand *hand) {
  return RHO_FOR_AXES(sampler->board.axes, throw_volley, sampler, hand);
}
