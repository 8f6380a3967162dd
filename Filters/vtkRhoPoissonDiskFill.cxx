#include "vtkRhoPoissonDiskFill.h"

#include "Arrays.h"
#include "ImageInput.h"
#include "Triangles.h"

#include <rho/poisson.h>

#include <vtkCompositeDataSet.h>
#include <vtkObjectFactory.h>

#include <optional>

namespace {

void AppendPoints(vtkPolyData *surface, const std::vector<int64_t> &ids, std::vector<double> &to) {
  for (const int64_t id : ids) {
    const double *point = surface->GetPoint(id);
    to.insert(to.end(), point, point + 3);
  }
}

// Collective.
std::optional<rho::ImageInput> SizingOf(rho::Call &call, vtkDataObject *sizing,
                                        const std::string &arrayName) {
  if (sizing)
    return rho::OneImage(call, sizing, "Sizing", arrayName, "RadiusArray");
  if (!arrayName.empty())
    call.Warn(
        "RadiusArray names an array of Sizing, but there is no such input, so it is not used.");
  return std::nullopt;
}

} // namespace

vtkStandardNewMacro(vtkRhoPoissonDiskFill);

vtkRhoPoissonDiskFill::vtkRhoPoissonDiskFill() {
  this->SetPorts(3, {"vtkPolyData"});
}

void vtkRhoPoissonDiskFill::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  std::vector<double> triangles, segments;
  for (vtkDataSet *block : vtkCompositeDataSet::GetDataSets(vtkDataObject::GetData(inputs[0]))) {
    const auto surface = rho::SurfaceOf(block);
    std::vector<int64_t> corners, ends;
    std::vector<vtkIdType> faces, lines;
    rho::Triangulate(surface, corners, faces, true);
    rho::CutIntoSegments(surface, ends, lines);
    AppendPoints(surface, corners, triangles);
    AppendPoints(surface, ends, segments);
  }
  rho::Call call(this, request, outputs);
  const auto sizing =
      SizingOf(call, vtkDataObject::GetData(inputs[2]), rho::SelectedArray(this, 0));
  const rho_region region = {static_cast<int64_t>(triangles.size() / 9),
                             static_cast<int64_t>(segments.size() / 6), triangles.data(),
                             segments.data(), sizing ? &sizing->Field : nullptr};
  std::vector<double> presets;
  const rho_poisson_options options = this->Options(call, inputs, presets);
  rho_sample sample;
  if (call.Ready() && call.Succeeded(rho_poisson_fill(call.Context(), &region, &options, &sample)))
    this->Adopt(call, sample, 3, outputs);
}

void vtkRhoPoissonDiskFill::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
}
