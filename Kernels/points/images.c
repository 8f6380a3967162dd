#include "points/images.h"

#include "base/tasks.h"
#include "geometry/box.h"
#include "parallel/communication.h"
#include "points/flatness.h"

#include <string.h>

/* A particle's numbers in the list of images; then come its smoothing length and its channels. */
enum { MASS = 3, LENGTH };

int rho_open_flat_edge(const rho_input *input, rho_periodic_cell *cell) {
  rho_input as_box = *input;
  for (int axis = 0; axis < 3; axis++)
    as_box.period[axis] = cell->repeats[axis] ? rho_cell_height(cell, axis) : 0;
  const int axis = rho_flat_periodic_axis(&as_box);
  rho_periodic_cell opened = *cell;
  if (axis >= 0)
    opened.repeats[axis] = false;
  if (axis < 0 || !rho_has_plain_open_axes(&opened) || !rho_complete_cell(&opened))
    return -1;
  *cell = opened;
  return axis;
}

/* The fractions along the cell's edges that are wanted, and optionally a window that narrows them.
 */
typedef struct region {
  rho_bounds fractions;
  const rho_periodic_cell *window;
  double padding[3]; /* of the window, in shares of its edges */
} region;

static region region_around(const rho_periodic_cell *cell, const rho_periodic_cell *window,
                            double margin) {
  region own = {rho_no_bounds(),
                cell->repeats[0] && cell->repeats[1] && cell->repeats[2] && window != cell ? window
                                                                                           : NULL};
  for (int corner = 0; corner < 8; corner++) {
    double x[3];
    rho_cell_corner(window, corner, x);
    rho_bounds_include(&own.fractions,
                       (double[3]){rho_fraction_of(cell, 0, x), rho_fraction_of(cell, 1, x),
                                   rho_fraction_of(cell, 2, x)});
  }
  for (int edge = 0; edge < 3; edge++) {
    const double padding = cell->repeats[edge] ? margin / rho_cell_height(cell, edge) : INFINITY;
    own.fractions.low[edge] -= padding;
    own.fractions.high[edge] += padding;
    own.padding[edge] = margin / rho_cell_height(window, edge);
  }
  return own;
}

RHO_INLINE bool is_in_window(const region *own, const double x[3]) {
  bool is = true;
  for (int edge = 0; edge < 3 && own->window; edge++)
    is &= fabs(rho_fraction_of(own->window, edge, x) - 0.5) <= 0.5 + own->padding[edge];
  return is;
}

/* The numbers of edges by which a particle can be moved into the region. */
RHO_INLINE rho_box moves_into(const rho_periodic_cell *cell, const region *own, const double x[3]) {
  rho_box moves = {{0, 0, 0}, {1, 1, 1}};
  for (int edge = 0; edge < 3; edge++)
    if (cell->repeats[edge]) {
      const double fraction = rho_fraction_of(cell, edge, x);
      moves.low[edge] = rho_ceil_index(own->fractions.low[edge] - fraction);
      moves.high[edge] = rho_floor_index(own->fractions.high[edge] - fraction) + 1;
    }
  return moves;
}

typedef struct imaging {
  rho_context *context;
  const rho_input *input;
  const rho_periodic_cell *cell;
  region all, weighed;
  bool keeps_ids; /* The first rows are then the wrapped particles. */
  int width;
  rho_doubles rows;
  uint8_t *ignored;
} imaging;

static void write_row(const imaging *job, int64_t id, const double x[3], double mass, double *row) {
  const rho_particles *particles = &job->input->particles;
  memcpy(row, x, 3 * sizeof *x);
  row[MASS] = mass;
  if (particles->smoothing_length.data)
    row[LENGTH] = rho_array_at(&particles->smoothing_length, id);
  for (int channel = 1; channel < job->input->channels; channel++)
    row[job->width - job->input->channels + channel] =
        rho_array_at(&particles->averaged[channel - 1], id);
}

static rho_status add_images_of(imaging *job, int64_t id, double x[3], double mass) {
  rho_wrap_into_cell(job->cell, x);
  if (job->keeps_ids)
    write_row(job, id, x, mass, job->rows.items + id * job->width);
  const rho_box moves = moves_into(job->cell, &job->all, x),
                weighed = moves_into(job->cell, &job->weighed, x);
  RHO_FOR_POINTS(move, moves) {
    double image[3] = {x[0], x[1], x[2]};
    bool has_mass = true;
    for (int edge = 0; edge < 3; edge++) {
      rho_move_by_edge(job->cell, edge, (double)move[edge], image);
      has_mass &= move[edge] >= weighed.low[edge] && move[edge] < weighed.high[edge];
    }
    if ((job->keeps_ids && !(move[0] | move[1] | move[2])) || !is_in_window(&job->all, image))
      continue;
    RHO_RESERVE(job->context, job->rows, job->rows.count + job->width);
    write_row(job, id, image, has_mass && is_in_window(&job->weighed, image) ? mass : 0,
              job->rows.items + job->rows.count);
    job->rows.count += job->width;
  }
  return RHO_OK;
}

static rho_status list_images(imaging *job) {
  const rho_input *input = job->input;
  double copies = 1;
  for (int edge = 0; edge < 3; edge++)
    copies *= job->cell->repeats[edge] ? rho_max(rho_bounds_side(&job->all.fractions, edge), 1) : 1;
  RHO_TRY(rho_require_memory(
      job->context, 2 * copies * (double)input->count * job->width * sizeof(double),
      "Taking %.3g copies of the particles in a skewed PeriodicCell", copies));
  job->rows.count = job->keeps_ids ? input->particles.count * job->width : 0;
  RHO_RESERVE(job->context, job->rows, job->rows.count + job->width);
  rho_chunk chunk;
  for (int64_t next = 0; rho_next_chunk(job->context, input, &next, INT64_MAX, &chunk);) {
    for (int i = 0; i < chunk.count; i++)
      RHO_TRY(add_images_of(job, chunk.id[i],
                            (double[3]){chunk.x[0][i], chunk.x[1][i], chunk.x[2][i]},
                            chunk.mass[i]));
    RHO_TRY(rho_poll(job->context));
  }
  if (!job->keeps_ids || input->count == input->particles.count)
    return RHO_OK;
  RHO_NEW(job->context, job->ignored, job->rows.count / job->width);
  memset(job->ignored, 1, (size_t)input->particles.count);
  for (int64_t next = 0; rho_next_chunk(job->context, input, &next, INT64_MAX, &chunk);)
    for (int i = 0; i < chunk.count; i++)
      job->ignored[chunk.id[i]] = 0;
  return RHO_OK;
}

static rho_status make_images(imaging *job, rho_input *images) {
  const rho_input *input = job->input;
  rho_particles particles = input->particles;
  job->width = LENGTH + (particles.smoothing_length.data != NULL) + input->channels - 1;
  RHO_TRY(list_images(job));
  rho_array *views;
  RHO_NEW(job->context, views, job->width + 1);
  for (int i = 0; i < job->width; i++)
    views[i] = (rho_array){job->rows.items + i, RHO_DOUBLE, job->width};
  memcpy(particles.position, views, sizeof particles.position);
  particles.count = job->rows.count / job->width;
  particles.mass = views[MASS];
  particles.smoothing_length = particles.smoothing_length.data ? views[LENGTH] : (rho_array){0};
  particles.averaged = views + job->width - input->channels + 1;
  particles.ignored = job->ignored;
  RHO_TRY(rho_input_open(job->context, &particles, &(rho_periodicity){0}, RHO_IDENTITY, images));
  images->rounding = rho_max(images->rounding, input->rounding);
  return RHO_OK;
}

rho_status rho_images_around(rho_context *context, const rho_input *input,
                             const rho_periodic_cell *cell, const rho_periodic_cell *window,
                             double reach, double margin, rho_input *images) {
  const rho_periodic_cell reduced = rho_reduced_cell(cell);
  return make_images(&(imaging){context, input, &reduced, region_around(&reduced, window, margin),
                                region_around(&reduced, window, reach)},
                     images);
}

rho_status rho_with_images(rho_context *context, const rho_input *input,
                           const rho_periodic_cell *cell, double margin, rho_padded_job *job,
                           void *data) {
  rho_padded_cell padded = {rho_reduced_cell(cell), margin};
  rho_message_buffer counts;
  RHO_TRY(rho_gather(context, sizeof(int64_t), &input->particles.count, 1, &counts));
  padded.own_counts = counts.items;
  for (;;) {
    const region around = region_around(&padded.cell, &padded.cell, padded.margin);
    imaging listing = {context, input, &padded.cell, around, around, true};
    double needed = 0;
    RHO_TRY(make_images(&listing, &padded.input));
    RHO_TRY(job(data, &padded, &needed));
    rho_release(context, listing.rows.items);
    RHO_TRY(rho_reduce(context, RHO_MAX, &needed, 1));
    if (needed <= padded.margin)
      return RHO_OK;
    /* With too few images, a job can only overestimate its need. */
    padded.margin = rho_min(1.001 * needed, 2 * padded.margin);
  }
}

double rho_mean_spacing(const rho_input *input, const rho_periodic_cell *cell) {
  double size = fabs(rho_determinant(cell->edges));
  int axes = 3;
  for (int edge = 0; edge < 3; edge++)
    if (!cell->repeats[edge]) {
      size /= rho_cell_height(cell, edge);
      axes--;
    }
  double spacing = pow(size / (double)input->total, 1.0 / axes);
  for (int axis = 0; axis < 3; axis++)
    if (!cell->repeats[axis] && rho_bounds_side(&input->bounds, axis) > spacing) {
      size *= rho_bounds_side(&input->bounds, axis);
      spacing = pow(size / (double)input->total, 1.0 / ++axes);
    }
  return spacing;
}
