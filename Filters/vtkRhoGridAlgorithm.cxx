#include "vtkRhoGridAlgorithm.h"

#include <rho/grid.h>

#include <vtkDataObject.h>
#include <vtkExtentTranslator.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkNew.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

using Pipeline = vtkStreamingDemandDrivenPipeline;

void vtkRhoGridAlgorithm::Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) {
  this->Superclass::Describe(inputs, outputs);
  const rho_grid grid = this->Grid();
  int64_t size[3];
  rho_grid_field_dimensions(&grid, size);
  int whole[6] = {};
  for (int axis = 0; axis < 3; axis++)
    whole[2 * axis + 1] = static_cast<int>(std::max<int64_t>(size[axis] - 1, 0));
  vtkInformation *output = outputs->GetInformationObject(this->GridPort);
  output->Set(Pipeline::WHOLE_EXTENT(), whole, 6);
  output->Set(CAN_PRODUCE_SUB_EXTENT(), 1);
  output->Remove(vtkDataObject::ORIGIN());
  output->Remove(vtkDataObject::SPACING());
  output->Remove(vtkDataObject::DIRECTION());
  vtkDataObject::SetPointDataActiveScalarInfo(
      output, grid.precision == RHO_FLOAT ? VTK_FLOAT : VTK_DOUBLE, 1);
}

rho_grid vtkRhoGridAlgorithm::Grid(vtkInformation *request, vtkInformationVector *outputs) const {
  rho_grid grid = rho_grid_defaults();
  std::copy_n(this->Dimensions, 3, grid.dimensions);
  grid.use_input_bounds = this->UseInputBounds;
  std::copy_n(this->Bounds, 6, grid.bounds);
  grid.projection = static_cast<rho_projection>(this->Projection);
  std::copy_n(this->ProjectionNormal, 3, grid.normal);
  grid.precision = static_cast<rho_type>(this->OutputPrecision);
  if (!outputs)
    return grid;

  vtkInformation *output = outputs->GetInformationObject(this->GridPort);
  vtkInformation *asked =
      outputs->GetInformationObject(std::max(0, request->Get(Pipeline::FROM_OUTPUT_PORT())));
  int extent[6] = {0, -1, 0, -1, 0, -1};
  if (asked == output && output->Has(Pipeline::UPDATE_EXTENT())) {
    output->Get(Pipeline::UPDATE_EXTENT(), extent);
  } else {
    // Another port was asked for; make the piece that this one will be asked for next.
    vtkNew<vtkExtentTranslator> splitter;
    splitter->PieceToExtentThreadSafe(
        Pipeline::GetUpdatePiece(asked), Pipeline::GetUpdateNumberOfPieces(asked), 0,
        output->Get(Pipeline::WHOLE_EXTENT()), extent, vtkExtentTranslator::BLOCK_MODE, 0);
  }
  grid.use_extent = true;
  std::copy_n(extent, 6, grid.extent);
  return grid;
}
