#include "sampling/domains/polytope.h"

#include "base/random.h"
#include "base/tasks.h"

#include <inttypes.h>

/* The room is found by halving the box into at most so many cells, and then by darts at those. */
enum { MOST_CELLS = 1 << 14, MOST_HALVINGS = 40, MOST_DARTS = 1 << 20, ENOUGH_HITS = 1 << 12 };

bool rho_polytope_holds(const rho_polytope *polytope, const double *point) {
  return rho_polytope_side(polytope, point, (const double[RHO_MOST_AXES]){0}) != RHO_OUTSIDE;
}

rho_side rho_polytope_side(const rho_polytope *polytope, const double *corner, const double *size) {
  rho_side side = RHO_INSIDE;
  for (int64_t i = 0; i < polytope->count; i++) {
    const rho_half_space *own = &polytope->sides[i];
    double least = 0, range = 0;
    for (int axis = 0; axis < polytope->axes; axis++) {
      least += own->normal[axis] * (corner[axis] + (own->normal[axis] < 0 ? size[axis] : 0));
      range += fabs(own->normal[axis]) * size[axis];
    }
    if (least > own->limit)
      return RHO_OUTSIDE;
    side = least + range > own->limit ? RHO_ON_BOUNDARY : side;
  }
  return side;
}

static void place_sides(const rho_constraints *constraints, const rho_placed_box *box,
                        rho_polytope *polytope) {
  for (int64_t i = 0; i < constraints->count; i++) {
    const double *row = constraints->rows + i * (box->axes + 1);
    rho_half_space *own = &polytope->sides[i];
    own->limit = row[box->axes];
    for (int axis = 0; axis < box->axes; axis++) {
      own->normal[axis] = row[axis] * box->stretch[axis];
      own->limit -= own->normal[axis] * box->origin[axis];
    }
  }
}

typedef struct corner {
  double x[RHO_MOST_AXES];
} corner;

/* Cells of one size that hold the polytope. */
typedef struct cover {
  corner *cells;
  int64_t count;
  double size[RHO_MOST_AXES];
} cover;

static rho_status find_cover(rho_context *context, const rho_polytope *polytope, cover *found) {
  corner *halves;
  RHO_NEW(context, found->cells, MOST_CELLS);
  RHO_NEW(context, halves, MOST_CELLS);
  found->count = 1;
  for (int step = 0; step < MOST_HALVINGS * polytope->axes && 2 * found->count <= MOST_CELLS;
       step++) {
    const int axis = step % polytope->axes;
    int64_t kept = 0;
    found->size[axis] /= 2;
    for (int64_t i = 0; i < 2 * found->count; i++) {
      halves[kept] = found->cells[i / 2];
      halves[kept].x[axis] += (double)(i % 2) * found->size[axis];
      kept += rho_polytope_side(polytope, halves[kept].x, found->size) != RHO_OUTSIDE;
    }
    memcpy(found->cells, halves, (size_t)kept * sizeof *halves);
    found->count = kept;
    RHO_TRY(rho_poll(context));
  }
  return RHO_OK;
}

static double share_of_cover(const rho_polytope *polytope, const cover *found) {
  int64_t darts = 0, hits = 0;
  for (; darts < MOST_DARTS && (hits < ENOUGH_HITS || darts % found->count != 0); darts++) {
    corner dart;
    for (int axis = 0; axis < polytope->axes; axis += 2)
      rho_random_pair(0, (uint64_t)darts, (uint64_t)axis, dart.x + axis);
    for (int axis = 0; axis < polytope->axes; axis++)
      dart.x[axis] = found->cells[darts % found->count].x[axis] + dart.x[axis] * found->size[axis];
    hits += rho_polytope_holds(polytope, dart.x);
  }
  return (double)hits / (double)darts;
}

static void shrink(const cover *found, rho_placed_box *box) {
  for (int axis = 0; axis < box->axes; axis++) {
    double low = INFINITY, high = 0;
    for (int64_t i = 0; i < found->count; i++) {
      low = rho_min(found->cells[i].x[axis], low);
      high = rho_max(found->cells[i].x[axis] + found->size[axis], high);
    }
    box->origin[axis] += low;
    box->size[axis] = rho_min(high, box->size[axis]) - low;
  }
}

rho_status rho_polytope_open(rho_context *context, const rho_constraints *constraints, bool shrinks,
                             rho_placed_box *box, rho_polytope *polytope) {
  if (constraints->count < 0 || !constraints->rows)
    return RHO_REFUSE(context, "The constraints are missing, or their count is negative.");
  for (int64_t i = 0; i < constraints->count * (box->axes + 1); i++)
    if (!(fabs(constraints->rows[i]) < 1e140))
      return RHO_REFUSE(context, "Row %" PRId64 " of Constraints has a number that is not finite.",
                        i / (box->axes + 1) + 1);
  *polytope = (rho_polytope){box->axes, constraints->count};
  RHO_NEW(context, polytope->sides, polytope->count);
  place_sides(constraints, box, polytope);
  cover found = {0};
  memcpy(found.size, box->size, sizeof found.size);
  RHO_TRY(find_cover(context, polytope, &found));
  polytope->share = found.count > 0 ? share_of_cover(polytope, &found) * (double)found.count : 0;
  if (polytope->share == 0)
    return RHO_REFUSE(context,
                      "Constraints leave no room in the box: they contradict each other or the "
                      "bounds, or leave a part with no thickness. Each row a, b means a . x <= b. "
                      "For an equation, leave out one axis and compute it afterwards.");
  if (shrinks)
    shrink(&found, box);
  place_sides(constraints, box, polytope);
  for (int axis = 0; axis < box->axes; axis++)
    polytope->share *= found.size[axis] / box->size[axis];
  return RHO_OK;
}
