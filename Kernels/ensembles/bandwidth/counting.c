#include "ensembles/bandwidth/counting.h"

/* A triangle is pierced around each probe by itself if its rectangle is so many times the shell's,
 * or if its ball is so many times as wide. */
static const double LARGEST_RECTANGLE = 2, LONGEST_TRIANGLE = 8;
enum { AT_ONCE = 512 };

typedef double two_masses __attribute__((vector_size(16), aligned(8)));

/* Points, from the centre of the triangle. */
typedef struct places {
  double *x[3], *probes; /* the second are their numbers, if they are probes */
  int64_t count;
} places;

typedef struct counter {
  const rho_counting *job;
  rho_pair_masses *histogram;
  rho_search *search;
  rho_pair_shell shell;
  double centre[3], size, normal[3]; /* of the triangle; the last is a unit vector, or 0 */
  bool has_list;
} counter;

RHO_INLINE rho_words bins_of(rho_vector squared) {
  const rho_vector least = rho_splat(rho_pair_bin_centre(0));
  return (rho_as_words(rho_vmax(squared, least)) >> (52 - RHO_PAIR_BITS)) - RHO_FIRST_PAIR_BIN;
}

RHO_INLINE rho_words axis_bins_of(rho_vector squared) {
  const rho_vector least = rho_splat(rho_pair_bin_centre(RHO_FIRST_AXIS_BIN << RHO_AXIS_SHIFT));
  return (bins_of(rho_vmax(squared, least)) >> RHO_AXIS_SHIFT) - RHO_FIRST_AXIS_BIN;
}

/* Lists the bins of the pairs of `from` and up to AT_ONCE of the `many` that are in the shell, each
 * with its probe in the upper half. Returns their count. */
RHO_INLINE int64_t list_pairs(bool by_axis, const rho_pair_shell *shell, const double from[3],
                              const places *many, int64_t first, double *pairs) {
  const int64_t end = rho_min_index(first + AT_ONCE, many->count);
  const double *x = many->x[0], *y = many->x[1], *z = many->x[2], *probes = many->probes;
  const double at[3] = {from[0], from[1], from[2]}, scale = shell->scale;
  const rho_vector inner = rho_splat(shell->inner), outer = rho_splat(rho_square(shell->radius));
  int64_t count = 0;
  for (int64_t i = first; i < end; i += RHO_LANES) {
    const rho_vector a = rho_load(x + i) - at[0], b = rho_load(y + i) - at[1],
                     c = rho_load(z + i) - at[2], squared = a * a + b * b + c * c;
    rho_words pair =
        by_axis ? (axis_bins_of(c * c * scale) * RHO_AXIS_BINS + axis_bins_of(b * b * scale)) *
                          RHO_AXIS_BINS +
                      axis_bins_of(a * a * scale)
                : bins_of(squared * scale);
    if (probes) /* The sum has the whole number in its last bits. */
      pair |= rho_as_words(rho_load(probes + i) + 0x1p52) << 32;
    const unsigned lanes =
        rho_less(squared, outer) & ~rho_less(squared, inner) & rho_first_lanes(end - i);
    rho_store_chosen(pairs + count, lanes, rho_from_words(pair));
    count += __builtin_popcount(lanes);
  }
  return count;
}

/* Either the `many` are probes, or `from` is the one with this number. */
RHO_INLINE void add_pairs(const counter *own, const double from[3], int64_t number,
                          const places *many) {
  const rho_scored_probe *probes = own->job->probes + number;
  const int64_t member = own->shell.target->triangle->member;
  const two_masses factors[2] = {{own->shell.mass, own->shell.mass}, {own->shell.mass, 0}};
  two_masses *histogram = (two_masses *)own->histogram;
  for (int64_t first = 0; first < many->count; first += AT_ONCE) {
    union {
      double stored[AT_ONCE + RHO_LANES];
      uint64_t words[AT_ONCE + RHO_LANES];
    } pairs;
    const int64_t count = own->shell.by_axis
                              ? list_pairs(true, &own->shell, from, many, first, pairs.stored)
                              : list_pairs(false, &own->shell, from, many, first, pairs.stored);
    for (int64_t i = 0; i < count; i++) {
      const rho_scored_probe *probe = &probes[pairs.words[i] >> 32];
      histogram[(uint32_t)pairs.words[i]] +=
          factors[probe->member == member] *
          (two_masses){probe->masses.all, probe->masses.left_out};
    }
  }
}

/* Leaves the search with the probes that the shell may reach. */
static places list_probes(counter *own) {
  rho_search *search = own->search;
  const double limit = rho_square(own->size + own->shell.radius);
  if (!own->has_list)
    RHO_VARIANT(rho_search_nearest)(&own->job->space, own->centre, limit, search);
  places near = {{search->offsets[0], search->offsets[1], search->offsets[2]}, search->indices};
  const double normal[3] = {own->normal[0], own->normal[1], own->normal[2]},
               radius = own->shell.radius;
  /* A list that is fresh has few to lose. */
  near.count = own->has_list ? 0 : search->count;
  for (int64_t i = 0, count = own->has_list ? search->count : 0; i < count; i += RHO_LANES) {
    const rho_vector x[3] = {rho_load(near.x[0] + i), rho_load(near.x[1] + i),
                             rho_load(near.x[2] + i)};
    const unsigned lanes =
        rho_less(x[0] * x[0] + x[1] * x[1] + x[2] * x[2], rho_splat(limit)) &
        rho_less(rho_vabs(x[0] * normal[0] + x[1] * normal[1] + x[2] * normal[2]),
                 rho_splat(radius)) &
        rho_first_lanes(count - i);
    rho_store_chosen(near.probes + near.count, lanes, rho_load(near.probes + i));
    for (int axis = 0; axis < 3; axis++)
      rho_store_chosen(near.x[axis] + near.count, lanes, x[axis]);
    near.count += __builtin_popcount(lanes);
  }
  own->has_list = true;
  search->count = near.count;
  return near;
}

static void count_thinly(const counter *own) {
  const rho_counting *job = own->job;
  const rho_target *target = own->shell.target;
  const int64_t remainder = target->triangle->member % job->plan.stride,
                first = rho_strided_start(job, remainder);
  const places probes = {
      {job->strided[0] + first, job->strided[1] + first, job->strided[2] + first},
      job->strided[3] + first,
      rho_strided_start(job, remainder + 1) - first};
  for (rho_piercing walk = rho_pierce(target, own->shell.lines, target->low, target->high);
       rho_next_piercing(&walk);)
    add_pairs(own, walk.point, 0, &probes);
}

static void count_from_points(counter *own) {
  const rho_target *target = own->shell.target;
  rho_piercing walk = rho_pierce(target, own->shell.lines, target->low, target->high);
  if (!rho_next_piercing(&walk))
    return;
  const places probes = list_probes(own);
  do {
    double offset[3];
    rho_subtract(walk.point, own->centre, offset);
    add_pairs(own, offset, 0, &probes);
  } while (probes.count > 0 && rho_next_piercing(&walk));
}

/* Appends the rest of the walk's row, or as much as fits. */
RHO_INLINE void add_row(rho_piercing *walk, places *points) {
  const rho_target *target = walk->target;
  const int *axes = target->axes;
  double step[3] = {0}, *next = target->is_segment ? &walk->row : &walk->column;
  if (target->is_segment)
    rho_subtract(target->triangle->vertices[1], target->triangle->vertices[0], step);
  else {
    step[axes[0]] = target->normal[axes[2]];
    step[axes[2]] = -target->normal[axes[0]];
  }
  const double scale = 1 / (step[axes[target->is_segment]] * walk->lines->density),
               left = (target->is_segment ? walk->last_row : walk->last_column) - *next + 1;
  const int64_t count = (int64_t)rho_min(left, (double)(AT_ONCE - points->count));
  for (int64_t i = 0; i < count; i += RHO_LANES)
    for (int axis = 0; axis < 3; axis++)
      rho_store(points->x[axis] + points->count + i,
                walk->point[axis] + (rho_ramp() + (double)i) * (step[axis] * scale));
  points->count += count;
  *next += (double)(count - 1);
}

static void count_from_probes(counter *own) {
  const places probes = list_probes(own);
  double x[3][AT_ONCE + RHO_LANES];
  int64_t kept = 0;
  for (int64_t i = 0; i < probes.count; i++) {
    const int64_t number = (int64_t)probes.probes[i];
    const double *place = own->job->probes[number].x;
    rho_piercing walk;
    if (!rho_pierce_near(&own->shell, place, &walk))
      continue;
    for (int axis = 0; axis < 3; axis++)
      probes.x[axis][kept] = probes.x[axis][i];
    probes.probes[kept++] = probes.probes[i];
    for (bool has_more = true; has_more;) {
      places points = {{x[0], x[1], x[2]}};
      while (points.count < AT_ONCE && (has_more = rho_next_piercing(&walk)))
        add_row(&walk, &points);
      add_pairs(own, place, number, &points);
    }
  }
  own->search->count = kept;
}

static bool is_large(const rho_pair_shell *shell, double size) {
  const rho_target *target = shell->target;
  double share = (target->high[1] - target->low[1]) / (2 * shell->radius);
  if (!target->is_segment)
    share *= (target->high[0] - target->low[0]) / (2 * shell->radius);
  return share > LARGEST_RECTANGLE || size > LONGEST_TRIANGLE * shell->radius;
}

typedef struct member_lines {
  int first_level;
  rho_lines levels[RHO_MOST_PAIR_LEVELS];
} member_lines;

static void lay_lines(const rho_counting *job, int64_t member, member_lines *lines) {
  const double widest = rho_widest_spacing(&job->plan, job->triangles->areas[member]);
  lines->first_level = rho_first_level(&job->plan, widest);
  for (int level = lines->first_level; level < job->plan.levels; level++)
    lines->levels[level] = rho_level_lines(&job->plan, member, level, widest);
}

static void count_triangle(counter own, const rho_triangle *triangle, const member_lines *lines) {
  const rho_shell_plan *plan = &own.job->plan;
  const rho_target target = rho_target_of(triangle);
  own.size = rho_triangle_ball(triangle, own.centre);
  /* A sliver's normal is mostly rounding. */
  const double area = sqrt(rho_dot(target.normal, target.normal));
  for (int axis = 0; axis < 3 && area > 1e-6 * rho_square(own.size); axis++)
    own.normal[axis] = target.normal[axis] / area;
  for (int level = (int)rho_max_index(lines->first_level, plan->counted.first);
       level < plan->counted.end && !(own.has_list && own.search->count == 0); level++) {
    own.shell = rho_pair_shell_of(plan, &target, own.size, &lines->levels[level], level,
                                  level == lines->first_level);
    if (own.shell.stride > 1)
      count_thinly(&own);
    else if (own.shell.starts_from_points || !is_large(&own.shell, own.size))
      count_from_points(&own);
    else
      count_from_probes(&own);
  }
}

void RHO_VARIANT(rho_count_triangles)(const rho_counting *job, rho_range triangles,
                                      rho_search *search, rho_pair_masses *histogram) {
  const rho_triangle *items = job->triangles->items;
  member_lines lines = {0};
  for (int64_t i = triangles.first; i < triangles.end; i++) {
    if (i == triangles.first || items[i].member != items[i - 1].member)
      lay_lines(job, items[i].member, &lines);
    count_triangle((counter){job, histogram, search}, &items[i], &lines);
  }
}
