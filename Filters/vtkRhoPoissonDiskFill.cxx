#include "vtkRhoPoissonDiskFill.h"

#include "Arrays.h"
#include "Printing.h"
#include "Settings.h"
#include "SizingInput.h"
#include "Triangles.h"

#include <vtkCompositeDataSet.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>

namespace {

void AppendPoints(vtkPolyData *surface, const std::vector<int64_t> &ids, std::vector<double> &to) {
  for (const int64_t id : ids) {
    const double *point = surface->GetPoint(id);
    to.insert(to.end(), point, point + 3);
  }
}

// Collective.
bool HasPointArray(const rho::Call &call, vtkDataObject *data, const std::string &name) {
  bool has = false;
  for (vtkDataSet *partition : rho::WholeOf(data).Partitions)
    has |= partition->GetPointData()->HasArray(name.c_str()) != 0;
  return call.Largest(has) != 0;
}

} // namespace

vtkStandardNewMacro(vtkRhoPoissonDiskFill);

vtkRhoPoissonDiskFill::vtkRhoPoissonDiskFill() {
  this->SetPorts(3, {"vtkPolyData", "vtkTable"});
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
  const std::string array = rho::SelectedArray(this, 0);
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]),
                *given = vtkDataObject::GetData(inputs[2]);
  const bool sizesItself = !given && !array.empty() && HasPointArray(call, input, array);
  if (!given && !array.empty() && !sizesItself)
    call.Warn("RadiusArray names no point array of Input, and there is no Sizing, so it is not "
              "used. For a cell array, give Input as Sizing too.");
  const rho::SizingInput sizing(call, sizesItself ? input : given, sizesItself ? "Input" : "Sizing",
                                array);
  const rho_region region = {static_cast<int64_t>(triangles.size() / 9),
                             static_cast<int64_t>(segments.size() / 6), triangles.data(),
                             segments.data(), sizing.Image()};
  std::vector<double> presets;
  const rho_poisson_options options = this->Options(call, inputs, given || sizesItself, presets);
  rho::Settings settings = this->SettingsOf();
  settings.Set(RHO_SETTING_SAMPLE_BOUNDARY, this->SampleBoundary);
  rho_sampling result;
  if (!call.Ready() || !call.Succeeded(rho_sample_region(call.Context(), &region, sizing.Mesh(),
                                                         &options, settings.Get(), &result)))
    return;
  const rho::Owned<rho_sampling> guard(&result, rho_sampling_free);
  this->Adopt(call, result, 3, outputs);
}

void vtkRhoPoissonDiskFill::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(SampleBoundary);
}
