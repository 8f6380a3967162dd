#include "vtkRhoPoissonDiskFill.h"

#include "Call.h"
#include "Triangles.h"

#include <rho/poisson.h>

#include <vtkCompositeDataSet.h>
#include <vtkObjectFactory.h>

namespace {

void AppendPoints(vtkPolyData *surface, const std::vector<int64_t> &ids, std::vector<double> &to) {
  for (const int64_t id : ids) {
    const double *point = surface->GetPoint(id);
    to.insert(to.end(), point, point + 3);
  }
}

} // namespace

vtkStandardNewMacro(vtkRhoPoissonDiskFill);

vtkRhoPoissonDiskFill::vtkRhoPoissonDiskFill() {
  this->SetPorts(1, {"vtkPolyData"});
}

void vtkRhoPoissonDiskFill::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  std::vector<double> triangles, segments;
  for (vtkDataSet *block : vtkCompositeDataSet::GetDataSets(vtkDataObject::GetData(inputs[0]))) {
    const auto surface = rho::SurfaceOf(block);
    std::vector<int64_t> corners;
    std::vector<vtkIdType> cells;
    rho::Triangulate(surface, corners, cells);
    AppendPoints(surface, corners, triangles);
    AppendPoints(surface, rho::Segments(surface), segments);
  }
  const rho_region region = {static_cast<int64_t>(triangles.size() / 9),
                             static_cast<int64_t>(segments.size() / 6), triangles.data(),
                             segments.data()};
  const rho_poisson_options options = this->Options();
  rho::Call call(this, request, outputs);
  rho_sample sample;
  if (call.Ready() && call.Succeeded(rho_poisson_fill(call.Context(), &region, &options, &sample)))
    Adopt(call, sample, 3, outputs);
}
