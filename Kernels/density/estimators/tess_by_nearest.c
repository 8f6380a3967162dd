#include "density/estimators/tess_by_nearest.h"

#include "base/tasks.h"
#include "density/deposit/copies.h"
#include "density/estimators/rim.h"
#include "density/estimators/windows.h"
#include "density/on_device.h"
#include "density/route.h"
#include "density/splines/splines.h"
#include "points/streaming/stored_ghosts.h"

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
  uint8_t *is_rim;      /* by id, in a stored block: the particles that are left to their cells */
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

/* Whether a particle of another block could be nearer. */
static bool is_in_doubt(const rho_cloud *cloud, const double place[3], int64_t nearest) {
  double point[3], squared = 0;
  rho_point_at(&cloud->own.points, nearest, point);
  for (int axis = 0; axis < 3; axis++) {
    const double offset = point[axis] - place[axis], period = cloud->space.period[axis];
    squared +=
        rho_square(period > 0 && 2 * fabs(offset) > period ? remainder(offset, period) : offset);
  }
  return !rho_is_deep_inside(&cloud->safe, place, squared);
}

static rho_status label_tile(void *data, int64_t task, int thread) {
  (void)thread;
  const labelling *job = data;
  const rho_lattice *lattice = job->estimate->lattice;
  const rho_cloud *cloud = &job->estimate->cloud;
  const rho_hull *hull = job->estimate->tessellation.hull;
  const rho_box tile = tile_of(job, task);
  uint32_t *owner = job->owners + task * TILE_POINTS;
  rho_hull_memo memo = {0};
  RHO_FOR_POINTS(point, tile) {
    double place[3], offset[3], pole[3];
    rho_place_lattice_point(lattice, hull ? hull->centre : lattice->origin, point, place, offset);
    if (!hull || !rho_hull_excludes(hull, offset, &memo, pole)) {
      const int64_t nearest =
          RHO_SELECT(job->estimate->context, rho_nearest_point)(&cloud->space, place);
      *owner = (uint32_t)nearest + 1;
      __atomic_fetch_add(&job->shares[nearest], 1, __ATOMIC_RELAXED);
      if (job->is_rim && is_in_doubt(cloud, place, nearest))
        __atomic_store_n(&job->is_rim[cloud->own.points.id[nearest]], 1, __ATOMIC_RELAXED);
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
    if (!job->is_rim || !job->is_rim[points->id[i]])
      job->spare_masses[points->id[i]] = rho_particle_mass(&input->particles, points->id[i]);
  for (int64_t owner = first; owner < end; owner++) {
    if (job->shares[owner] == 0)
      continue;
    const bool is_rim = job->is_rim && job->is_rim[points->id[owner]];
    for (int64_t i = owner; is_rim && i < end; i++)
      if (rho_points_coincide(points, i, owner)) {
        job->is_rim[points->id[i]] = 1;
        job->spare_masses[points->id[i]] = 0;
      }
    for (int channel = 0; channel < input->channels && !is_rim; channel++) {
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

/* The lattice points of a block, with one more on each side for the rounding. */
static rho_box points_of_block(const rho_lattice *lattice, const rho_bounds *block) {
  rho_box points = rho_lattice_one_period(lattice);
  for (int axis = 0; axis < 3; axis++) {
    const double low = rho_lattice_position(lattice, axis, block->low[axis]),
                 high = rho_lattice_position(lattice, axis, block->high[axis]);
    const bool wraps = lattice->repeat[axis] > 0;
    if (isfinite(low) && (wraps || low > (double)points.low[axis] + 1))
      points.low[axis] = rho_floor_index(low) - 1;
    if (isfinite(high) && (wraps || high < (double)points.high[axis] - 2))
      points.high[axis] = rho_ceil_index(high) + 2;
  }
  return points;
}

static rho_status find_labels(labelling *job) {
  const rho_estimate *estimate = job->estimate;
  rho_context *context = estimate->context;
  const rho_tree *tree = &estimate->cloud.own;
  const int channels = job->accumulator->channels;
  for (int axis = 0; axis < 3; axis++)
    job->tiles.high[axis] = rho_divide_up(rho_max_index(rho_box_size(&job->points, axis), 0), TILE);
  const int64_t tiles = (int64_t)rho_box_volume(&job->tiles);
  RHO_NEW(context, job->owners, tiles * TILE_POINTS);
  RHO_NEW(context, job->shares, tree->points.count);
  rho_stage(context, 0.7);
  RHO_TRY(rho_run_tasks(context, tiles, label_tile, job));
  RHO_NEW(context, job->amounts,
          rho_min_index(tree->points.count, (int64_t)rho_box_volume(&job->points)) * channels);
  RHO_NEW(context, job->spare_masses,
          estimate->input->particles.count); /* 0 where it is unusable */
  rho_stage(context, 0.8);
  return rho_run_tasks(context, rho_divide_up(tree->leaves.count, LEAVES_PER_TASK), weigh_leaves,
                       job);
}

static rho_status spread_labels(labelling *job) {
  rho_context *context = job->estimate->context;
  RHO_NEW(context, job->buffers,
          (int64_t)context->threads * job->accumulator->channels * TILE_POINTS);
  rho_stage(context, 0.85);
  RHO_TRY(rho_run_tasks(context, (int64_t)rho_box_volume(&job->tiles), deposit_tile, job));
  rho_release(context, job->owners);
  rho_release(context, job->shares);
  rho_release(context, job->amounts);
  return RHO_OK;
}

/* Collective. */
static rho_status deposit_spare(const labelling *job) {
  const rho_estimate *estimate = job->estimate;
  rho_input spare = *estimate->input;
  spare.particles.mass = (rho_array){job->spare_masses, RHO_DOUBLE, 1};
  RHO_TRY(rho_deposit_splines(estimate, 2, &spare));
  rho_release(estimate->context, job->spare_masses);
  return RHO_OK;
}

/* A cell that is known to end within the block or its shell is found as it is without blocks. The
 * others become the cloud's chosen particles, and so do all where the lattice points are too many.
 */
static rho_status deposit_inside_block(rho_estimate *estimate) {
  rho_context *context = estimate->context;
  rho_cloud *cloud = &estimate->cloud;
  const int64_t count = estimate->input->particles.count, own = cloud->stored->count;
  const size_t in_shell = (size_t)rho_max_index(count - own, 0);
  labelling job = {estimate, estimate->accumulator,
                   points_of_block(estimate->lattice, &cloud->safe)};
  RHO_TRY(rho_cloud_sort(cloud));
  RHO_NEW(context, job.is_rim, count);
  const rho_progress_span span = rho_open_span(context, 0.6);
  rho_start_within(context, &span, 0, 1);
  if (count > 0 && rho_labels_pay(rho_box_volume(&job.points), (double)count)) {
    memset(job.is_rim + own, 1, in_shell); /* The shell's deposit nothing. */
    RHO_TRY(rho_flag_rim(cloud, &estimate->tessellation.walls, job.is_rim));
    RHO_TRY(find_labels(&job));
    RHO_TRY(spread_labels(&job));
  } else {
    memset(job.is_rim, 1, (size_t)count);
    RHO_NEW(context, job.spare_masses, count);
  }
  memset(job.is_rim + own, 0, in_shell);
  RHO_TRY(deposit_spare(&job));
  rho_close_span(context, &span);
  cloud->chosen = context->ranks > 1 || memchr(job.is_rim, 1, (size_t)own) ? job.is_rim : NULL;
  return RHO_OK;
}

rho_status rho_deposit_by_nearest(rho_estimate *estimate) {
  if (estimate->cloud.stored)
    return deposit_inside_block(estimate);
  labelling job = {estimate, estimate->accumulator, rho_lattice_one_period(estimate->lattice)};
  bool is_done = false;
  if (rho_chooses_device(estimate, RHO_WAY_BY_NEAREST, estimate->input))
    RHO_TRY(rho_device_deposit_by_nearest(estimate, &job.points, job.accumulator, &is_done));
  if (is_done)
    return RHO_OK;
  RHO_TRY(rho_cloud_sort(&estimate->cloud));
  RHO_TRY(find_labels(&job));
  rho_cloud_release(&estimate->cloud);
  RHO_TRY(spread_labels(&job));
  return deposit_spare(&job);
}
