#include "BoxplotDrawing.h"

#include "Outputs.h"
#include "Triangles.h"

#include <vtkAppendPolyData.h>
#include <vtkCellData.h>
#include <vtkClipDataSet.h>
#include <vtkContourFilter.h>
#include <vtkExtentTranslator.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkPolyDataNormals.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <unordered_map>

namespace rho {
namespace {

enum BoxplotPart { ENVELOPE, BAND, MEDIAN, OUTLIER };

// VTK takes a value at its level to be above it, and Rho does not.
constexpr double JUST_ABOVE = FLT_MIN;

using Range = std::array<vtkSmartPointer<vtkDataArray>, 2>; // the least and the greatest

class Drawing {
public:
  Drawing(Call &call, const FieldInput &input);

  // Collective. The values are null after a failure.
  template <typename Predicate> Range RangeOf(Predicate isChosen);

  void AddContour(vtkDataArray *field, BoxplotPart part, int64_t member = -1);
  // Where `greater` is above 0 and `lesser` is not.
  void AddBetween(vtkDataArray *greater, vtkDataArray *lesser, BoxplotPart part);
  bool IsFlat() const { return this->Corners.size() < 8; }
  void Finish(vtkPolyData *output);

private:
  // The cells that may hold some of that, with the two as their arrays. They leave out NaN.
  vtkSmartPointer<vtkUnstructuredGrid> CellsBetween(vtkDataArray *greater,
                                                    vtkDataArray *lesser) const;
  void Add(vtkPolyData *shape, BoxplotPart part, int64_t member);

  Call &Caller;
  const FieldInput &Input;
  rho_field Piece;
  vtkNew<vtkImageData> Image;
  std::vector<vtkIdType> Corners = {
      0}; // from a cell's first, in the order of a quad or a hexahedron
  vtkNew<vtkAppendPolyData> Shapes;
};

Drawing::Drawing(Call &call, const FieldInput &input)
    : Caller(call), Input(input), Piece(input.Grid().closed) {
  int whole[6], own[6];
  std::copy_n(this->Piece.extent, 6, whole);
  vtkNew<vtkExtentTranslator>()->PieceToExtentThreadSafe(call.Rank(), call.Ranks(), 0, whole, own,
                                                         vtkExtentTranslator::BLOCK_MODE, 0);
  std::copy_n(own, 6, this->Piece.extent);
  PlaceImage(this->Piece, this->Image);
  vtkIdType step = 1;
  for (int axis = 0; axis < 3; step *= this->Image->GetDimensions()[axis++])
    for (size_t i = 0, count = this->Corners.size(); i<count &&this->Piece.dimensions[axis]> 1; i++)
      this->Corners.push_back(this->Corners[count == 2 ? 1 - i : i] + step);
}

template <typename Predicate> Range Drawing::RangeOf(Predicate isChosen) {
  std::vector<uint8_t> flags(this->Input.Ensemble()->member_count);
  for (size_t member = 0; member < flags.size(); member++)
    flags[member] = isChosen(static_cast<int64_t>(member));
  rho_field range[2];
  if (!this->Caller.Succeeded(rho_member_range(this->Caller.Context(), this->Input.Ensemble(),
                                               flags.data(), this->Piece.extent, range)))
    return {};
  const int64_t count = rho_field_count(range);
  return {AdoptValues("Least", RHO_DOUBLE, range[0].values, count),
          AdoptValues("Greatest", RHO_DOUBLE, range[1].values, count)};
}

vtkSmartPointer<vtkUnstructuredGrid> Drawing::CellsBetween(vtkDataArray *greater,
                                                           vtkDataArray *lesser) const {
  const double *above = vtkDoubleArray::FastDownCast(greater)->GetPointer(0),
               *below = vtkDoubleArray::FastDownCast(lesser)->GetPointer(0);
  auto cells = vtkSmartPointer<vtkUnstructuredGrid>::New();
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  cells->SetPoints(points);
  std::vector<vtkIdType> sources;
  std::unordered_map<vtkIdType, vtkIdType> numbers;
  const auto add = [&](vtkIdType first) {
    std::vector<vtkIdType> ids;
    for (const vtkIdType corner : this->Corners) {
      const auto [entry, isNew] = numbers.emplace(first + corner, points->GetNumberOfPoints());
      if (isNew) {
        points->InsertNextPoint(this->Image->GetPoint(first + corner));
        sources.push_back(first + corner);
      }
      ids.push_back(entry->second);
    }
    cells->InsertNextCell(this->IsFlat() ? VTK_QUAD : VTK_HEXAHEDRON,
                          static_cast<vtkIdType>(ids.size()), ids.data());
  };
  const int *size = this->Image->GetDimensions();
  const auto cellsAlong = [&](int axis) { return size[axis] - (this->Piece.dimensions[axis] > 1); };
  for (vtkIdType z = 0; z < cellsAlong(2); z++)
    for (vtkIdType y = 0; y < cellsAlong(1); y++)
      for (vtkIdType first = (z * size[1] + y) * size[0], end = first + cellsAlong(0); first < end;
           first++) {
        bool reaches = false, staysBelow = false, isKnown = true;
        for (const vtkIdType corner : this->Corners) {
          reaches |= above[first + corner] > 0;
          staysBelow |= below[first + corner] <= 0;
          isKnown &= std::isfinite(above[first + corner] + below[first + corner]);
        }
        if (reaches && staysBelow && isKnown)
          add(first);
      }
  const auto count = static_cast<int64_t>(sources.size());
  AddColumn(cells->GetPointData(), "Greater", count, [&](int64_t i) { return above[sources[i]]; });
  AddColumn(cells->GetPointData(), "Lesser", count, [&](int64_t i) { return below[sources[i]]; });
  cells->GetPointData()->SetActiveScalars("Greater");
  return cells;
}

void Drawing::Add(vtkPolyData *shape, BoxplotPart part, int64_t member) {
  vtkNew<vtkPolyData> labelled;
  labelled->CopyStructure(shape);
  labelled->GetPointData()->SetNormals(shape->GetPointData()->GetNormals());
  AddColumn<vtkIdTypeArray>(labelled->GetCellData(), "Part", shape->GetNumberOfCells(),
                            [=](int64_t) { return part; });
  AddColumn<vtkIdTypeArray>(labelled->GetCellData(), "Member", shape->GetNumberOfCells(),
                            [=](int64_t) { return member; });
  this->Shapes->AddInputData(labelled);
}

void Drawing::AddContour(vtkDataArray *field, BoxplotPart part, int64_t member) {
  const auto cells = this->CellsBetween(field, field);
  if (cells->GetNumberOfCells() == 0)
    return;
  vtkNew<vtkContourFilter> contour;
  vtkNew<vtkPolyDataNormals> normals;
  contour->SetInputData(cells);
  contour->SetValue(0, JUST_ABOVE);
  contour->ComputeNormalsOff();
  normals->SetInputConnection(contour->GetOutputPort());
  normals->SplittingOff();
  vtkPolyDataAlgorithm *last =
      this->IsFlat() ? static_cast<vtkPolyDataAlgorithm *>(contour) : normals;
  last->Update();
  this->Add(last->GetOutput(), part, member);
}

void Drawing::AddBetween(vtkDataArray *greater, vtkDataArray *lesser, BoxplotPart part) {
  vtkSmartPointer<vtkUnstructuredGrid> cells = this->CellsBetween(greater, lesser);
  for (const bool isLesser : {false, true}) {
    if (cells->GetNumberOfCells() == 0)
      return;
    vtkNew<vtkClipDataSet> clip;
    cells->GetPointData()->SetActiveScalars(isLesser ? "Lesser" : "Greater");
    clip->SetInputData(cells);
    clip->SetValue(JUST_ABOVE);
    clip->SetInsideOut(isLesser);
    clip->Update();
    cells = clip->GetOutput();
  }
  this->Add(SurfaceOf(cells), part, -1);
}

void Drawing::Finish(vtkPolyData *output) {
  if (this->Shapes->GetNumberOfInputConnections(0) == 0)
    return;
  this->Shapes->Update();
  output->ShallowCopy(this->Shapes->GetOutput());
  output->GetCellData()->SetActiveScalars("Part");
}

} // namespace

bool DrawBoxplot(Call &call, const FieldInput &input, const rho_boxplot &boxplot,
                 vtkPolyData *drawing) {
  const int64_t *size = input.Grid().closed.dimensions;
  if (std::count(size, size + 3, 1) > 1) // A line has no contours to draw.
    return true;
  Drawing shapes(call, input);
  const uint8_t *standings = boxplot.standings;
  const Range band = shapes.RangeOf([=](int64_t i) { return standings[i] == RHO_DEEP; });
  const Range envelope =
      band[0] ? shapes.RangeOf([=](int64_t i) { return standings[i] != RHO_OUTLIER; }) : Range{};
  if (!envelope[0])
    return false;
  if (shapes.IsFlat()) {
    shapes.AddBetween(envelope[1], band[1], ENVELOPE);
    shapes.AddBetween(band[0], envelope[0], ENVELOPE);
    shapes.AddBetween(band[1], band[0], BAND);
  }
  for (int end = 0; end < 2 && !shapes.IsFlat(); end++) {
    shapes.AddContour(envelope[end], ENVELOPE);
    shapes.AddContour(band[end], BAND);
  }
  for (int64_t member = 0; member < boxplot.member_count; member++) {
    if (member != boxplot.median && standings[member] != RHO_OUTLIER)
      continue;
    const Range own = shapes.RangeOf([=](int64_t i) { return i == member; });
    if (!own[0])
      return false;
    shapes.AddContour(own[0], member == boxplot.median ? MEDIAN : OUTLIER, member);
  }
  shapes.Finish(drawing);
  return true;
}

} // namespace rho
