#include "density/estimators/tess_by_nearest.h"

#include "base/tasks.h"
#include "density/deposit/copies.h"
#include "density/deposit/splines.h"
#include "density/estimators/windows.h"
#include "density/on_device.h"
#include "density/route.h"

/* The particles of a tile of the lattice stay in the second cache. */
enum { TILE = 16, TILE_POINTS = TILE * TILE * TILE, LEAVES_PER_TASK = 512 };

typedef struct labelling {
  const rho_estimate *estimate;
  rho_accumulator *accumulator;
  rho_box points, tiles; /* the domain, with one period of a periodic axis; its tiles, from 0 */
  uint32_t *owners; /* [tiles][TILE_POINTS]: a place in the tree plus 1, or 0 outside the hull */
  uint32_t *shares; /* for each place: how many points it owns, and then its row of `amounts` */
  double *amounts;  /* [rows][channels]: what each of those points gets */
  uint32_t rows;
  double *spare_masses; /* by id: of the particles that own no point */
  double *buffers;      /* [threads][channels][TILE_POINTS] */
} labelling;

static rho_box tile_of(const labelling *job, int64_t task) {
  rho_box tile;
  for (int axis = 0; axis < 3; task /= job->tiles.high[axis++]) {
    tile.low[axis] = job->points.low[axis] + task % job->tiles.high[axis] * TILE;
    tile.high[axis] = rho_min_index(tile.low[axis] + TILE, job->points.high[axis]);
  }
  return tile;
}

static rho_status label_tile(void *data, int64_t task, int thread) {
  (void)thread;
  const labelling *job = data;
  const rho_lattice *lattice = job->estimate->lattice;
  const rho_hull *hull = job->estimate->tessellation.hull;
  const rho_box tile = tile_of(job, task);
  uint32_t *owner = job->owners + task * TILE_POINTS;
  rho_hull_memo memo = {0};
  RHO_FOR_POINTS(point, tile) {
    double place[3], offset[3], pole[3];
    rho_place_lattice_point(lattice, hull ? hull->centre : lattice->origin, point, place, offset);
    if (!hull || !rho_hull_excludes(hull, offset, &memo, pole)) {
      const int64_t nearest =
          RHO_SELECT(job->estimate->context, rho_nearest_point)(&job->estimate->cloud.space, place);
      *owner = (uint32_t)nearest + 1;
      __atomic_fetch_add(&job->shares[nearest], 1, __ATOMIC_RELAXED);
    }
    owner++;
  }
  return RHO_OK;
}

/* Particles at one position share a leaf, and the first of them owns the points for all. */
static void weigh_leaf(labelling *job, int64_t first, int64_t end, uint32_t *row) {
  const rho_input *input = job->estimate->input;
  const rho_points *points = &job->estimate->cloud.own.points;
  for (int64_t i = first; i < end; i++)
    job->spare_masses[points->id[i]] = rho_particle_mass(&input->particles, points->id[i]);
  for (int64_t owner = first; owner < end; owner++) {
    if (job->shares[owner] == 0)
      continue;
    for (int channel = 0; channel < input->channels; channel++) {
      long double amount = 0;
      for (int64_t i = owner; i < end; i++)
        if (rho_points_coincide(points, i, owner)) {
          const int64_t id = points->id[i];
          amount += rho_particle_amount(&input->particles, id,
                                        rho_particle_mass(&input->particles, id), channel);
          job->spare_masses[id] = 0;
        }
      job->amounts[(int64_t)*row * input->channels + channel] = (double)amount / job->shares[owner];
    }
    job->shares[owner] = (*row)++;
  }
}

static rho_status weigh_leaves(void *data, int64_t task, int thread) {
  (void)thread;
  labelling *job = data;
  const rho_indices *leaves = &job->estimate->cloud.own.leaves;
  const int64_t first = task * LEAVES_PER_TASK,
                end = rho_min_index(first + LEAVES_PER_TASK, leaves->count);
  uint32_t owners = 0;
  for (int64_t i = leaves->items[first]; i < leaves->items[end]; i++)
    owners += job->shares[i] > 0;
  uint32_t row = __atomic_fetch_add(&job->rows, owners, __ATOMIC_RELAXED);
  for (int64_t leaf = first; leaf < end; leaf++)
    weigh_leaf(job, leaves->items[leaf], leaves->items[leaf + 1], &row);
  return RHO_OK;
}

static rho_status deposit_tile(void *data, int64_t task, int thread) {
  const labelling *job = data;
  const rho_lattice *lattice = job->estimate->lattice;
  const int channels = job->accumulator->channels;
  const bool is_image = lattice->collapsed[2];
  rho_box tile = tile_of(job, task);
  const rho_view view = {job->buffers + (int64_t)thread * channels * TILE_POINTS, TILE,
                         is_image ? 0 : TILE * TILE, TILE_POINTS};
  memset(view.values, 0, (size_t)channels * TILE_POINTS * sizeof *view.values);
  double depths[TILE]; /* how often the grid shows each */
  for (int z = 0; z < TILE; z++)
    depths[z] = is_image ? rho_depths_shown(lattice, rho_splat((double)(tile.low[2] + z)),
                                            rho_splat((double)(tile.low[2] + z + 1)))[0]
                         : 1;
  const uint32_t *next = job->owners + task * TILE_POINTS;
  RHO_FOR_POINTS(point, tile) {
    const int64_t owner = *next++, z = point[2] - tile.low[2];
    double *to = rho_view_row(&view, point[1] - tile.low[1], z) + (point[0] - tile.low[0]);
    for (int channel = 0; owner > 0 && depths[z] > 0 && channel < channels; channel++)
      to[channel * view.channel] +=
          depths[z] * job->amounts[(int64_t)job->shares[owner - 1] * channels + channel];
  }
  tile.low[2] = is_image ? 0 : tile.low[2];
  tile.high[2] = is_image ? 1 : tile.high[2];
  return rho_accumulate_copies(lattice, job->accumulator, &view, &tile);
}

rho_status rho_deposit_by_nearest(rho_estimate *estimate) {
  rho_context *context = estimate->context;
  rho_accumulator *accumulator = estimate->accumulator;
  const rho_tree *tree = &estimate->cloud.own;
  labelling job = {estimate, accumulator, rho_lattice_one_period(estimate->lattice)};
  for (int axis = 0; axis < 3; axis++)
    job.tiles.high[axis] = rho_divide_up(rho_box_size(&job.points, axis), TILE);
  bool is_done = false;
  if (rho_chooses_device(estimate, RHO_WAY_BY_NEAREST, estimate->input))
    RHO_TRY(rho_device_deposit_by_nearest(estimate, &job.points, accumulator, &is_done));
  if (is_done)
    return RHO_OK;
  RHO_TRY(rho_cloud_sort(&estimate->cloud));
  const int64_t tiles = (int64_t)rho_box_volume(&job.tiles);
  RHO_NEW(context, job.owners, tiles * TILE_POINTS);
  RHO_NEW(context, job.shares, tree->points.count);
  rho_stage(context, 0.7);
  RHO_TRY(rho_run_tasks(context, tiles, label_tile, &job));
  RHO_NEW(context, job.amounts,
          rho_min_index(tree->points.count, (int64_t)rho_box_volume(&job.points)) *
              accumulator->channels);
  RHO_NEW(context, job.spare_masses, estimate->input->particles.count); /* 0 where it is unusable */
  rho_stage(context, 0.8);
  RHO_TRY(rho_run_tasks(context, rho_divide_up(tree->leaves.count, LEAVES_PER_TASK), weigh_leaves,
                        &job));
  rho_cloud_release(&estimate->cloud);
  RHO_NEW(context, job.buffers, (int64_t)context->threads * accumulator->channels * TILE_POINTS);
  rho_stage(context, 0.85);
  RHO_TRY(rho_run_tasks(context, tiles, deposit_tile, &job));
  rho_release(context, job.owners);
  rho_release(context, job.shares);
  rho_release(context, job.amounts);
  rho_input spare = *estimate->input;
  spare.particles.mass = (rho_array){job.spare_masses, RHO_DOUBLE, 1};
  return rho_deposit_splines(estimate, 2, &spare);
}
