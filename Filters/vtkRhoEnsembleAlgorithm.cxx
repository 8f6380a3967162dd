#include "vtkRhoEnsembleAlgorithm.h"

#include "Outputs.h"
#include "Printing.h"
#include "SurfaceInput.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkVariant.h>

#include <algorithm>
#include <array>
#include <sstream>

namespace {
using Pipeline = vtkStreamingDemandDrivenPipeline;
enum { BLOCKS, TIME_STEPS, ARRAY };
} // namespace

int vtkRhoEnsembleAlgorithm::FillInputPortInformation(int port, vtkInformation *info) {
  info->Set(INPUT_IS_REPEATABLE(), 1);
  return this->Superclass::FillInputPortInformation(port, info);
}

std::string vtkRhoEnsembleAlgorithm::State(vtkInformationVector *inputs) {
  const rho_grid grid = this->Grid();
  std::ostringstream state;
  const auto write = [&](const auto &numbers) {
    for (const auto number : numbers)
      state << number << ' ';
  };
  state << std::hexfloat << rho::SelectedArray(this, 0) << ' ' << grid.use_input_bounds;
  write(std::array{this->MembersFrom, this->BandwidthSelection, this->MemberWeights,
                   this->GetDevice()});
  write(std::array{this->Bandwidth, this->Tolerance});
  write(this->BandwidthMatrix);
  write(this->Periodic);
  write(this->PeriodicBox);
  write(grid.dimensions);
  write(grid.bounds);
  for (int i = 0; i < inputs->GetNumberOfInformationObjects(); i++) {
    int port = 0;
    vtkAlgorithm *source = this->GetInputAlgorithm(0, i, port);
    if (source->IsA("vtkPVPostFilter")) // ParaView's adapter runs again for any change of ours.
      source = source->GetInputAlgorithm(0, 0, port);
    // Stepping through time renews the data, so there only the pipeline's age tells of a change.
    state << vtkDemandDrivenPipeline::SafeDownCast(source->GetExecutive())->GetPipelineMTime()
          << ' ';
    if (this->MembersFrom != TIME_STEPS)
      state << source->GetOutputDataObject(port)->GetUpdateTime() << ' ';
  }
  return state.str();
}

void vtkRhoEnsembleAlgorithm::Describe(vtkInformationVector **inputs,
                                       vtkInformationVector *outputs) {
  this->Superclass::Describe(inputs, outputs);
  this->Times.clear();
  this->Collected = nullptr;
  if (this->MembersFrom != TIME_STEPS)
    return;
  vtkInformation *input = inputs[0]->GetInformationObject(0);
  if (const double *times = input->Get(Pipeline::TIME_STEPS()))
    this->Times.assign(times, times + input->Length(Pipeline::TIME_STEPS()));
  for (int port = 0; port < outputs->GetNumberOfInformationObjects(); port++) {
    outputs->GetInformationObject(port)->Remove(Pipeline::TIME_STEPS());
    outputs->GetInformationObject(port)->Remove(Pipeline::TIME_RANGE());
  }
}

void vtkRhoEnsembleAlgorithm::Ask(vtkInformationVector **inputs, vtkInformation *output) {
  this->Superclass::Ask(inputs, output);
  if (!this->Times.empty())
    inputs[0]->GetInformationObject(0)->Set(
        Pipeline::UPDATE_TIME_STEP(),
        this->Times[this->Collected ? this->Collected->Names().size() : 0]);
}

bool vtkRhoEnsembleAlgorithm::CollectTimeStep(rho::Call &call, vtkInformation *request,
                                              vtkInformationVector *inputs) {
  if (inputs->GetNumberOfInformationObjects() > 1 || this->Times.empty()) {
    call.Refuse("MembersFrom is Time Steps, which needs one input that has time steps.");
    return true;
  }
  // A source may fill the same arrays again for its next step.
  vtkDataObject *data = vtkDataObject::GetData(inputs);
  const auto copy = vtk::TakeSmartPointer(data->NewInstance());
  rho::RequireRoom(static_cast<int64_t>(data->GetActualMemorySize()), 1024);
  copy->DeepCopy(data);
  this->Collected->AddMember(
      call, rho::WholeOf(copy),
      "Time " + vtkVariant(this->Times[this->Collected->Names().size()]).ToString());
  if (this->Collected->Names().size() == this->Times.size() || call.Largest(call.HasRefused())) {
    request->Remove(Pipeline::CONTINUE_EXECUTING());
    return true;
  }
  request->Set(Pipeline::CONTINUE_EXECUTING(), 1);
  return false;
}

void vtkRhoEnsembleAlgorithm::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                      vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  call.WarnIfUnused(this->MembersFrom != ARRAY && !rho::SelectedArray(this, 0).empty(),
                    "MemberArray", "MembersFrom is not Array");
  if (!this->Collected && !this->IsCached(call, inputs[0]))
    this->Collected = std::make_shared<rho::SurfaceInput>();
  if (this->Collected && this->MembersFrom == TIME_STEPS) {
    if (!this->CollectTimeStep(call, request, inputs[0]))
      return;
  } else if (this->Collected) {
    for (int i = 0; i < inputs[0]->GetNumberOfInformationObjects(); i++)
      this->Collected->AddBlocks(call, vtkDataObject::GetData(inputs[0], i),
                                 "Input " + std::to_string(i));
    const int steps = inputs[0]->GetInformationObject(0)->Length(Pipeline::TIME_STEPS());
    if (this->MembersFrom == BLOCKS && this->Collected->Names().size() == 1 && steps > 1)
      call.Warn("Input is taken as one member, but has " + std::to_string(steps) +
                " time steps. If each is a member, set MembersFrom to Time Steps.");
  }
  const std::shared_ptr<rho::SurfaceInput> input = std::move(this->Collected);
  if (input) {
    input->ChooseKind(call);
    if (this->MembersFrom == ARRAY)
      input->SplitBy(call, rho::SelectedArray(this, 0));
    const rho_ensemble ensemble = input->Ensemble();
    const rho_grid grid = this->Grid();
    int flatAxis = -1;
    if (ensemble.has_curves)
      call.Prepare(rho_ensemble_flat_axis(call.Context(), &ensemble, &grid, &flatAxis));
    this->SetFlatAxis(flatAxis, outputs);
  }
  this->Estimate(call, this->Grid(outputs), input, outputs);
}

rho_surface_options vtkRhoEnsembleAlgorithm::Options() const {
  rho_surface_options options = rho_surface_defaults();
  options.selection = static_cast<rho_bandwidth_selection>(this->BandwidthSelection);
  options.bandwidth = this->Bandwidth;
  std::copy_n(this->BandwidthMatrix, 9, options.matrix);
  options.weights = static_cast<rho_member_weights>(this->MemberWeights);
  options.tolerance = this->Tolerance;
  std::copy_n(this->Periodic, 3, options.periodic.axes);
  std::copy_n(this->PeriodicBox, 6, options.periodic.box);
  return options;
}

void vtkRhoEnsembleAlgorithm::AddSummary(const rho_surface_summary &summary, int64_t members,
                                         vtkDataObject *output) const {
  rho::AddNumber(output, "Bandwidth", summary.bandwidth);
  rho::AddTuple(output, "BandwidthMatrix", {summary.matrix, summary.matrix + 9});
  rho::AddPeriodicity(output, this->Options().periodic);
  rho::AddCount(output, "NumberOfMembers", members);
  rho::AddNumber(output, "TotalArea", summary.total_area);
  rho::AddCount(output, "SkippedTriangles", summary.skipped_triangles);
}

void vtkRhoEnsembleAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(MembersFrom);
  RHO_PRINT(BandwidthSelection);
  RHO_PRINT(Bandwidth);
  RHO_PRINT(BandwidthMatrix);
  RHO_PRINT(MemberWeights);
  RHO_PRINT(Tolerance);
  RHO_PRINT(Periodic);
  RHO_PRINT(PeriodicBox);
}
