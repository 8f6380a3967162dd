#include "density/deposit/slices.h"

enum { THINNEST = 8 };
/* Slices may be weighed twice, and those of a volume go to the grid one by one. */
static const double LARGEST_SHARE_OF_IMAGE = 0.4, LARGEST_SHARE_OF_VOLUME = 0.1;

typedef struct slicing {
  int along, count;
  double start, thickness, margin; /* in spacings from the particle */
  double per_thickness;
  rho_bounds bounds[RHO_MOST_SLICES];
} slicing;

static void place_vertex(const rho_lattice *lattice, const rho_vertex *vertex, double place[3]) {
  for (int axis = 0; axis < 3; axis++)
    place[axis] = rho_lattice_component(lattice, axis, vertex->x) / lattice->spacing[axis] -
                  lattice->tie_shift[axis];
}

/* A slice's bounds are those of the parts of the edges in it. */
static void add_edge(slicing *job, const double from[3], const double to[3]) {
  const double low = from[job->along] - job->start, length = to[job->along] - from[job->along],
               inverse = 1 / rho_max(length, 1e-100);
  const int64_t last = rho_min_index(
      rho_floor_index((low + length + job->margin) * job->per_thickness), job->count - 1);
  for (int64_t i = rho_max_index(rho_floor_index((low - job->margin) * job->per_thickness), 0);
       i <= last; i++)
    for (int end = 0; end < 2; end++) {
      const double face = end ? (double)(i + 1) * job->thickness - 1 + job->margin
                              : (double)i * job->thickness - job->margin,
                   share = rho_clamp((face - low) * inverse, 0, 1);
      rho_bounds_include(&job->bounds[i], (double[3]){from[0] + share * (to[0] - from[0]),
                                                      from[1] + share * (to[1] - from[1]),
                                                      from[2] + share * (to[2] - from[2])});
    }
}

int rho_slice_cell(const rho_lattice *lattice, const rho_cell *cell, const double at[3],
                   const rho_box *box, rho_box slices[RHO_MOST_SLICES]) {
  const int axes = rho_lattice_axes(lattice);
  slicing job;
  job.along = 0;
  job.margin = 0.01;
  for (int axis = 0; axis < 3; axis++) {
    if (axis < axes && rho_box_size(box, axis) > rho_box_size(box, job.along))
      job.along = axis;
    job.margin += 1000 * cell->tolerance / lattice->resolution[axis];
  }
  const int64_t length = rho_box_size(box, job.along),
                thickness = rho_max_index(rho_divide_up(length, RHO_MOST_SLICES), THINNEST);
  job.count = (int)rho_divide_up(length, thickness);
  job.start = (double)box->low[job.along] - at[job.along];
  job.thickness = (double)thickness;
  job.per_thickness = 1 / job.thickness;
  for (int i = 0; i < job.count; i++)
    job.bounds[i] = rho_no_bounds();
  for (int64_t i = 0; i < cell->uncut.count; i++) {
    const rho_vertex *vertex = &cell->vertices.items[cell->uncut.items[i]];
    double ends[2][3];
    place_vertex(lattice, vertex, ends[0]);
    for (int slot = 0; slot < 3; slot++) {
      if (rho_link_vertex(vertex->links[slot]) < cell->uncut.items[i])
        continue;
      place_vertex(lattice, &cell->vertices.items[rho_link_vertex(vertex->links[slot])], ends[1]);
      const bool falls = ends[1][job.along] < ends[0][job.along];
      add_edge(&job, ends[falls], ends[!falls]);
    }
  }
  int count = 0;
  double share = 0;
  for (int i = 0; i < job.count; i++) {
    rho_box slice = *box;
    for (int axis = 0; axis < axes; axis++) {
      slice.low[axis] = rho_ceil_index(at[axis] + job.bounds[i].low[axis] - job.margin);
      slice.high[axis] = rho_floor_index(at[axis] + job.bounds[i].high[axis] + job.margin) + 1;
    }
    slice.low[job.along] = box->low[job.along] + i * thickness;
    slice.high[job.along] = slice.low[job.along] + thickness;
    slices[count] = rho_box_overlap(&slice, box);
    share += rho_box_volume(&slices[count]) / rho_box_volume(box);
    count += !rho_box_is_empty(&slices[count]);
  }
  return share < (axes == 2 ? LARGEST_SHARE_OF_IMAGE : LARGEST_SHARE_OF_VOLUME) ? count : 0;
}
