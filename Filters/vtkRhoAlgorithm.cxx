#include "vtkRhoAlgorithm.h"

#include "Downstream.h"
#include "PipelineKeys.h"
#include "Printing.h"

#include <vtkCellData.h>
#include <vtkCommand.h>
#include <vtkErrorCode.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <new>

using Pipeline = vtkStreamingDemandDrivenPipeline;

namespace {

void ClearOutputs(vtkInformationVector *outputs) {
  for (int port = 0; port < outputs->GetNumberOfInformationObjects(); port++)
    vtkDataObject::GetData(outputs, port)->Initialize();
}

} // namespace

void vtkRhoAlgorithm::SetPorts(int inputs, const std::vector<std::string> &outputTypes) {
  this->OutputTypes = outputTypes;
  this->SetNumberOfInputPorts(inputs);
  this->SetNumberOfOutputPorts(static_cast<int>(outputTypes.size()));
}

int vtkRhoAlgorithm::FillInputPortInformation(int, vtkInformation *info) {
  info->Set(INPUT_REQUIRED_DATA_TYPE(), "vtkDataSet");
  info->Append(INPUT_REQUIRED_DATA_TYPE(), "vtkCompositeDataSet");
  return 1;
}

int vtkRhoAlgorithm::FillOutputPortInformation(int port, vtkInformation *info) {
  info->Set(vtkDataObject::DATA_TYPE_NAME(), this->OutputTypes[port].c_str());
  return 1;
}

std::vector<vtkInformation *> vtkRhoAlgorithm::Connections(vtkInformationVector **inputs) {
  std::vector<vtkInformation *> connections;
  for (int port = 0; port < this->GetNumberOfInputPorts(); port++)
    for (int i = 0; i < inputs[port]->GetNumberOfInformationObjects(); i++)
      connections.push_back(inputs[port]->GetInformationObject(i));
  return connections;
}

void vtkRhoAlgorithm::Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) {
  for (int port = 0; port < outputs->GetNumberOfInformationObjects(); port++) {
    vtkInformation *output = outputs->GetInformationObject(port);
    rho::MergeTimes(this->Connections(inputs), output);
    if (this->OutputTypes[port] == "vtkImageData") {
      rho::FollowDownstream(output);
    } else {
      output->Remove(Pipeline::WHOLE_EXTENT());
      output->Remove(CAN_PRODUCE_SUB_EXTENT());
      output->Set(CAN_HANDLE_PIECE_REQUEST(), 1);
    }
  }
}

void vtkRhoAlgorithm::Ask(vtkInformationVector **inputs, vtkInformation *output) {
  for (vtkInformation *input : this->Connections(inputs)) {
    input->Set(Pipeline::UPDATE_PIECE_NUMBER(), Pipeline::GetUpdatePiece(output));
    input->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), Pipeline::GetUpdateNumberOfPieces(output));
    input->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
    // The pipeline has copied the output's extent here, which would crop any image upstream.
    input->Remove(Pipeline::UPDATE_EXTENT());
    if (input->Has(Pipeline::WHOLE_EXTENT()))
      input->Set(Pipeline::UPDATE_EXTENT(), input->Get(Pipeline::WHOLE_EXTENT()), 6);
  }
  // All ports are filled at once, and every image whole. A port keeps the extent that was last
  // asked of it, which would crop later updates. And unless the pipeline splits and records an
  // image as if it had been asked for, ranks disagree later on whether to run again.
  for (int port = 0; port < this->GetNumberOfOutputPorts(); port++) {
    vtkInformation *image = this->GetOutputInformation(port);
    if (!image->Has(CAN_PRODUCE_SUB_EXTENT()))
      continue;
    image->Set(Pipeline::UPDATE_PIECE_NUMBER(), Pipeline::GetUpdatePiece(output));
    image->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), Pipeline::GetUpdateNumberOfPieces(output));
    image->Set(Pipeline::UPDATE_EXTENT(), image->Get(Pipeline::WHOLE_EXTENT()), 6);
  }
}

void vtkRhoAlgorithm::Fail(const std::string &message) {
  this->ErrorCode = vtkErrorCode::UnknownError; // The setter would mark the filter as modified.
  vtkErrorMacro(<< message);
}

bool vtkRhoAlgorithm::Run(vtkInformation *request, vtkInformationVector **inputs,
                          vtkInformationVector *outputs) {
  // The pipeline leaves an image its old scalars, which would outlive a failure.
  ClearOutputs(outputs);
  this->ErrorCode = vtkErrorCode::NoError;
  try {
    this->Execute(request, inputs, outputs);
  } catch (const std::bad_alloc &) {
    this->Fail("Out of memory while reading the input or building the output.");
    request->Remove(Pipeline::CONTINUE_EXECUTING());
    ClearOutputs(outputs);
  }
  for (int port = 0; port < outputs->GetNumberOfInformationObjects(); port++) {
    vtkImageData *image = vtkImageData::GetData(outputs, port);
    vtkInformation *output = outputs->GetInformationObject(port);
    if (!image)
      continue;
    rho::RecordPiece(image, output);
    if (image->GetPointData()->GetNumberOfArrays() + image->GetCellData()->GetNumberOfArrays() > 0)
      rho::AnnounceGeometry(image, output);
    else
      rho::AnnounceNothing(output);
  }
  // A failure would end an update from downstream here, and each filter and view there would keep
  // its last result as if it were the new one. So that update goes on, with the empty outputs.
  if (this->ErrorCode == vtkErrorCode::NoError || this->IsAskedFromDownstream)
    return true;
  this->ExecutiveObserver = this->GetExecutive()->AddObserver(
      vtkCommand::ErrorEvent, this, &vtkRhoAlgorithm::IgnoreExecutiveError);
  return false;
}

// It would follow the message that names the cause with a dump of its request.
void vtkRhoAlgorithm::IgnoreExecutiveError() {
  this->GetExecutive()->RemoveObserver(this->ExecutiveObserver);
}

vtkTypeBool vtkRhoAlgorithm::ProcessRequest(vtkInformation *request, vtkInformationVector **inputs,
                                            vtkInformationVector *outputs) {
  if (request->Has(Pipeline::REQUEST_UPDATE_EXTENT()))
    this->AbortExecute = 0; // A cancel holds for one update, but VTK leaves it set.
  if (request->Has(Pipeline::REQUEST_INFORMATION()))
    this->Describe(inputs, outputs);
  else if (request->Has(Pipeline::REQUEST_UPDATE_EXTENT()))
    this->Ask(inputs, outputs->GetInformationObject(
                          std::max(0, request->Get(Pipeline::FROM_OUTPUT_PORT()))));
  else if (request->Has(Pipeline::REQUEST_DATA()))
    return this->Run(request, inputs, outputs);
  return 1;
}

// Every update starts with this, and with a port of -1 at the filter that was asked.
int vtkRhoAlgorithm::ComputePipelineMTime(vtkInformation *request, vtkInformationVector **inputs,
                                          vtkInformationVector *outputs, int port,
                                          vtkMTimeType *time) {
  this->IsAskedFromDownstream = port >= 0;
  return this->Superclass::ComputePipelineMTime(request, inputs, outputs, port, time);
}

void vtkRhoAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(NumberOfThreads);
  RHO_PRINT(WarnOfUnusedOptions);
  RHO_PRINT(Device);
  RHO_PRINT(MemoryLimit);
}
