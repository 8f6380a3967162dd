#include "rho/voronoi.h"

#include "base/call.h"
#include "parallel/send_queue.h"
#include "points/flatness.h"
#include "points/redistribution.h"
#include "points/species.h"
#include "settings/unused.h"
#include "voronoi/among_images.h"
#include "voronoi/cell_mesh.h"
#include "voronoi/neighbors/neighbors.h"

#include <limits.h>

/* A cell goes back to the rank that gave its particle as doubles: these, then the coordinates of
 * its points, then its stream. */
enum { ID, VOLUME, DENSITY, FACES, COORDINATES, STREAM, HEADER };

typedef struct worker {
  rho_cell cell;
  rho_cell_mesh mesh;
  double needed_margin;
  int64_t queued; /* before the present species */
  char padding[64];
} worker;

typedef struct tessellating {
  rho_context *context;
  const rho_voronoi_options *options;
  rho_send_queue *queues;
  rho_voronoi *result;
  bool has_files_walls;
  int flat_axes;          /* of all particles together */
  int unwalled_axis;      /* that was periodic but is flat, or -1 */
  int *lids;              /* the fewest that any species' prisms have */
  rho_periodic_cell cell; /* if that is skewed */
  rho_pairing *pairing;   /* optional */

  /* Of one species: */
  bool is_point_masses;
  const rho_padded_cell *padded; /* with a skewed cell */
  rho_input input;
  const int64_t *firsts; /* on each rank, its first particle among the caller's */
  rho_redistribution redistribution;
  rho_cloud cloud;
  rho_tessellation tessellation;
  double thickness; /* what the directions in which the particles are flat add to a volume */
  int own_lids;
  double greatest_radius;
  worker *workers;
} tessellating;

rho_voronoi_options rho_voronoi_defaults(void) {
  return (rho_voronoi_options){.periodic.box = {0, 1, 0, 1, 0, 1}};
}

void rho_voronoi_free(rho_voronoi *cells) {
  void *arrays[] = {cells->volume, cells->density,       cells->faces, cells->particle,
                    cells->points, cells->stream_starts, cells->stream};
  for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
    rho_free(arrays[i]);
  *cells = (rho_voronoi){0};
}

static void set_row(rho_voronoi *result, int64_t row, const double *header) {
  result->volume[row] = header[VOLUME];
  result->density[row] = header[DENSITY];
  result->faces[row] = (int32_t)header[FACES];
}

/* Of a particle of the tree. */
static rho_origin origin_of(const tessellating *job, int64_t particle) {
  rho_origin origin = rho_origin_of(&job->redistribution, job->cloud.own.points.id[particle]);
  origin.id += job->firsts[origin.rank];
  return origin;
}

static rho_status pack_numbers(const tessellating *job, int thread, int rank, const double *numbers,
                               int64_t count) {
  for (int64_t i = 0; i < count; i++)
    RHO_TRY(rho_pack_copy(job->context, &job->queues[thread], rank, numbers + i));
  return RHO_OK;
}

static rho_status pack_polyhedron(const tessellating *job, const rho_visit *visit,
                                  rho_origin origin, double *header) {
  worker *own = &job->workers[visit->thread];
  double position[3] = {visit->position[0], visit->position[1], visit->position[2]};
  rho_wrap_into_cell(&job->cell, position);
  RHO_TRY(rho_mesh_cell(job->context, &own->cell, position, &own->mesh));
  header[ID] = (double)origin.id;
  header[FACES] = own->mesh.faces;
  header[COORDINATES] = (double)own->mesh.points.count;
  header[STREAM] = (double)own->mesh.stream.count;
  RHO_TRY(pack_numbers(job, visit->thread, origin.rank, header, HEADER));
  RHO_TRY(pack_numbers(job, visit->thread, origin.rank, own->mesh.points.items,
                       own->mesh.points.count));
  return pack_numbers(job, visit->thread, origin.rank, own->mesh.stream.items,
                      own->mesh.stream.count);
}

static double own_lift(const tessellating *job, int64_t particle) {
  return rho_lift_of(
      rho_array_at(&job->input.particles.smoothing_length, job->cloud.own.points.id[particle]),
      job->greatest_radius);
}

/* Of the particles at one position, those with the greatest radius share the cell. */
static bool shares_cell(const tessellating *job, int64_t i, const rho_visit *visit) {
  const rho_tree *tree = &job->cloud.own;
  return rho_points_coincide(&tree->points, i, visit->particle) &&
         (!tree->values || own_lift(job, i) == tree->values[i]);
}

/* Particles at one position are in one leaf. Returns their number, and the one that came first. */
static int64_t find_coincident(const tessellating *job, const rho_visit *visit, double *mass,
                               int64_t *first) {
  const int64_t *starts = job->cloud.own.leaves.items + visit->leaf;
  int64_t coincident = 0;
  rho_origin earliest = {INT_MAX};
  for (int64_t i = starts[0]; i < starts[1]; i++) {
    if (!shares_cell(job, i, visit))
      continue;
    coincident++;
    *mass += rho_particle_mass(&job->input.particles, job->cloud.own.points.id[i]);
    const rho_origin origin = origin_of(job, i);
    if (origin.rank < earliest.rank || (origin.rank == earliest.rank && origin.id < earliest.id)) {
      earliest = origin;
      *first = i;
    }
  }
  return coincident;
}

static rho_status measure_cell(void *data, rho_visit *visit) {
  const tessellating *job = data;
  rho_cell *cell = &job->workers[visit->thread].cell;
  int64_t first = 0;
  double mass = 0;
  const rho_origin source =
      rho_origin_of(&job->redistribution, job->cloud.own.points.id[visit->particle]);
  if (job->padded && source.id >= job->padded->own_counts[source.rank])
    return RHO_OK;
  const int64_t coincident = find_coincident(job, visit, &mass, &first);
  if (first != visit->particle && visit->coincident == 1) /* One cell serves them all. */
    return RHO_OK;
  RHO_TRY(RHO_SELECT(job->context, rho_cell_build)(&job->tessellation, visit, cell));
  if (visit->deferred || cell->state != RHO_CELL_WHOLE)
    return RHO_OK;
  double *needed = &job->workers[visit->thread].needed_margin;
  if (job->padded)
    *needed = rho_max(rho_margin_for_cell(job->padded, visit->position, cell), *needed);
  int faces;
  const double volume = RHO_SELECT(job->context, rho_cell_volume)(cell, &faces) / job->thickness;
  if (!(volume > 0)) /* A radical cell may shrink to a face. */
    return RHO_OK;
  if (job->pairing)
    RHO_TRY(rho_pair_faces(job->pairing, visit, cell, origin_of(job, first).rank));
  double header[HEADER] = {
      [VOLUME] = volume, [DENSITY] = mass / volume, [FACES] = faces - job->own_lids};
  if (job->options->with_polyhedra)
    return pack_polyhedron(job, visit, origin_of(job, first), header);
  header[VOLUME] /= (double)coincident;
  for (int64_t i = coincident > 1 ? job->cloud.own.leaves.items[visit->leaf] : first,
               left = coincident;
       left > 0; i++) {
    if (!shares_cell(job, i, visit))
      continue;
    left--;
    const rho_origin origin = origin_of(job, i);
    header[ID] = (double)origin.id;
    if (origin.rank == job->context->rank)
      set_row(job->result, origin.id, header);
    else
      RHO_TRY(pack_numbers(job, visit->thread, origin.rank, header, HEADER));
  }
  return RHO_OK;
}

static rho_status set_lifts(tessellating *job) {
  rho_tree *tree = &job->cloud.own;
  double *lifts;
  RHO_NEW(job->context, lifts, tree->points.count);
  for (int64_t i = 0; i < tree->points.count; i++)
    job->greatest_radius =
        rho_max(rho_array_at(&job->input.particles.smoothing_length, tree->points.id[i]),
                job->greatest_radius);
  RHO_TRY(rho_reduce(job->context, RHO_MAX, &job->greatest_radius, 1));
  if (job->greatest_radius > 1e90)
    return RHO_REFUSE(job->context, "RadiusArray reaches %g; the limit is 1e+90.",
                      job->greatest_radius);
#pragma omp parallel for num_threads(job->context->threads)
  for (int64_t leaf = 0; leaf < tree->leaves.count; leaf++) {
    const int64_t first = tree->leaves.items[leaf], end = tree->leaves.items[leaf + 1];
    for (int64_t i = first; i < end; i++)
      lifts[i] = own_lift(job, i);
    /* The first of those that coincide gets their least, and then hands it on. */
    for (int pass = 0; pass < 2; pass++)
      for (int64_t i = first; i < end; i++) {
        int64_t same = first;
        while (!rho_points_coincide(&tree->points, same, i))
          same++;
        lifts[i] = lifts[same] = rho_min(lifts[i], lifts[same]);
      }
  }
  rho_tree_set_values(tree, lifts);
  return RHO_OK;
}

static bool is_periodic(const tessellating *job) {
  return job->padded || rho_input_is_periodic(&job->input);
}

static bool is_flat(const tessellating *job, int axis) {
  return !job->cell.repeats[axis] && rho_input_is_flat(&job->input, axis);
}

/* Leaves the box alone where the particles repeat, or where they and the walls are flat. */
static rho_status take_walls(const tessellating *job, bool is_walled[3], rho_bounds *box) {
  const double *walls = job->options->walls;
  const rho_input *input = &job->input;
  if (job->options->outer_cells == RHO_DISCARD ||
      (job->options->outer_cells == RHO_CLIP_TO_HULL && !is_periodic(job))) {
    rho_warn(job->context, "Bounds are not used, since OuterCells is not Clip To Box.");
    return RHO_OK;
  }
  for (int axis = 0; axis < 3; axis++) {
    const bool has_no_depth =
        is_flat(job, axis) && (walls[2 * axis] == walls[2 * axis + 1] || job->has_files_walls ||
                               axis == job->unwalled_axis);
    is_walled[axis] = input->period[axis] == 0 && !job->cell.repeats[axis] && !has_no_depth;
    if (!is_walled[axis])
      continue;
    RHO_TRY(rho_check_bounds(job->context, "Bounds", walls, axis));
    box->low[axis] = walls[2 * axis];
    box->high[axis] = walls[2 * axis + 1];
  }
  if (!rho_bounds_hold(box, &input->bounds))
    rho_warn(job->context,
             "The particles reach from " RHO_BOUNDS_FORMAT ", beyond %s. Those outside keep "
             "the parts of their cells that are inside.",
             RHO_BOUNDS_VALUES(input->bounds),
             job->has_files_walls ? "the file's walls" : "Bounds");
  return RHO_OK;
}

/* Flat particles get cells that are prisms about as high as wide. Gives the count of the directions
 * in which they are flat. */
static rho_status open_tessellation(tessellating *job, int *flat_directions) {
  const rho_input *input = &job->input;
  const bool has_hull = job->options->outer_cells == RHO_CLIP_TO_HULL && !is_periodic(job);
  const double width = rho_bounds_longest_side(&input->bounds),
               height = width > 0 ? width / sqrt((double)input->total) : 1;
  rho_bounds box = input->bounds;
  bool is_walled[3] = {0};
  if (job->options->has_walls)
    RHO_TRY(take_walls(job, is_walled, &box));
  int flat = 0;
  for (int axis = 0; axis < 3; axis++) {
    const bool is_prism = !is_walled[axis] && is_flat(job, axis);
    const double padding = has_hull ? height : is_prism ? height / 2 : 0;
    box.low[axis] -= padding;
    box.high[axis] += padding;
    flat += is_prism;
  }
  RHO_TRY(rho_tessellation_open(
      &job->cloud, &box,
      job->padded && job->options->outer_cells == RHO_CLIP_TO_HULL ? RHO_CLIP_TO_BOX
                                                                   : job->options->outer_cells,
      job->options->tessellator, (rho_hull_margins){0, height / 2, input->rounding},
      &job->tessellation));
  if (job->padded)
    rho_widen_walls(job->padded, &job->tessellation.walls);
  for (int axis = 0; axis < 3; axis++)
    if (job->cell.repeats[axis])
      job->tessellation.kept.low[axis] = -(job->tessellation.kept.high[axis] = INFINITY);
  *flat_directions = has_hull ? 3 - job->tessellation.hull->dimension : flat;
  job->thickness = pow(height, *flat_directions);
  return RHO_OK;
}

static rho_status allocate_rows(rho_context *context, int64_t rows, rho_voronoi *result) {
  result->rows = rows;
  RHO_NEW_RESULT(context, result->volume, rows);
  RHO_NEW_RESULT(context, result->density, rows);
  RHO_NEW_RESULT(context, result->faces, rows);
  return RHO_OK;
}

static void copy_polyhedron(const double *header, int64_t row, rho_voronoi *result) {
  const int64_t coordinates = (int64_t)header[COORDINATES], length = (int64_t)header[STREAM];
  const double *from = header + HEADER + coordinates;
  int64_t *to = result->stream + result->stream_starts[row];
  for (int64_t i = 0, next_face = 0; i < length; i++) {
    to[i] = (int64_t)from[i] + (i == next_face ? 0 : result->point_count);
    next_face += i == next_face ? to[i] + 1 : 0;
  }
  for (int64_t i = 0; i < coordinates; i++)
    result->points[3 * result->point_count + i] = header[HEADER + i];
  result->point_count += coordinates / 3;
  result->stream_starts[row + 1] = result->stream_starts[row] + length;
}

/* Puts the cells in the order of their particles. */
static rho_status unpack_polyhedra(rho_context *context, const rho_message_buffer *received,
                                   int64_t particles, rho_voronoi *result) {
  const double *numbers = received->items, **headers;
  int64_t rows = 0, coordinates = 0, stream = 0;
  RHO_NEW(context, headers, particles);
  for (const double *header = numbers; header < numbers + received->count;
       header += HEADER + (int64_t)(header[COORDINATES] + header[STREAM]), rows++) {
    headers[(int64_t)header[ID]] = header;
    coordinates += (int64_t)header[COORDINATES];
    stream += (int64_t)header[STREAM];
  }
  RHO_TRY(allocate_rows(context, rows, result));
  RHO_NEW_RESULT(context, result->particle, rows);
  RHO_NEW_RESULT(context, result->points, coordinates);
  RHO_NEW_RESULT(context, result->stream_starts, rows + 1);
  RHO_NEW_RESULT(context, result->stream, stream);
  for (int64_t id = 0, row = 0; id < particles; id++)
    if (headers[id]) {
      result->particle[row] = id;
      set_row(result, row, headers[id]);
      copy_polyhedron(headers[id], row++, result);
    }
  return RHO_OK;
}

/* Gives the margin that this rank's cells need, if there are images. */
static rho_status measure_input(tessellating job, double *needed) {
  rho_context *context = job.context;
  RHO_TRY(
      rho_redistribute_particles(context, NULL, NULL, NULL, true, &job.input, &job.redistribution));
  RHO_TRY(rho_cloud_open(context, &job.input, &job.redistribution.blocks, &job.cloud));
  if (job.input.particles.smoothing_length.data)
    RHO_TRY(set_lifts(&job));
  RHO_NEW(context, job.workers, context->threads);
  const bool with_sites = job.pairing && context->ranks == 1 && !job.cloud.own.values;
  for (int thread = 0; thread < context->threads; thread++) {
    RHO_TRY(rho_cell_open(&job.cloud, with_sites, &job.workers[thread].cell));
    job.workers[thread].queued = job.queues[thread].count;
  }
  int flat;
  RHO_TRY(open_tessellation(&job, &flat));
  if (job.is_point_masses && flat > job.flat_axes) { /* Lengths would pass for volumes. */
    rho_warn(context, "Its particles are too few to enclose any space, so they have no cells, and "
                      "a Volume and a Density of 0.");
    return RHO_OK;
  }
  if (flat > 0)
    rho_warn(context,
             "The particles span only %d dimensions, so Volume and Density are measured in those.",
             3 - flat);
  job.own_lids = 2 * flat;
  *job.lids = *job.lids < job.own_lids ? *job.lids : job.own_lids;
  if (job.pairing)
    RHO_TRY(rho_pairing_start(job.pairing, &job.cloud, job.thickness, flat > 0));
  const rho_needs needs = rho_cell_needs(&job.cloud);
  RHO_TRY(rho_cloud_walk(&job.cloud, &needs, 1, measure_cell, &job));
  for (int thread = 0; thread < context->threads; thread++)
    *needed = rho_max(job.workers[thread].needed_margin, *needed);
  if (job.padded)
    RHO_TRY(rho_reduce(context, RHO_MAX, needed, 1));
  const bool holds = !job.padded || *needed <= job.padded->margin;
  for (int thread = 0; thread < context->threads && !holds; thread++)
    job.queues[thread].count = job.workers[thread].queued;
  if (job.pairing && holds)
    RHO_TRY(rho_pairing_finish(job.pairing));
  rho_cloud_release(&job.cloud);
  return RHO_OK;
}

/* A radical cell of the last attempt may be gone in this one. */
static void clear_rows(const tessellating *job, const rho_padded_cell *padded) {
  const int rank = job->context->rank;
  const uint8_t *ignored = padded->input.particles.ignored;
  for (int64_t i = 0; i < padded->own_counts[rank]; i++) {
    if (ignored && ignored[i])
      continue;
    if (!job->options->with_polyhedra)
      set_row(job->result, job->firsts[rank] + i, (double[HEADER]){0});
    if (job->pairing)
      rho_forget_neighbors(job->pairing, job->firsts[rank] + i);
  }
}

static rho_status measure_among_images(void *data, rho_padded_cell *padded, double *needed) {
  tessellating job = *(const tessellating *)data;
  job.padded = padded;
  job.input = padded->input;
  clear_rows(&job, padded);
  return measure_input(job, needed);
}

static rho_status measure_species(void *data, rho_species *species) {
  tessellating job = *(const tessellating *)data;
  rho_message_buffer firsts;
  RHO_TRY(rho_gather(job.context, sizeof species->first, &species->first, 1, &firsts));
  job.firsts = firsts.items;
  job.input = species->input;
  job.is_point_masses = species->is_point_masses;
  if (!rho_cell_repeats(&job.cell))
    return measure_input(job, &(double){0});
  return rho_with_images(job.context, &species->input, &job.cell,
                         rho_first_margin(&job.input, &job.cell), measure_among_images, &job);
}

/* `neighbors` is optional. */
static rho_status tessellate(tessellating *job, rho_particle_set *set, const rho_settings *settings,
                             rho_neighboring_cells *neighbors) {
  rho_context *context = job->context;
  rho_particles particles;
  RHO_TRY(rho_particle_set_open_in_memory(context, set, settings, &particles));
  particles.smoothing_length = set->radii; /* which are checked and moved alike */
  particles.averaged_count = 0;
  if (neighbors) {
    RHO_NEW(context, job->pairing, 1);
    RHO_TRY(rho_pairing_open(context,
                             rho_settings_number(settings, RHO_SETTING_MINIMUM_FACE_AREA, 0),
                             &particles, neighbors, job->pairing));
  } else {
    rho_warn_unless_default(context, settings, RHO_SETTING_MINIMUM_FACE_AREA,
                            "ComputeNeighbors is off");
  }
  RHO_TRY(rho_input_open_in_cell(context, &particles, settings, &job->input, &job->cell,
                                 &job->unwalled_axis));
  RHO_TRY(rho_check_open_axes(context, &job->cell));
  set->lids = RHO_WALLS;
  job->lids = &set->lids;
  job->has_files_walls = settings->values[RHO_SETTING_WALLS].firmness == RHO_PROPERTY;
  if (job->options->with_polyhedra)
    RHO_TRY(rho_require_memory(context, 6e3 * (double)particles.count,
                               "OutputType = Cells for %.3g particles", (double)particles.count));
  else
    RHO_TRY(allocate_rows(context, particles.count, job->result));
  RHO_NEW(context, job->queues, context->threads);
  for (int thread = 0; thread < context->threads; thread++)
    job->queues[thread].size = sizeof(double);
  for (int axis = 0; axis < 3; axis++)
    job->flat_axes += is_flat(job, axis);
  if (job->input.total > 0)
    RHO_TRY(rho_for_each_species(context, set, settings, &job->input, measure_species, job));
  if (neighbors)
    RHO_TRY(rho_pairing_close(job->pairing, particles.count));
  set->dimensions = (RHO_WALLS - set->lids) / 2;
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, job->queues, context->threads, &received));
  if (job->options->with_polyhedra)
    return unpack_polyhedra(context, &received, particles.count, job->result);
  const double *numbers = received.items;
  for (int64_t i = 0; i < received.count; i += HEADER)
    set_row(job->result, (int64_t)numbers[i + ID], numbers + i);
  return RHO_OK;
}

static void find_cells(rho_context *context, rho_particle_set *set, const rho_settings *settings,
                       rho_voronoi *cells, rho_neighboring_cells *neighbors) {
  const rho_density_options common = rho_options_of(settings);
  rho_voronoi_options options = {common.periodic, common.outer_cells, common.tessellator,
                                 rho_whole_setting(settings, RHO_SETTING_WITH_POLYHEDRA),
                                 rho_is_set(settings, RHO_SETTING_WALLS)};
  for (int i = 0; i < 6; i++)
    options.walls[i] = rho_settings_number(settings, RHO_SETTING_WALLS, i);
  tessellate(&(tessellating){context, &options, .result = cells}, set, settings, neighbors);
}

rho_status rho_particle_set_cells(rho_context *context, rho_particle_set *set,
                                  const rho_settings *settings, rho_voronoi *cells) {
  *cells = (rho_voronoi){0};
  rho_begin(context);
  find_cells(context, set, settings, cells, NULL);
  return rho_end_with(context, cells, sizeof *cells);
}

rho_status rho_particle_set_neighbors(rho_context *context, rho_particle_set *set,
                                      const rho_settings *settings, rho_neighboring_cells *result) {
  *result = (rho_neighboring_cells){0};
  rho_begin(context);
  find_cells(context, set, settings, &result->cells, result);
  return rho_end_with(context, result, sizeof *result);
}

rho_status rho_voronoi_cells(rho_context *context, const rho_particles *particles,
                             const rho_voronoi_options *options, rho_voronoi *cells) {
  rho_settings settings = {0};
  rho_set_periodicity(&settings, &options->periodic);
  rho_set_number(&settings, RHO_SETTING_OUTER_CELLS, (int)options->outer_cells);
  rho_set_number(&settings, RHO_SETTING_TESSELLATOR, (int)options->tessellator);
  rho_set_number(&settings, RHO_SETTING_WITH_POLYHEDRA, options->with_polyhedra);
  if (options->has_walls)
    rho_settings_set(&settings, RHO_SETTING_WALLS, RHO_EXPLICIT, options->walls, 6);
  return rho_particle_set_cells(context, &(rho_particle_set){*particles, .radii = options->radius},
                                &settings, cells);
}
