/* Which pairs a level counts, and what they add, for the processor's loops and a device's kernels.
 *
 * Level l counts the pairs from half its radius up to its radius, the diagonal over 2^l, with a
 * spacing of a few to the radius. The first reaches to any distance, and the last down to zero.
 * With many members, the far levels may pair each member with only some of the probes. */
#ifndef RHO_ENSEMBLES_BANDWIDTH_SHELLS_H
#define RHO_ENSEMBLES_BANDWIDTH_SHELLS_H

#include "ensembles/bandwidth/lscv.h"
#include "ensembles/bandwidth/piercing.h"
#include "spatial/tree.h"

enum { RHO_MOST_PAIR_LEVELS = 23 }; /* which fit the histogram */

typedef struct rho_shell_plan {
  bool by_axis, are_segments;
  int levels, bins;
  double diagonal, fineness, fewest_points;
  int64_t stride;    /* among the probes, on the thin levels */
  int thin_levels;   /* the first so many */
  rho_range counted; /* the levels of the present pass */
} rho_shell_plan;

/* No member is left with so few points that their number would be a matter of luck. */
RHO_INLINE double rho_widest_spacing(const rho_shell_plan *plan, double member_area) {
  const double room = member_area / plan->fewest_points;
  return plan->are_segments ? room : sqrt(room);
}

RHO_INLINE double rho_level_radius(const rho_shell_plan *plan, int level) {
  return plan->diagonal / (double)(1 << level);
}

RHO_INLINE int rho_first_level(const rho_shell_plan *plan, double widest_spacing) {
  int level = 0;
  while (level + 1 < plan->levels &&
         rho_level_radius(plan, level + 1) / plan->fineness >= widest_spacing)
    level++;
  return level;
}

RHO_INLINE rho_lines rho_level_lines(const rho_shell_plan *plan, int64_t member, int level,
                                     double widest_spacing) {
  return rho_lines_for(member, level,
                       rho_min(rho_level_radius(plan, level) / plan->fineness, widest_spacing));
}

/* One level of one triangle. */
typedef struct rho_pair_shell {
  const rho_target *target;
  const rho_lines *lines;
  double radius, inner, mass, scale; /* `inner` is squared */
  int64_t stride;                    /* A probe counts if it has the member's remainder by this. */
  bool by_axis;
  bool starts_from_points; /* or, for a triangle larger than the shell, from the probes */
} rho_pair_shell;

/* Returns the radius of the ball around `centre` that holds the triangle. */
RHO_INLINE double rho_triangle_ball(const rho_triangle *triangle, double centre[3]) {
  double squared = 0;
  rho_triangle_centre(triangle, centre);
  for (int vertex = 0; vertex < 3; vertex++)
    squared = rho_max(rho_squared_distance(triangle->vertices[vertex], centre), squared);
  return sqrt(squared);
}

/* `size` is the radius of that ball. */
RHO_INLINE rho_pair_shell rho_pair_shell_of(const rho_shell_plan *plan, const rho_target *target,
                                            double size, const rho_lines *lines, int level,
                                            bool is_first) {
  const double radius = rho_level_radius(plan, level);
  const int64_t stride = level < plan->thin_levels ? plan->stride : 1;
  const rho_pair_shell shell = {target,
                                lines,
                                is_first ? 1.5 * plan->diagonal : radius,
                                level == plan->levels - 1 ? 0 : rho_square(radius / 2),
                                (double)stride * rho_piercing_mass(target, lines),
                                1 / rho_square(plan->diagonal),
                                stride,
                                plan->by_axis,
                                is_first || stride > 1 || radius > 1.5 * size};
  return shell;
}

/* Starts a walk over the points that may be within the shell of a probe, unless there are none. */
RHO_INLINE bool rho_pierce_near(const rho_pair_shell *shell, const double probe[3],
                                rho_piercing *walk) {
  const rho_target *target = shell->target;
  double offset[3], low[2], high[2];
  rho_subtract(probe, target->triangle->vertices[0], offset);
  for (int k = 0; k < 2; k++) {
    low[k] = rho_max(target->low[k], probe[target->axes[k]] - shell->radius);
    high[k] = rho_min(target->high[k], probe[target->axes[k]] + shell->radius);
  }
  if (low[0] > high[0] || low[1] > high[1] ||
      rho_square(rho_dot(offset, target->normal) / shell->radius) >
          rho_dot(target->normal, target->normal))
    return false;
  *walk = rho_pierce(target, shell->lines, low, high);
  return true;
}

/* Gives what a point within the shell's radius of a probe adds, and returns to which bin. */
RHO_INLINE int64_t rho_weigh_pair(const rho_pair_shell *shell, const rho_scored_probe *probe,
                                  const double point[3], double squared, rho_pair_masses *masses) {
  int64_t bin = shell->by_axis ? 0 : rho_pair_bin(squared * shell->scale);
  for (int axis = 2; axis >= 0 && shell->by_axis; axis--)
    bin =
        bin * RHO_AXIS_BINS + rho_axis_bin(rho_square(point[axis] - probe->x[axis]) * shell->scale);
  const double mass = squared < shell->inner ? 0 : shell->mass;
  masses->all = mass * probe->masses.all;
  masses->left_out =
      (probe->member == shell->target->triangle->member ? 0 : mass) * probe->masses.left_out;
  return bin;
}

/* Sets the histogram. The probes and their `places` are in a spatial order. */
rho_status rho_device_count_pairs(rho_context *context, const rho_shell_plan *plan,
                                  const rho_triangles *triangles, const rho_points *places,
                                  const rho_scored_probe *probes, rho_pair_masses *histogram);

#endif
