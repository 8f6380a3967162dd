#include "vtkRhoGridAlgorithm.h"

#include "PipelineKeys.h"
#include "Printing.h"

#include <rho/grid.h>

#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

using Pipeline = vtkStreamingDemandDrivenPipeline;

std::array<int, 6> vtkRhoGridAlgorithm::WholeExtent() const {
  if (this->InputExtent)
    return *this->InputExtent;
  const rho_grid grid = this->Grid();
  int64_t size[3];
  rho_grid_field_dimensions(&grid, size);
  std::array<int, 6> whole = {};
  for (int axis = 0; axis < 3; axis++)
    if (axis != this->FlatAxis)
      whole[2 * axis + 1] = static_cast<int>(std::max<int64_t>(size[axis] - 1, 0));
  return whole;
}

void vtkRhoGridAlgorithm::SetFlatAxis(int axis, vtkInformationVector *outputs) {
  const std::array<int, 6> before = this->WholeExtent();
  this->FlatAxis = axis;
  this->InputExtent.reset();
  this->AnnounceChange(before, outputs);
}

std::array<int64_t, 6> vtkRhoGridAlgorithm::TakeExtent(const int64_t whole[6],
                                                       vtkInformationVector *outputs) {
  const std::array<int, 6> before = this->WholeExtent();
  std::copy_n(whole, 6, this->InputExtent.emplace().begin());
  this->AnnounceChange(before, outputs);
  std::array<int64_t, 6> own;
  std::copy_n(this->Grid(outputs).extent, 6, own.begin());
  return own;
}

void vtkRhoGridAlgorithm::AnnounceChange(const std::array<int, 6> &before,
                                         vtkInformationVector *outputs) const {
  if (this->WholeExtent() != before)
    rho::ReplaceWholeExtent(this->WholeExtent().data(),
                            outputs->GetInformationObject(this->GridPort));
}

void vtkRhoGridAlgorithm::Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) {
  this->Superclass::Describe(inputs, outputs);
  const rho_grid grid = this->Grid();
  vtkInformation *output = outputs->GetInformationObject(this->GridPort);
  output->Set(Pipeline::WHOLE_EXTENT(), this->WholeExtent().data(), 6);
  output->Set(CAN_PRODUCE_SUB_EXTENT(), 1);
  output->Remove(vtkDataObject::ORIGIN());
  output->Remove(vtkDataObject::SPACING());
  output->Remove(vtkDataObject::DIRECTION());
  if (rho_field field;
      rho_grid_field_geometry_for(&grid, static_cast<rho_bounds_are>(this->BoundsAre), &field)) {
    output->Set(vtkDataObject::ORIGIN(), field.origin, 3);
    output->Set(vtkDataObject::SPACING(), field.spacing, 3);
    output->Set(vtkDataObject::DIRECTION(), field.direction, 9);
  }
  vtkDataObject::SetPointDataActiveScalarInfo(
      output, grid.precision == RHO_FLOAT ? VTK_FLOAT : VTK_DOUBLE, 1);
}

rho_grid vtkRhoGridAlgorithm::Grid(vtkInformationVector *outputs) const {
  rho_grid grid = rho_grid_defaults();
  std::copy_n(this->Dimensions, 3, grid.dimensions);
  grid.use_input_bounds = this->UseInputBounds;
  std::copy_n(this->Bounds, 6, grid.bounds);
  grid.projection = static_cast<rho_projection>(this->Projection);
  std::copy_n(this->ProjectionNormal, 3, grid.normal);
  std::copy_n(this->ProjectionCenter, 3, grid.center);
  std::copy_n(this->ProjectionUp, 3, grid.up);
  grid.depth_sampling = this->DepthSampling == GRID_POINTS ? RHO_DEPTH_GRID_POINTS : RHO_DEPTH_AUTO;
  grid.precision = static_cast<rho_type>(this->OutputPrecision);
  grid.use_extent = outputs != nullptr;
  if (outputs)
    std::copy_n(Pipeline::GetUpdateExtent(outputs->GetInformationObject(this->GridPort)), 6,
                grid.extent);
  return grid;
}

void vtkRhoGridAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(Dimensions);
  RHO_PRINT(UseInputBounds);
  RHO_PRINT(Bounds);
  RHO_PRINT(Projection);
  RHO_PRINT(ProjectionNormal);
  RHO_PRINT(ProjectionCenter);
  RHO_PRINT(ProjectionUp);
  RHO_PRINT(DepthSampling);
  RHO_PRINT(OutputPrecision);
}
