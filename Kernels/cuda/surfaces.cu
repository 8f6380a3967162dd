// A tile's closed form and a bin's fast path.
#include "cuda/runtime.cuh"

extern "C" {
#include "ensembles/integrals/closed_form.h"
#include "ensembles/integrals/smoothing.h"
}

namespace rho {
namespace {

// Facets in shared memory: under 5 kB.
constexpr int STAGED = 16;

struct Facet {
  rho_facet Shape;
  rho_box Reached;
};

RHO_INLINE void PointOf(const rho_box &box, int64_t i, int64_t point[3]) {
  for (int axis = 0; axis < 3; i /= rho_box_size(&box, axis++))
    point[axis] = box.low[axis] + i % rho_box_size(&box, axis);
}

int64_t Volume(const rho_box &box) {
  return static_cast<int64_t>(rho_box_volume(&box));
}

// Calls `use` with a task's triangles, as many at a time as fit.
template <typename Use>
void InBatches(const rho_integrator *integrator, const rho_binned_triangles *binned, int64_t task,
               const Use &use) {
  const int64_t most = std::max<int64_t>(
      integrator->context->device_bytes / (4 * static_cast<int64_t>(sizeof(Facet))), 1);
  std::vector<rho_triangle> triangles;
  for (int64_t i = binned->tasks.items[task], end = binned->tasks.items[task + 1]; i < end; i++) {
    triangles.push_back(*rho_binned_triangle(binned, i));
    if (static_cast<int64_t>(triangles.size()) < most && i + 1 < end)
      continue;
    use(Array<rho_triangle>(triangles));
    triangles.clear();
    Check(rho_poll(integrator->context));
  }
}

void Deliver(const Array<double> &values, const rho_box &box,
             const rho_integration_workspace *workspace) {
  std::vector<double> touched = values.Read(Volume(box));
  const rho_view view = {touched.data(), rho_box_size(&box, 0),
                         rho_box_size(&box, 0) * rho_box_size(&box, 1), 0};
  Check(workspace->receive(workspace->receiver, &view, &box));
}

__global__ void MakeFacets(int64_t count, const rho_integrator *integrator,
                           const rho_triangle *triangles, Facet *facets) {
  if (Item() < count)
    facets[Item()] = {rho_facet_of(&triangles[Item()]),
                      rho_integrator_box(integrator, &triangles[Item()])};
}

// A thread for each grid point, with the facets passing through shared memory.
__global__ void GatherFacets(int64_t count, const rho_integrator *integrator, rho_box box,
                             const Facet *facets, int64_t facetCount, double *values) {
  __shared__ Facet staged[STAGED];
  rho_box own;
  PointOf(box, rho_min_index(Item(), count - 1), own.low);
  double at[3], sum = 0;
  for (int axis = 0; axis < 3; axis++) {
    own.high[axis] = own.low[axis] + 1;
    at[axis] = rho_lattice_place_of(integrator, axis, own.low[0], own.low[1], own.low[2]) /
               integrator->steps_per_sigma;
  }
  for (int64_t first = 0; first < facetCount; first += STAGED) {
    if (threadIdx.x < STAGED && first + threadIdx.x < facetCount)
      staged[threadIdx.x] = facets[first + threadIdx.x];
    __syncthreads();
    for (int64_t i = 0; i < rho_min_index(STAGED, facetCount - first); i++) {
      const rho_facet &facet = staged[i].Shape;
      double offset[3];
      rho_subtract(at, facet.origin, offset);
      const double local[3] = {rho_dot(facet.frame[0], offset), rho_dot(facet.frame[1], offset),
                               rho_dot(facet.frame[2], offset)};
      if (rho_box_holds(&staged[i].Reached, &own) && fabs(local[2]) <= integrator->reach)
        sum += rho_facet_density(&facet, &integrator->quadrature, integrator->reach, local);
    }
    __syncthreads();
  }
  if (Item() < count)
    values[Item()] += sum;
}

// A block for each triangle. A few threads find each point's factors, and all add its outer
// product.
__global__ void SpreadTriangles(const rho_integrator *integrator, rho_box bin, rho_box touched,
                                const rho_triangle *triangles, double *values) {
  __shared__ double factors[3][RHO_WIDEST_SPREAD];
  const rho_fan fan = rho_fan_of(&integrator->quadrature, &triangles[blockIdx.x]);
  const int width = integrator->width, thread = static_cast<int>(threadIdx.x);
  for (int row = 0; row < fan.rows; row++)
    for (int column = 0, columns = rho_fan_columns(&integrator->quadrature, &fan, row);
         column < columns; column++) {
      double x[3];
      const double mass = rho_fan_point(&integrator->quadrature, &fan, row, columns, column, x);
      rho_box first;
      for (int axis = 0; axis < 3; axis++) {
        first.low[axis] = static_cast<int64_t>(rho_spread_start(integrator, x[axis]));
        first.high[axis] = first.low[axis] + 1;
      }
      if (!rho_box_holds(&bin, &first))
        continue;
      if (thread < 3 * width) {
        const int axis = thread / width;
        const double offset = static_cast<double>(first.low[axis] + thread % width) -
                              x[axis] * integrator->steps_per_sigma;
        factors[axis][thread % width] = exp(-0.5 * rho_square(offset / integrator->narrow_sigma));
      }
      __syncthreads();
      for (int i = thread; i < width * width * width; i += static_cast<int>(blockDim.x)) {
        const int a = i % width, b = i / width % width, c = i / (width * width);
        atomicAdd(
            values + rho_box_offset(&touched, first.low[0] + a, first.low[1] + b, first.low[2] + c),
            mass * factors[0][a] * factors[1][b] * factors[2][c]);
      }
      __syncthreads();
    }
}

// Along `axis`, `from` has the lattice's indices and `to` the grid's. Later axes are the grid's.
__global__ void SmoothAxis(int64_t count, const rho_integrator *integrator, int axis, double norm,
                           rho_box from, const double *values, rho_box to, double *smoothed) {
  if (Item() >= count)
    return;
  int64_t point[3];
  PointOf(to, Item(), point);
  const double place = rho_lattice_place_of(integrator, axis, point[0], point[1], point[2]);
  const rho_taps taps = rho_taps_for(integrator, &from, axis, place, place);
  double sum = 0;
  for (point[axis] = from.low[axis] + taps.first; point[axis] < from.low[axis] + taps.end;
       point[axis]++)
    sum += rho_smoothing_weight(integrator, norm, static_cast<double>(point[axis]) - place) *
           values[rho_box_offset(&from, point[0], point[1], point[2])];
  smoothed[Item()] = sum;
}

// Smooths the axes from `axis` down onto `piece` of the grid.
void Smooth(const rho_integrator *integrator, const Array<rho_integrator> &onDevice, int axis,
            const rho_box &from, const Array<double> &values, const rho_box &piece,
            const rho_integration_workspace *workspace) {
  rho_box to = from;
  to.low[axis] = piece.low[axis];
  to.high[axis] = piece.high[axis];
  const Array<double> smoothed(Volume(to));
  Launch(smoothed.Count, SmoothAxis, onDevice.Data(), axis, rho_smoothing_norm(integrator), from,
         values.Data(), to, smoothed.Data());
  if (axis > 0)
    Smooth(integrator, onDevice, axis - 1, to, smoothed, piece, workspace);
  else
    Deliver(smoothed, to, workspace);
}

} // namespace

extern "C" rho_status rho_device_deposit_tile(const rho_integrator *integrator,
                                              const rho_binned_triangles *binned, int64_t task,
                                              const rho_box *box,
                                              rho_integration_workspace *workspace) {
  return Guarded(integrator->context, [&] {
    const Array<rho_integrator> onDevice(integrator, 1);
    Array<double> values(Volume(*box));
    values.Zero();
    InBatches(integrator, binned, task, [&](const Array<rho_triangle> &triangles) {
      const Array<Facet> facets(triangles.Count);
      Launch(triangles.Count, MakeFacets, onDevice.Data(), triangles.Data(), facets.Data());
      Launch(values.Count, GatherFacets, onDevice.Data(), *box, facets.Data(), facets.Count,
             values.Data());
    });
    Deliver(values, *box, workspace);
  });
}

extern "C" rho_status rho_device_deposit_bin(const rho_integrator *integrator,
                                             const rho_binned_triangles *binned, int64_t task,
                                             const rho_box *box,
                                             rho_integration_workspace *workspace) {
  return Guarded(integrator->context, [&] {
    rho_bounds bounds = rho_no_bounds();
    for (int64_t i = binned->tasks.items[task]; i < binned->tasks.items[task + 1]; i++)
      for (const double *vertex : rho_binned_triangle(binned, i)->vertices)
        rho_bounds_include(&bounds, vertex);
    const rho_box starts = rho_spread_starts(integrator, &bounds);
    rho_box touched = rho_box_overlap(&starts, box), reached = {};
    for (int axis = 2; axis >= 0; axis--) {
      touched.high[axis] += integrator->width - 1;
      rho_find_reached(integrator, &touched, axis, &reached);
    }
    const Array<rho_integrator> onDevice(integrator, 1);
    Array<double> values(Volume(touched));
    values.Zero();
    InBatches(integrator, binned, task, [&](const Array<rho_triangle> &triangles) {
      LaunchBlocks(triangles.Count, 64, SpreadTriangles, onDevice.Data(), *box, touched,
                   triangles.Data(), values.Data());
    });
    // The three steps' arrays are held at once.
    const int64_t most[3] = {RHO_SHEET_SIDE, RHO_SHEET_SIDE,
                             std::max<int64_t>(integrator->context->device_bytes /
                                                   (int64_t{32} * RHO_SHEET_SIDE * RHO_SHEET_SIDE),
                                               1)};
    for (rho_box piece = {}; rho_box_next_piece(&reached, most, &piece);)
      Smooth(integrator, onDevice, 2, touched, values, piece, workspace);
  });
}

} // namespace rho
