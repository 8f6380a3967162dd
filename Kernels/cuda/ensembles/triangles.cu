#include "cuda/ensembles/triangles.cuh"

namespace rho {
namespace {

// A rank among many, or one member, reaches only a part of the grid.
rho_box ReachOf(const rho_integrator &integrator, const rho_triangle *triangles, int64_t count) {
  rho_box reach = NoBox();
  for (int64_t i = 0; i < count; i++) {
    const rho_box box = rho_integrator_box(&integrator, &triangles[i]);
    if (!rho_box_is_empty(&box))
      rho_box_include(&reach, &box);
  }
  return reach;
}

rho_status HandBack(rho_context *context, const rho_triangle &triangle, rho_triangle_list *list) {
  RHO_PUSH(context, *list, triangle);
  __atomic_fetch_add(&context->statistics.handed_back, 1, __ATOMIC_RELAXED);
  return RHO_OK;
}

struct Offset {
  double X[3];
};

__global__ void Whiten(Range items, const rho_integrator *integrator, Offset offset,
                       rho_triangle *triangles) {
  if (items.HasItem())
    rho_whiten_triangle(integrator, offset.X, &triangles[items.Item()]);
}

} // namespace

extern "C" rho_status rho_device_whiten(const rho_integrator *integrator, const double offset[3],
                                        const rho_triangle *twins, int64_t count) {
  rho_context *context = integrator->context;
  context->kept_twins = twins;
  return Guarded(context, [&] {
    const Array<rho_integrator> onDevice(integrator, 1);
    Launch(count, 1, Whiten, onDevice.Data(), Offset{{offset[0], offset[1], offset[2]}},
           static_cast<rho_triangle *>(context->kept_triangles));
  });
}

extern "C" rho_status rho_device_deposit_triangles(const rho_integrator *integrator,
                                                   const rho_triangle *triangles, int64_t count,
                                                   const rho_integration_workspace *workspace,
                                                   rho_accumulator *accumulator,
                                                   rho_triangle_list *handed_back) {
  rho_context *context = integrator->context;
  bool isFirstPiece = true;
  const auto deposit = [&](const Grid &grid) {
    const bool areKept = triangles == context->kept_twins;
    const int64_t most = areKept ? count : BatchOfTriangles(context, count);
    const Array<rho_integrator> onDevice(integrator, 1);
    const Array<rho_triangle> items(areKept ? 0 : most);
    InBatches(context, count, most, [&](int64_t first, int64_t size) {
      const Triangles batch = {
          onDevice.Data(),
          areKept ? static_cast<rho_triangle *>(context->kept_triangles) : items.Data(), size};
      if (!areKept)
        items.Write(triangles + first, size);
      if (integrator->is_exact) {
        DepositByClosedForm(*integrator, batch, grid);
        return;
      }
      for (const int number : DepositByFastPath(*integrator, batch, grid))
        if (isFirstPiece)
          Check(HandBack(context, triangles[first + number], handed_back));
    });
    isFirstPiece = false;
  };
  return Guarded(context, [&] {
    const auto receive = [&](const rho_view &view, const rho_box &box) {
      return workspace->receive(workspace->receiver, &view, &box);
    };
    const rho_box box = accumulator && context->ranks == 1 ? integrator->grid
                                                           : ReachOf(*integrator, triangles, count);
    DepositOnGrid(context, {box, {}, 1, receive, accumulator}, deposit);
  });
}

} // namespace rho
