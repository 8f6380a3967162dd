#include "base/tasks.h"
#include "sampling/adaptive/patches.h"

#include <float.h>

/* The longest sides, in radii, of the cells that ranks share out and of those that patches start
 * with. Empirical; the second is fixed for the seeds' sake. */
static const double COARSE_SIDE = 16, FIRST_SIDE = 2;
enum { FEWEST_CELLS_PER_RANK = 64 };

/* Enough to hide the cost of taking a task, and to keep the threads level. */
enum { PATCHES_PER_GROUP = 64, TASKS_PER_THREAD = 64 };

/* A first cell, its place in the tree, and its share of its patch's lists, roughly. */
static const double BYTES_PER_CELL = 200;

static bool is_wider_than(const rho_domain *domain, const rho_cell_shape *shape, double radii) {
  const double limit = shape->longest_side / radii;
  return limit > domain->scale * domain->least_radius &&
         (rho_corner_falls_below(domain, shape, limit) ||
          (domain->sizing && rho_sizing_dips_below(domain->sizing, shape->corners,
                                                   shape->corner_count, limit / domain->scale)));
}

static rho_status refine(const rho_patch_sampler *sampler, rho_domain_cell cell, double radii,
                         rho_domain_cells *cells) {
  rho_cell_shape shape;
  if (rho_cell_is_outside(&sampler->domain, &cell))
    return RHO_OK;
  rho_shape_of(&sampler->domain, &cell, &shape);
  if (cell.levels[shape.longest_axis] < RHO_DEEPEST_CELL &&
      is_wider_than(&sampler->domain, &shape, radii)) {
    RHO_TRY(refine(sampler, rho_half_of(&cell, shape.longest_axis, 0), radii, cells));
    return refine(sampler, rho_half_of(&cell, shape.longest_axis, 1), radii, cells);
  }
  if (cells->count == cells->capacity && sampler->domain.sizing) { /* It may hide tiny radii. */
    const double finer = pow(0.75 * radii / FIRST_SIDE, sampler->domain.axes);
    RHO_TRY(rho_poll(sampler->context));
    RHO_TRY(rho_require_memory(
        sampler->context, (double)cells->count * finer * BYTES_PER_CELL / sampler->context->ranks,
        "The least radii of Sizing"));
  }
  RHO_PUSH(sampler->context, *cells, cell);
  return RHO_OK;
}

/* Replaces `cells` with coarse ones, and with finer ones if those are too few to share evenly. */
static rho_status share_cells(rho_patch_sampler *sampler, rho_domain_cells *cells) {
  rho_context *context = sampler->context;
  double side = COARSE_SIDE, count;
  do {
    rho_domain_cells finer = {0};
    for (int64_t i = 0; i < cells->count; i++)
      RHO_TRY(refine(sampler, cells->items[i], side, &finer));
    rho_release(context, cells->items);
    *cells = finer;
    count = (double)finer.count;
    side /= 2;
    RHO_TRY(rho_reduce(context, RHO_SUM, &count, 1));
  } while (count < FEWEST_CELLS_PER_RANK * context->ranks && side >= FIRST_SIDE);
  return context->ranks > 1 ? rho_distribute_cells(sampler, cells) : RHO_OK;
}

typedef struct making {
  rho_patch_sampler *sampler;
  rho_domain_cells coarse;
  int64_t coarse_per_task;
  rho_domain_cells *parts; /* for each task */
  int64_t *starts;         /* of the parts among `cells` */
  rho_domain_cell *cells;
  rho_points centres;
  rho_tree tree;
} making;

static rho_status refine_part(void *data, int64_t task, int thread) {
  (void)thread;
  const making *job = data;
  rho_domain_cells part = {0};
  for (int64_t i = task * job->coarse_per_task;
       i < rho_min_index((task + 1) * job->coarse_per_task, job->coarse.count); i++)
    RHO_TRY(refine(job->sampler, job->coarse.items[i], FIRST_SIDE, &part));
  job->parts[task] = part;
  return RHO_OK;
}

static rho_status join_part(void *data, int64_t task, int thread) {
  (void)thread;
  making *job = data;
  const rho_domain_cells *part = &job->parts[task];
  for (int64_t i = 0, at = job->starts[task]; i < part->count; i++, at++) {
    rho_cell_shape shape;
    double centre[3];
    job->cells[at] = part->items[i];
    rho_shape_of(&job->sampler->domain, &part->items[i], &shape);
    rho_shape_centre(&shape, centre);
    rho_point_set(&job->centres, at, centre, at);
  }
  rho_release(job->sampler->context, part->items);
  return RHO_OK;
}

/* Each leaf of the tree of the cells' centres is a patch. */
static rho_status fill_group(void *data, int64_t task, int thread) {
  (void)thread;
  const making *job = data;
  rho_context *context = job->sampler->context;
  rho_patch_group *group = &job->sampler->groups[task];
  const int64_t *leaves = job->tree.leaves.items + task * PATCHES_PER_GROUP,
                count = rho_min_index(PATCHES_PER_GROUP,
                                      job->tree.leaves.count - task * PATCHES_PER_GROUP);
  RHO_RESERVE(context, group->patches, count);
  RHO_RESERVE(context, group->cells, leaves[count] - leaves[0]);
  RHO_RESERVE(context, group->disks, 1); /* Patches point into these even while they are empty. */
  RHO_RESERVE(context, group->near, 1);
  for (int64_t leaf = 0; leaf < count; leaf++) {
    rho_patch patch = {rho_no_bounds(), .cells = leaves[leaf + 1] - leaves[leaf]};
    for (int64_t i = leaves[leaf]; i < leaves[leaf + 1]; i++) {
      const rho_domain_cell *cell = &job->cells[job->tree.points.id[i]];
      rho_cell_shape shape;
      rho_shape_of(&job->sampler->domain, cell, &shape);
      for (int j = 0; j < shape.corner_count; j++)
        rho_bounds_include(&patch.bounds, shape.corners[j]);
      group->cells.items[group->cells.count++] = *cell;
    }
    group->patches.items[group->patches.count++] = patch;
  }
  return RHO_OK;
}

static rho_status set_resolution(rho_patch_sampler *sampler) {
  double farthest = 0;
  for (int k = 0; k < 3; k++)
    farthest = rho_max(rho_max(-sampler->bounds.low[k], sampler->bounds.high[k]), farthest);
  sampler->resolution = 8 * DBL_EPSILON * farthest;
  return rho_check_resolution(sampler->context,
                              sampler->domain.scale * sampler->domain.least_radius, farthest);
}

rho_status rho_make_patches(rho_patch_sampler *sampler, rho_domain_cells *cells) {
  rho_context *context = sampler->context;
  making job = {sampler};
  RHO_TRY(set_resolution(sampler));
  RHO_TRY(share_cells(sampler, cells));
  job.coarse = *cells;
  job.coarse_per_task = 1 + job.coarse.count / (TASKS_PER_THREAD * context->threads);
  const int64_t tasks = rho_divide_up(job.coarse.count, job.coarse_per_task);
  RHO_NEW(context, job.parts, tasks);
  RHO_NEW(context, job.starts, tasks + 1);
  RHO_TRY(rho_run_tasks(context, tasks, refine_part, &job));
  rho_release(context, job.coarse.items);
  for (int64_t i = 0; i < tasks; i++)
    job.starts[i + 1] = job.starts[i] + job.parts[i].count;
  RHO_NEW(context, job.cells, job.starts[tasks]);
  RHO_TRY(rho_points_allocate(context, job.starts[tasks], &job.centres));
  RHO_TRY(rho_run_tasks(context, tasks, join_part, &job));
  RHO_TRY(rho_tree_build(context, &job.centres, &job.tree));
  sampler->group_count = rho_divide_up(job.tree.leaves.count, PATCHES_PER_GROUP);
  RHO_NEW(context, sampler->groups, sampler->group_count);
  RHO_TRY(rho_run_tasks(context, sampler->group_count, fill_group, &job));
  rho_tree_release(context, &job.tree);
  rho_release(context, job.cells);
  return RHO_OK;
}
