#include "density/grid_warnings.h"

#include "base/errors.h"
#include "grid/placement.h"
#include "parallel/communication.h"
#include "points/streaming/passes.h"

/* Spacings that differ more are seldom meant. */
static const double MOST_UNEVEN = 4;

/* With fewer particles, half of a box may be empty by chance. */
enum { SLABS = 16, FEWEST_PARTICLES = 33, SAMPLE_SIZE = 1024 };

void rho_warn_of_both_faces(rho_context *context, const rho_grid *grid,
                            const rho_lattice *lattice) {
  for (int axis = 0; axis < 3 && !grid->use_input_bounds && !lattice->has_cell_edges; axis++) {
    const double periods =
        (double)(lattice->size[axis] - 1) * lattice->spacing[axis] / lattice->period[axis];
    if (!lattice->is_oblique && !lattice->is_layered[axis] && lattice->period[axis] > 0 &&
        fabs(periods - round(periods)) < 1e-6 * periods) {
      rho_warn(
          context,
          "Bounds put grid points on both faces of the periodic box, which are one place, so "
          "the mass there counts twice. Set BoundsAre to Cell Edges, or turn UseInputBounds on.");
      return;
    }
  }
}

void rho_warn_of_copies(rho_context *context, const rho_grid *grid, const rho_lattice *lattice,
                        const rho_density *density) {
  const double depths = (double)lattice->size[2] * lattice->spacing[2] / lattice->period[2];
  if (!lattice->is_oblique && lattice->is_layered[2] && lattice->period[2] > 0 && depths > 1.001)
    rho_warn(
        context,
        "The depth of Bounds is %.3g times the periodic box's, so the image sums that many copies.",
        depths);
  if (lattice->is_oblique && grid->use_input_bounds && density->input_mass != 0)
    rho_warn(context,
             "An oblique view that covers the periodic box also holds parts of its copies: %.2f "
             "times the box's mass in all. For one box, turn Periodic and UseInputBox off.",
             density->grid_mass / density->input_mass);
}

void rho_warn_of_uneven_spacing(rho_context *context, const rho_lattice *lattice) {
  double finest = INFINITY, voxel = 1;
  int axes = 0;
  for (int axis = 0; axis < 3; axis++)
    if (!lattice->collapsed[axis] && lattice->size[axis] > 1) {
      finest = rho_min(lattice->spacing[axis], finest);
      voxel *= lattice->spacing[axis];
      axes++;
    }
  const double coarsest = rho_lattice_largest_spacing(lattice);
  if (coarsest <= MOST_UNEVEN * finest * (1 + 1e-9))
    return;
  const double side = pow(voxel, 1.0 / axes); /* keeps the number of points */
  double dimensions[3];
  for (int axis = 0; axis < 3; axis++) {
    const double size = (double)lattice->size[axis];
    const double end_points =
        lattice->repeat[axis] == lattice->size[axis] || lattice->has_cell_edges ? 0 : 1;
    const double steps = round((size - end_points) * lattice->spacing[axis] / side);
    dimensions[lattice->axis_of[axis]] =
        size == 1 || lattice->is_layered[axis] ? 1 : rho_max(steps + end_points, 2);
  }
  rho_warn(context,
           "The grid's spacings differ %.3g-fold, and a window narrower than the largest is not "
           "resolved. Dimensions of %.0f x %.0f x %.0f would give cubic voxels.",
           coarsest / finest, dimensions[0], dimensions[1], dimensions[2]);
}

void rho_warn_of_empty_grid(rho_context *context, const rho_grid *grid,
                            const rho_lattice *lattice) {
  const rho_bounds extent = lattice->data_bounds;
  rho_bounds in_frame;
  for (int axis = 0; axis < 3; axis++) {
    const double origin = rho_frame_origin(grid, lattice, axis);
    in_frame.low[lattice->axis_of[axis]] = extent.low[axis] - origin;
    in_frame.high[lattice->axis_of[axis]] = extent.high[axis] - origin;
  }
  rho_warn(context,
           "The grid gets none of the mass. In the frame of its Bounds, the particles lie "
           "from " RHO_BOUNDS_FORMAT ".",
           RHO_BOUNDS_VALUES(in_frame));
}

static bool is_half_empty(const double *is_filled) {
  int longest = 0;
  for (int i = 0, run = 0; i < 2 * SLABS; i++) {
    run = is_filled[i % SLABS] != 0 ? 0 : run + 1;
    longest = run > longest ? run : longest;
  }
  return 2 * longest >= SLABS;
}

typedef struct filling {
  rho_context *context;
  double is_filled[3][SLABS];
} filling;

static bool is_mostly_empty(const filling *job) {
  return is_half_empty(job->is_filled[0]) && is_half_empty(job->is_filled[1]) &&
         is_half_empty(job->is_filled[2]);
}

static rho_status fill_slabs(void *data, rho_part *part) {
  filling *job = data;
  const rho_input *input = &part->input;
  for (int64_t i = 0; i < input->particles.count; i += 1 + input->total / SAMPLE_SIZE) {
    rho_chunk chunk;
    rho_next_chunk(job->context, input, &(int64_t){i}, i + 1, &chunk);
    for (int axis = 0; axis < 3 && chunk.count > 0; axis++)
      if (input->period[axis] > 0) {
        const double share = (chunk.x[axis][0] - input->box_low[axis]) / input->period[axis];
        job->is_filled[axis][rho_clamp_index(rho_floor_index(share * SLABS), 0, SLABS - 1)] = 1;
      }
  }
  RHO_TRY(rho_reduce(job->context, RHO_MAX, (double *)job->is_filled, 3 * SLABS));
  part->ends_pass = !is_mostly_empty(job);
  return RHO_OK;
}

rho_status rho_warn_of_empty_box(rho_context *context, const rho_input *input) {
  if (!rho_input_is_periodic(input) || input->total < FEWEST_PARTICLES)
    return RHO_OK;
  filling job = {context};
  RHO_TRY(rho_for_each_part(context, input, &(rho_pass){fill_slabs, &job, .may_end_early = true}));
  if (is_mostly_empty(&job))
    rho_warn(context,
             "The particles lie in a small part of the periodic box, so TESS spreads the mass of "
             "the outermost ones over all the rest of it. Use SPH, or turn the periodic box off.");
  return RHO_OK;
}
