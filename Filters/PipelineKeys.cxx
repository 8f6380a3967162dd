#include "PipelineKeys.h"

#include <vtkAlgorithm.h>
#include <vtkCallbackCommand.h>
#include <vtkExtentTranslator.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationDoubleVectorKey.h>
#include <vtkInformationExecutivePortVectorKey.h>
#include <vtkInformationIntegerVectorKey.h>
#include <vtkMatrix3x3.h>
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
  for (int i = 0; i < Keys::CONSUMERS()->Length(port); i++) {
    vtkExecutive *consumer = Keys::CONSUMERS()->GetExecutives(port)[i];
    if (consumer->GetInputInformation(0, 0) != port)
      continue;
    for (int output = 0; output < consumer->GetNumberOfOutputPorts(); output++)
      if (read(consumer->GetOutputInformation(output)) == read(port))
        ChangeWithCopies(consumer->GetOutputInformation(output), read, change);
  }
  change(port);
}

// A filter that has kept its input's origin and spacing was meant to keep its direction.
void CopyDirection(vtkObject *caller, unsigned long, void *, void *) {
  auto *filter = static_cast<vtkAlgorithm *>(caller);
  auto *input = vtkImageData::SafeDownCast(filter->GetInputDataObject(0, 0));
  auto *output = vtkImageData::SafeDownCast(filter->GetOutputDataObject(0));
  if (input && output && output->GetDirectionMatrix()->IsIdentity() &&
      std::equal(input->GetOrigin(), input->GetOrigin() + 3, output->GetOrigin()) &&
      std::equal(input->GetSpacing(), input->GetSpacing() + 3, output->GetSpacing()))
    output->SetDirectionMatrix(input->GetDirectionMatrix()->GetData());
}

void WatchImagingFilters(vtkInformation *port) {
  static const vtkNew<vtkCallbackCommand> copier;
  copier->SetCallback(CopyDirection);
  for (int i = 0; i < Keys::CONSUMERS()->Length(port); i++) {
    vtkExecutive *consumer = Keys::CONSUMERS()->GetExecutives(port)[i];
    vtkAlgorithm *filter = consumer->GetAlgorithm();
    if (filter->IsA("vtkImageAlgorithm") && !filter->HasObserver(vtkCommand::EndEvent, copier))
      filter->AddObserver(vtkCommand::EndEvent, copier);
    for (int output = 0; output < consumer->GetNumberOfOutputPorts(); output++)
      WatchImagingFilters(consumer->GetOutputInformation(output));
  }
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
  KeepDirectionDownstream(port);
}

void KeepDirectionDownstream(vtkInformation *port) {
  const std::vector<double> direction = ValuesOf(port, vtkDataObject::DIRECTION());
  if (!direction.empty() && direction != std::vector<double>{1, 0, 0, 0, 1, 0, 0, 0, 1})
    WatchImagingFilters(port);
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

void ReleaseDownstream(vtkInformation *port) {
  for (int i = 0; i < Keys::CONSUMERS()->Length(port); i++) {
    vtkExecutive *consumer = Keys::CONSUMERS()->GetExecutives(port)[i];
    for (int output = 0; output < consumer->GetNumberOfOutputPorts(); output++) {
      vtkInformation *next = consumer->GetOutputInformation(output);
      if (vtkDataObject *data = vtkDataObject::GetData(next))
        data->ReleaseData();
      ReleaseDownstream(next);
    }
  }
}

void RecordPiece(vtkImageData *image, vtkInformation *port) {
  vtkInformation *record = image->GetInformation();
  record->Set(vtkDataObject::DATA_PIECE_NUMBER(), Keys::GetUpdatePiece(port));
  record->Set(vtkDataObject::DATA_NUMBER_OF_PIECES(), Keys::GetUpdateNumberOfPieces(port));
  record->Set(vtkDataObject::DATA_NUMBER_OF_GHOST_LEVELS(), Keys::GetUpdateGhostLevel(port));
}

} // namespace rho
