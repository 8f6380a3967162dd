#include "PipelineKeys.h"

#include "Downstream.h"

#include <vtkExtentTranslator.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationDoubleVectorKey.h>
#include <vtkInformationIntegerVectorKey.h>
#include <vtkMatrix3x3.h>
#include <vtkNew.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <array>
#include <set>

namespace rho {
namespace {

using Keys = vtkStreamingDemandDrivenPipeline;

std::vector<double> ValuesOf(vtkInformation *port, vtkInformationDoubleVectorKey *key) {
  return {port->Get(key), port->Get(key) + port->Length(key)};
}

std::array<std::vector<double>, 2> GeometryOf(vtkInformation *port) {
  return {ValuesOf(port, vtkDataObject::ORIGIN()), ValuesOf(port, vtkDataObject::SPACING())};
}

std::vector<int> ExtentOf(vtkInformation *port, vtkInformationIntegerVectorKey *key) {
  return {port->Get(key), port->Get(key) + port->Length(key)};
}

std::vector<int> WholeExtentOf(vtkInformation *port) {
  return ExtentOf(port, Keys::WHOLE_EXTENT());
}

// Changes `port`, and the ports downstream that have copied from it what `read` gives.
template <typename Read, typename Change>
void ChangeWithCopies(vtkInformation *port, Read read, Change change) {
  for (vtkInformation *below : PortsBelow(port))
    if (read(below) == read(port))
      ChangeWithCopies(below, read, change);
  change(port);
}

} // namespace

void MergeTimes(const std::vector<vtkInformation *> &inputs, vtkInformation *output) {
  std::set<double> steps, ends;
  for (vtkInformation *input : inputs) {
    for (const double step : ValuesOf(input, Keys::TIME_STEPS()))
      steps.insert(step);
    for (const double end : ValuesOf(input, Keys::TIME_RANGE()))
      ends.insert(end);
  }
  ends.insert(steps.begin(), steps.end());
  if (!steps.empty())
    output->Set(Keys::TIME_STEPS(), std::vector(steps.begin(), steps.end()).data(),
                static_cast<int>(steps.size()));
  if (!ends.empty())
    output->Set(Keys::TIME_RANGE(), std::array{*ends.begin(), *ends.rbegin()}.data(), 2);
}

void AnnounceGeometry(vtkImageData *image, vtkInformation *port) {
  ChangeWithCopies(port, GeometryOf, [=](vtkInformation *copy) {
    copy->Set(vtkDataObject::ORIGIN(), image->GetOrigin(), 3);
    copy->Set(vtkDataObject::SPACING(), image->GetSpacing(), 3);
  });
  port->Set(vtkDataObject::DIRECTION(), image->GetDirectionMatrix()->GetData(), 9);
}

void AnnounceWholeExtent(const int extent[6], vtkInformation *port) {
  ChangeWithCopies(port, WholeExtentOf, [=](vtkInformation *copy) {
    const bool asksForAll = ExtentOf(copy, Keys::UPDATE_EXTENT()) == WholeExtentOf(copy);
    copy->Set(Keys::WHOLE_EXTENT(), extent, 6);
    if (asksForAll)
      copy->Set(Keys::UPDATE_EXTENT(), extent, 6);
  });
}

void ReplaceWholeExtent(const int extent[6], vtkInformation *port) {
  AnnounceWholeExtent(extent, port);
  std::vector<int> whole(extent, extent + 6), piece = whole;
  if (Keys::GetUpdateNumberOfPieces(port) > 1) {
    port->Set(vtkDataObject::ALL_PIECES_EXTENT(), extent, 6);
    vtkNew<vtkExtentTranslator>()->PieceToExtentThreadSafe(
        Keys::GetUpdatePiece(port), Keys::GetUpdateNumberOfPieces(port),
        Keys::GetUpdateGhostLevel(port), whole.data(), piece.data(),
        vtkExtentTranslator::BLOCK_MODE, 0);
  }
  port->Set(Keys::UPDATE_EXTENT(), piece.data(), 6);
}

void AnnounceNothing(vtkInformation *port) {
  ChangeWithCopies(port, WholeExtentOf, [=](vtkInformation *copy) {
    if (copy != port && copy->Has(Keys::UPDATE_EXTENT()))
      copy->Set(Keys::UPDATE_EXTENT(), std::array{0, -1, 0, -1, 0, -1}.data(), 6);
  });
}

void RecordPiece(vtkImageData *image, vtkInformation *port) {
  vtkInformation *record = image->GetInformation();
  record->Set(vtkDataObject::DATA_PIECE_NUMBER(), Keys::GetUpdatePiece(port));
  record->Set(vtkDataObject::DATA_NUMBER_OF_PIECES(), Keys::GetUpdateNumberOfPieces(port));
  record->Set(vtkDataObject::DATA_NUMBER_OF_GHOST_LEVELS(), Keys::GetUpdateGhostLevel(port));
}

} // namespace rho
