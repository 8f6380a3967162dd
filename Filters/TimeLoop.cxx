#include "TimeLoop.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

namespace rho {

using Pipeline = vtkStreamingDemandDrivenPipeline;

void TimeLoop::Describe(bool isOn, vtkInformation *input, vtkInformationVector *outputs) {
  *this = {};
  if (!isOn)
    return;
  if (const double *times = input->Get(Pipeline::TIME_STEPS()))
    this->Times.assign(times, times + input->Length(Pipeline::TIME_STEPS()));
  for (int port = 0; port < outputs->GetNumberOfInformationObjects(); port++) {
    outputs->GetInformationObject(port)->Remove(Pipeline::TIME_STEPS());
    outputs->GetInformationObject(port)->Remove(Pipeline::TIME_RANGE());
  }
}

void TimeLoop::Ask(vtkInformation *input, bool isUnderWay) {
  if (!isUnderWay)
    this->Present = 0;
  if (!this->Times.empty())
    input->Set(Pipeline::UPDATE_TIME_STEP(), this->Time());
}

void TimeLoop::GoOn(vtkInformation *request) {
  this->Present++;
  request->Set(Pipeline::CONTINUE_EXECUTING(), 1);
}

void TimeLoop::End(vtkInformation *request) {
  this->Present = 0;
  request->Remove(Pipeline::CONTINUE_EXECUTING());
}

} // namespace rho
