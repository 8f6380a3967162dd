#include "FieldInput.h"

#include <vtkDataSet.h>
#include <vtkPointData.h>

namespace rho {
namespace {

void CheckMember(Call &call, const Block &member, const std::string &arrayName) {
  const bool isImage = IsImage(call, member);
  for (vtkDataSet *partition : member.Partitions) {
    vtkPointData *arrays = partition->GetPointData();
    if (!isImage && IsGrid(partition))
      call.Refuse(member.Name +
                  " is a grid with uneven spacing. Apply Resample To Image to the file first.");
    else if (!isImage)
      call.Refuse(member.Name +
                  " is no image or rectilinear grid, as a field must be. Resample To Image makes "
                  "one. In the NetCDF reader, turn off Spherical Coordinates.");
    else if (arrayName.empty() &&
             arrays->GetNumberOfArrays() != 1 + (partition->GetPointGhostArray() != nullptr))
      call.Refuse(member.Name + " has " + std::to_string(arrays->GetNumberOfArrays()) +
                  " point arrays. Name the field as Array.");
  }
}

} // namespace

FieldInput::FieldInput(Call &call, const std::vector<Block> &members, const std::string &arrayName,
                       double isovalue, const rho_periodicity &periodic) {
  for (const Block &member : members) {
    CheckMember(call, member, arrayName);
    this->Images.emplace_back(call, call.HasRefused() ? Block{} : member, member.Name, arrayName);
    this->Fields.push_back(this->Images.back().Field);
  }
  if (members.size() == 1)
    call.Warn("Input is taken as one member. If its members lie along an axis, as in a NetCDF "
              "file, apply Ensemble Members first.");
  this->Members = {static_cast<int64_t>(members.size()), this->Fields.data(), isovalue, periodic};
  if (call.Ready())
    call.Prepare(rho_field_ensemble_grid(call.Context(), &this->Members, &this->Common));
}

} // namespace rho
