#include "SizingInput.h"

#include "Arrays.h"
#include "Triangles.h"

#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPoints.h>
#include <vtkUnsignedCharArray.h>

namespace rho {

SizingInput::SizingInput(Call &call, vtkDataObject *data, const std::string &name,
                         const std::string &arrayName) {
  if (!data)
    return;
  if (const std::vector<Block> images = ImagesOf(call, data); images.size() == 1) {
    this->Grid.emplace(call, images[0], name, arrayName, "RadiusArray");
    return;
  }
  for (vtkDataSet *partition : WholeOf(data).Partitions)
    if (vtkDataArray *radii = ScalarsOf(partition, arrayName))
      this->Append(partition, radii);
    else
      call.Refuse(
          arrayName.empty()
              ? "RadiusArray must name a point array of " + name + "."
              : ("RadiusArray names '" + arrayName)
                    .append("', which is no point array of one component in every block of ")
                    .append(name + "."));
  this->View = {static_cast<int64_t>(this->Radii.size()),
                static_cast<int64_t>(this->Simplices.size() / 4), this->Points.data(),
                this->Radii.data(), this->Simplices.data()};
}

// Each cell is cut by itself, so that its simplices do not depend on the ranks.
void SizingInput::Append(vtkDataSet *partition, vtkDataArray *radii) {
  const auto first = static_cast<int64_t>(this->Radii.size());
  RequireRoom(4 * partition->GetNumberOfPoints() + 24 * partition->GetNumberOfCells());
  for (vtkIdType i = 0; i < partition->GetNumberOfPoints(); i++) {
    const double *point = partition->GetPoint(i);
    this->Points.insert(this->Points.end(), point, point + 3);
    this->Radii.push_back(radii->GetComponent(i, 0));
  }
  vtkNew<vtkGenericCell> cell;
  vtkNew<vtkIdList> ids;
  vtkNew<vtkPoints> unused;
  vtkUnsignedCharArray *ghosts = partition->GetCellGhostArray();
  for (vtkIdType i = 0; i < partition->GetNumberOfCells(); i++) {
    partition->GetCell(i, cell);
    const int corners = cell->GetCellDimension() + 1;
    if (corners == 1 || IsLeftOut(ghosts, i))
      continue;
    ids->Reset();
    cell->Triangulate(0, ids, unused); // A square pyramid says that it has failed, but has not.
    for (vtkIdType start = 0; start + corners <= ids->GetNumberOfIds(); start += corners)
      for (int corner = 0; corner < 4; corner++)
        this->Simplices.push_back(first + ids->GetId(start + std::min(corner, corners - 1)));
  }
}

} // namespace rho
