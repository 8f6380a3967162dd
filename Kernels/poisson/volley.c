#include "poisson/volley.h"

#include "poisson/draws.h"

/* Gives each cell its next dart, and drops the cells that have no more. */
RHO_INLINE void draw(const rho_sampler *sampler, int axes, uint32_t number, rho_volley *volley) {
  const rho_round round = sampler->round;
  const uint64_t seed = sampler->board.seed;
  const int64_t count = volley->cell_count;
  int64_t kept = 0;
  rho_store(volley->countdown + count, rho_splat(0));
  for (int64_t i = 0; i < count; i += RHO_LANES) {
    const rho_vector key = rho_load(volley->key + i), ordinal = rho_load(volley->ordinal + i);
    rho_vector within[RHO_MOST_AXES];
    const rho_vector countdown = rho_draw_dart(seed, round.number, axes, key, ordinal, number,
                                               rho_load(volley->countdown + i), within);
    for (int axis = 0; axis < axes; axis++)
      rho_store(volley->x[axis] + i,
                (rho_load(volley->at[axis] + i) + within[axis]) * round.side[axis]);
    rho_store(volley->countdown + i, countdown);
  }
  for (int64_t i = 0; i < count; i += RHO_LANES) {
    const unsigned due = rho_less(rho_splat(round.end), rho_load(volley->countdown + i));
    double *const columns[] = {volley->group, volley->key, volley->ordinal, volley->countdown};
    RHO_UNROLL
    for (int column = 0; column < 4; column++)
      rho_store_chosen(columns[column] + kept, due, rho_load(columns[column] + i));
    RHO_UNROLL
    for (int axis = 0; axis < axes; axis++) {
      rho_store_chosen(volley->at[axis] + kept, due, rho_load(volley->at[axis] + i));
      rho_store_chosen(volley->x[axis] + kept, due, rho_load(volley->x[axis] + i));
    }
    kept += __builtin_popcount(due);
  }
  volley->cell_count = (int)kept;
}

/* Lists each free dart in `unsorted`, with its group's number for a key. */
RHO_INLINE void land(const rho_sampler *sampler, int axes, rho_hand *hand, int32_t *counts) {
  const rho_volley *volley = hand->volley;
  const double squared_radius = rho_square(sampler->board.radius);
  int16_t missed[RHO_VOLLEY_ROOM];
  int64_t count = 0;
  for (int64_t i = 0, darts = volley->cell_count; i < darts; i++) {
    double x[RHO_MOST_AXES];
    for (int axis = 0; axis < axes; axis++)
      x[axis] = volley->x[axis][i];
    missed[count] = (int16_t)i;
    count += !rho_hits_a_disk(squared_radius, axes, volley->disks[(int64_t)volley->group[i]],
                              volley->stride, x);
  }
  double *row = hand->unsorted.items + hand->unsorted.count;
  for (int64_t k = 0; k < count; k++) {
    const int64_t i = missed[k], number = (int64_t)volley->group[i];
    const rho_group *group = &volley->groups[number];
    row[0] = volley->group[i];
    for (int axis = 0; axis < axes; axis++)
      row[1 + axis] = rho_min(group->corner[axis] + volley->x[axis][i], sampler->board.last[axis]);
    row[1 + axes] = volley->countdown[i];
    if (group->meets_boundary && !rho_solid_holds(sampler->solid, row + 1))
      continue;
    row += axes + 2;
    counts[number + 1]++;
  }
  hand->unsorted.count = row - hand->unsorted.items;
}

RHO_INLINE rho_status throw_volley(const rho_sampler *sampler, int axes, rho_hand *hand) {
  rho_volley *volley = hand->volley;
  const int columns = axes + 2;
  int32_t places[RHO_PARENTS + 1] = {0};
  for (int64_t i = 0; i < volley->cell_count; i += RHO_LANES)
    rho_store(volley->countdown + i, rho_splat(1));
  hand->unsorted.count = 0;
  for (uint32_t number = 0; volley->cell_count > 0; number++) {
    draw(sampler, axes, number, volley);
    RHO_RESERVE(sampler->context, hand->unsorted,
                hand->unsorted.count + (int64_t)volley->cell_count * columns);
    land(sampler, axes, hand, places);
  }
  for (int group = 0; group < volley->group_count; group++)
    places[group + 1] += places[group];
  RHO_RESERVE(sampler->context, hand->thrown, hand->thrown.count + hand->unsorted.count);
  const rho_doubles unsorted = hand->unsorted;
  double *rows = hand->thrown.items + hand->thrown.count;
  for (int64_t i = 0; i < unsorted.count; i += columns) {
    const int64_t group = (int64_t)unsorted.items[i];
    double *to = rows + (int64_t)places[group]++ * columns;
    memcpy(to, unsorted.items + i, (size_t)columns * sizeof *to);
    to[0] = volley->groups[group].key;
  }
  hand->thrown.count += unsorted.count;
  return rho_poll(sampler->context);
}

rho_status RHO_VARIANT(rho_throw_volley)(const rho_sampler *sampler, rho_hand *hand) {
  return RHO_FOR_AXES(sampler->board.axes, throw_volley, sampler, hand);
}
