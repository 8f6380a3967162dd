#include "vtkRhoContourBoxplot.h"

#include "BoxplotDrawing.h"
#include "Outputs.h"
#include "Settings.h"

#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>
#include <vtkTable.h>
#include <vtkUnsignedCharArray.h>

vtkStandardNewMacro(vtkRhoContourBoxplot);

vtkRhoContourBoxplot::vtkRhoContourBoxplot() {
  this->SetPorts(1, {"vtkPolyData", "vtkImageData", "vtkTable"});
  this->GridPort = 1;
}

void vtkRhoContourBoxplot::Estimate(rho::Call &call, const Members *members,
                                    vtkInformationVector *outputs) {
  const rho::FieldInput input = this->FieldsOf(call, *members);
  rho_boxplot boxplot;
  if (!call.Ready() || !call.Succeeded(rho_contour_boxplot(
                           call.Context(), input.Ensemble(),
                           this->TakeExtent(input.Grid().points.extent, outputs).data(), &boxplot)))
    return;
  const rho::Owned<rho_boxplot> guard(&boxplot, rho_boxplot_free);
  vtkPolyData *drawing = vtkPolyData::GetData(outputs, 0);
  if (!rho::DrawBoxplot(call, input, boxplot, drawing))
    return;
  rho::AddCount(drawing, "NumberOfMembers", boxplot.member_count);
  rho::AddCount(drawing, "Median", boxplot.median);
  vtkImageData *image = vtkImageData::GetData(outputs, 1);
  rho::PlaceImage(boxplot.grid, image);
  image->GetPointData()->SetScalars(
      rho::Adopt<vtkUnsignedCharArray>("Band", boxplot.band, image->GetNumberOfPoints()));
  image->GetPointData()->AddArray(
      rho::Adopt<vtkUnsignedCharArray>("Envelope", boxplot.envelope, image->GetNumberOfPoints()));
  vtkFieldData *columns = vtkTable::GetData(outputs, 2)->GetRowData();
  const int64_t rows = call.Rows(boxplot.member_count);
  using Ids = vtkIdTypeArray;
  rho::AddColumn<Ids>(columns, "Member", rows, [](int64_t i) { return i; });
  rho::AddColumn<vtkStringArray>(columns, "Name", rows,
                                 [&](int64_t i) { return (*members)[i].Name; });
  rho::AddColumn(columns, "Depth", rows, [&](int64_t i) { return boxplot.depths[i]; });
  rho::AddColumn<Ids>(columns, "IsMedian", rows, [&](int64_t i) { return i == boxplot.median; });
  rho::AddColumn<Ids>(columns, "IsInDeeperHalf", rows,
                      [&](int64_t i) { return boxplot.standings[i] == RHO_DEEP; });
  rho::AddColumn<Ids>(columns, "IsOutlier", rows,
                      [&](int64_t i) { return boxplot.standings[i] == RHO_OUTLIER; });
}

void vtkRhoContourBoxplot::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
}
