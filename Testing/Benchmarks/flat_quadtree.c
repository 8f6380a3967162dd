/* A baseline: Algorithm 1 of Ebeida, Mitchell, Patney and others, "A Simple Algorithm for Maximal
 * Poisson-Disk Sampling in High Dimensions", written plainly, for the unit box in 2 to 4
 * dimensions.
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

enum { MOST_AXES = 4, DEEPEST_LEVEL = 23, MARGIN = 2 };

typedef struct cell {
  int64_t at[MOST_AXES];
} cell;

typedef struct neighbor {
  int64_t offset, distance;
} neighbor;

typedef struct sampler {
  int axes, level;
  double radius, side;
  int64_t count, strides[MOST_AXES], neighbor_count;
  int32_t *grid; /* 1 more than the number of each base cell's point, with a margin */
  neighbor *neighbors;
  double *points;
  uint64_t random;
} sampler;

static double uniform(sampler *s) {
  s->random = s->random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (double)(s->random >> 11) * 0x1p-53;
}

static int32_t *base_of(const sampler *s, const cell *c) {
  int64_t place = 0;
  for (int axis = 0; axis < s->axes; axis++)
    place += ((c->at[axis] >> s->level) + MARGIN) * s->strides[axis];
  return s->grid + place;
}

/* Whether one disk covers the cube that reaches `half` from `x`. */
static bool is_covered(const sampler *s, const int32_t *base, const double *x, double half) {
  for (int64_t i = 0; i < s->neighbor_count; i++) {
    const int64_t number = base[s->neighbors[i].offset];
    if (number == 0)
      continue;
    double squared = 0;
    for (int axis = 0; axis < s->axes; axis++) {
      const double offset = fabs(s->points[(number - 1) * s->axes + axis] - x[axis]) + half;
      squared += offset * offset;
    }
    if (squared < s->radius * s->radius)
      return true;
  }
  return false;
}

static int nearer(const void *a, const void *b) {
  return (int)(((const neighbor *)a)->distance - ((const neighbor *)b)->distance);
}

static void list_neighbors(sampler *s, int64_t candidates) {
  for (int64_t code = 0; code < candidates; code++) {
    neighbor next = {0};
    int64_t gap = 0;
    for (int64_t axis = 0, rest = code; axis < s->axes; axis++, rest /= 2 * MARGIN + 1) {
      const int64_t step = rest % (2 * MARGIN + 1) - MARGIN;
      next.offset += step * s->strides[axis];
      next.distance += step * step;
      gap += llabs(step) == 2;
    }
    if (gap < s->axes)
      s->neighbors[s->neighbor_count++] = next;
  }
  qsort(s->neighbors, (size_t)s->neighbor_count, sizeof *s->neighbors, nearer);
}

static int64_t throw_darts(sampler *s, cell *cells, int64_t active) {
  const double side = ldexp(s->side, -s->level);
  for (int64_t left = (int64_t)ceil((s->axes < 4 ? 0.3 : 0.6) * (double)active);
       left > 0 && active > 0; left--) {
    cell *c = &cells[(int64_t)(uniform(s) * (double)active)];
    int32_t *base = base_of(s, c);
    double *x = s->points + s->count * s->axes;
    bool is_inside = true;
    for (int axis = 0; axis < s->axes && !*base; axis++)
      is_inside &= (x[axis] = ((double)c->at[axis] + uniform(s)) * side) < 1;
    if (!*base && is_inside && !is_covered(s, base, x, 0))
      *base = (int32_t)++s->count;
    if (*base)
      *c = cells[--active];
  }
  return active;
}

static int64_t refine(sampler *s, const cell *cells, int64_t active, cell *children) {
  const double side = ldexp(s->side, -++s->level);
  int64_t kept = 0;
  for (const cell *parent = cells; parent < cells + active; parent++)
    for (int which = 0; which < 1 << s->axes; which++) {
      cell *child = &children[kept];
      double centre[MOST_AXES];
      bool is_inside = true;
      for (int axis = 0; axis < s->axes; axis++) {
        child->at[axis] = 2 * parent->at[axis] + (which >> axis & 1);
        centre[axis] = ((double)child->at[axis] + 0.5) * side;
        is_inside &= centre[axis] - side / 2 < 1;
      }
      const int32_t *base = base_of(s, child);
      if (*base)
        break;
      kept += is_inside && !is_covered(s, base, centre, side / 2);
    }
  return kept;
}

/* Returns the number of points, or -1 when out of memory. `points` must have room for one more. */
__attribute__((visibility("default"))) int64_t flat_quadtree(int axes, double radius,
                                                             double *points) {
  if (axes < 2 || axes > MOST_AXES)
    return -1;
  sampler s = {axes, 0, radius, radius / sqrt(axes), .random = 1};
  s.points = points;
  const int64_t across = (int64_t)ceil(1 / s.side);
  int64_t places = 1, active = 1, candidates = 1;
  for (int axis = 0; axis < axes; axis++) {
    s.strides[axis] = places;
    places *= across + 2 * MARGIN;
    active *= across;
    candidates *= 2 * MARGIN + 1;
  }
  s.grid = calloc((size_t)places, sizeof *s.grid);
  s.neighbors = malloc((size_t)candidates * sizeof *s.neighbors);
  cell *cells = s.grid && s.neighbors ? calloc((size_t)active, sizeof *cells) : NULL;
  for (int64_t i = 0; cells && i < active; i++)
    for (int64_t axis = 0, rest = i; axis < axes; axis++, rest /= across)
      cells[i].at[axis] = rest % across;
  if (cells)
    list_neighbors(&s, candidates);
  while (cells && active > 0 && s.level < DEEPEST_LEVEL) {
    active = throw_darts(&s, cells, active);
    cell *children = malloc(((size_t)(active << axes) + 1) * sizeof *children);
    active = children ? refine(&s, cells, active, children) : 0;
    free(cells);
    cells = children;
  }
  const int64_t count = cells ? s.count : -1;
  free(cells);
  free(s.neighbors);
  free(s.grid);
  return count;
}
