#include "SurfaceInput.h"

#include "Arrays.h"
#include "Outputs.h"
#include "Triangles.h"

#include <vtkCellData.h>
#include <vtkMultiProcessController.h>
#include <vtkVariant.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace rho {
namespace {

std::vector<double> OverAllRanks(const Call &call, std::set<double> values) {
  if (call.Controller()) {
    vtkNew<vtkDoubleArray> own, all;
    for (const double value : values)
      own->InsertNextValue(value);
    call.Agree();
    call.Controller()->AllGatherV(own, all);
    values.insert(all->GetPointer(0), all->GetPointer(0) + all->GetNumberOfValues());
  }
  return {values.begin(), values.end()};
}

} // namespace

void SurfaceInput::AddPart(Call &call, vtkDataSet *data) {
  this->HasPoints = true;
  if (CellDimension(data) == 3) {
    call.Refuse(
        "Input has volume cells, where it must have surfaces or curves. Apply Contour or Extract "
        "Surface first.");
    return;
  }
  if (IsGrid(data))
    call.Warn("Input has flat grids, which are taken as sheets, whatever their values. If they are "
              "fields, apply Contour first.");
  Part part = {SurfaceOf(data)};
  Triangulate(part.Surface, part.Corners, part.Cells);
  part.HasCurves = part.Cells.empty();
  if (part.HasCurves)
    CutIntoSegments(part.Surface, part.Corners, part.Cells);
  if (part.Cells.empty())
    return;
  part.Positions = Readable({part.Surface->GetPoints()->GetData()}, 3);
  part.Members.assign(part.Cells.size(), static_cast<int64_t>(this->MemberNames.size()) - 1);
  this->Parts.push_back(std::move(part));
}

SurfaceInput::SurfaceInput(Call &call, const std::vector<Block> &members) {
  for (const Block &member : members) {
    this->MemberNames.push_back(member.Name);
    for (vtkDataSet *partition : member.Partitions)
      this->AddPart(call, partition);
  }
  this->ChooseKind(call);
}

void SurfaceInput::SplitBy(Call &call, const std::string &arrayName) {
  const std::string subject = "MemberArray names the cell array '" + arrayName + "', which ";
  std::set<double> own;
  bool isUsable = true;
  for (const Part &part : this->Parts) {
    vtkDataArray *array = part.Surface->GetCellData()->GetArray(arrayName.c_str());
    isUsable = isUsable && array && array->GetNumberOfComponents() == 1;
    for (size_t i = 0; isUsable && i < part.Cells.size(); i++) {
      isUsable = !std::isnan(array->GetTuple1(part.Cells[i]));
      own.insert(isUsable ? array->GetTuple1(part.Cells[i]) : 0);
    }
    if (!isUsable)
      call.Refuse(subject +
                  (array ? "does not hold one number for each cell." : "is missing in the input."));
  }
  const std::vector<double> values = OverAllRanks(call, own);
  this->MemberNames.clear();
  for (const double value : values)
    this->MemberNames.push_back(vtkVariant(value).ToString(vtkVariant::DEFAULT_FORMATTING, 15));
  for (Part &part : this->Parts) {
    vtkDataArray *array = part.Surface->GetCellData()->GetArray(arrayName.c_str());
    for (size_t i = 0; isUsable && i < part.Cells.size(); i++)
      part.Members[i] =
          std::lower_bound(values.begin(), values.end(), array->GetTuple1(part.Cells[i])) -
          values.begin();
  }
}

void SurfaceInput::ChooseKind(Call &call) {
  enum { NOTHING, POINTS, CURVES, SURFACES };
  int64_t kind = this->HasPoints ? POINTS : NOTHING;
  for (const Part &part : this->Parts)
    kind = std::max<int64_t>(part.HasCurves ? CURVES : SURFACES, kind);
  kind = call.Largest(kind);
  if (kind == POINTS)
    call.Refuse("Input has only points, where it must have polygons, strips or lines.");
  this->HasCurves = kind == CURVES;
  const auto others = std::remove_if(this->Parts.begin(), this->Parts.end(), [&](const Part &part) {
    return part.HasCurves != this->HasCurves;
  });
  if (others != this->Parts.end())
    call.Warn("Input has surfaces, so its lines are left out.");
  this->Parts.erase(others, this->Parts.end());
}

rho_ensemble SurfaceInput::Ensemble() {
  this->Meshes.clear();
  for (const Part &part : this->Parts)
    this->Meshes.push_back(
        {part.Positions->GetNumberOfTuples(),
         {View(part.Positions, 0), View(part.Positions, 1), View(part.Positions, 2)},
         static_cast<int64_t>(part.Cells.size()),
         part.Corners.data(),
         part.Members.data()});
  return {static_cast<int64_t>(this->MemberNames.size()), static_cast<int64_t>(this->Meshes.size()),
          this->Meshes.data(), this->HasCurves};
}

void SurfaceInput::Extract(const bool *isChosen, vtkPolyData *output) const {
  vtkNew<vtkPoints> points;
  vtkNew<vtkIdTypeArray> corners, members;
  points->SetDataTypeToDouble();
  auto *positions = vtkDoubleArray::FastDownCast(points->GetData());
  std::vector<vtkIdType> numbers;
  const size_t size = this->HasCurves ? 2 : 3;
  for (const Part &part : this->Parts) {
    numbers.assign(part.Positions->GetNumberOfTuples(), -1);
    for (size_t i = 0; i < part.Members.size(); i++) {
      if (!isChosen[part.Members[i]])
        continue;
      members->InsertNextValue(part.Members[i]);
      for (size_t corner = size * i; corner < size * (i + 1); corner++) {
        vtkIdType &number = numbers[part.Corners[corner]];
        if (number < 0)
          number = positions->InsertNextTypedTuple(part.Positions->GetTuple3(part.Corners[corner]));
        corners->InsertNextValue(number);
      }
    }
  }
  vtkNew<vtkCellArray> cells;
  cells->SetData(static_cast<vtkIdType>(size), corners);
  members->SetName("Member");
  output->SetPoints(points);
  if (this->HasCurves)
    output->SetLines(cells);
  else
    output->SetPolys(cells);
  output->GetCellData()->SetScalars(members);
}

} // namespace rho
