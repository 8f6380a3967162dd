#include "vtkRhoMembersAlgorithm.h"

#include "FieldInput.h"
#include "Outputs.h"
#include "Printing.h"
#include "SurfaceInput.h"

#include <vtkDataObjectTree.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkPartitionedDataSet.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkVariant.h>

#include <algorithm>
#include <sstream>

using Pipeline = vtkStreamingDemandDrivenPipeline;

struct vtkRhoMembersAlgorithm::Collection {
  std::vector<rho::Block> Blocks;
  std::vector<vtkSmartPointer<vtkDataObject>> Copies; // of the time steps
};

int vtkRhoMembersAlgorithm::FillInputPortInformation(int port, vtkInformation *info) {
  info->Set(INPUT_IS_REPEATABLE(), 1);
  return this->Superclass::FillInputPortInformation(port, info);
}

void vtkRhoMembersAlgorithm::Describe(vtkInformationVector **inputs,
                                      vtkInformationVector *outputs) {
  this->Superclass::Describe(inputs, outputs);
  this->Collected = nullptr;
  this->Steps.Describe(this->MembersFrom == TIME_STEPS, inputs[0]->GetInformationObject(0),
                       outputs);
}

void vtkRhoMembersAlgorithm::Ask(vtkInformationVector **inputs, vtkInformation *output) {
  this->Superclass::Ask(inputs, output);
  this->Steps.Ask(inputs[0]->GetInformationObject(0), this->Collected != nullptr);
}

bool vtkRhoMembersAlgorithm::CollectTimeStep(rho::Call &call, vtkInformation *request,
                                             vtkInformationVector *inputs) {
  if (inputs->GetNumberOfInformationObjects() > 1 || this->Steps.Count() == 0) {
    call.Refuse("MembersFrom is Time Steps, which needs one input that has time steps.");
    return true;
  }
  // A source may fill the same arrays again for its next step.
  vtkDataObject *data = vtkDataObject::GetData(inputs);
  const auto copy = vtk::TakeSmartPointer(data->NewInstance());
  rho::RequireRoom(static_cast<int64_t>(data->GetActualMemorySize()), 1024);
  copy->DeepCopy(data);
  this->Collected->Copies.emplace_back(copy);
  this->Collected->Blocks.push_back(
      {"Time " + vtkVariant(this->Steps.Time()).ToString(), rho::WholeOf(copy).Partitions});
  if (this->Steps.IsAtLast() || call.Largest(call.HasRefused())) {
    this->Steps.End(request);
    return true;
  }
  this->Steps.GoOn(request);
  return false;
}

void vtkRhoMembersAlgorithm::CollectBlocks(rho::Call &call, vtkInformationVector *inputs) {
  std::vector<rho::Block> &members = this->Collected->Blocks;
  for (int i = 0; i < inputs->GetNumberOfInformationObjects(); i++) {
    vtkDataObject *data = vtkDataObject::GetData(inputs, i);
    const bool hasBlocks =
        vtkDataObjectTree::SafeDownCast(data) && !vtkPartitionedDataSet::SafeDownCast(data);
    for (rho::Block &block : rho::BlocksOf(call, data)) {
      if (!hasBlocks || block.Name.empty())
        block.Name =
            hasBlocks ? "Block " + std::to_string(members.size()) : "Input " + std::to_string(i);
      members.push_back(std::move(block));
    }
  }
  const int steps = inputs->GetInformationObject(0)->Length(Pipeline::TIME_STEPS());
  if (this->MembersFrom == BLOCKS && members.size() == 1 && steps > 1)
    call.Warn("Input is taken as one member, but has " + std::to_string(steps) +
              " time steps. If each is a member, set MembersFrom to Time Steps.");
}

void vtkRhoMembersAlgorithm::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                     vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  call.WarnIfUnused(this->MembersFrom != ARRAY && !rho::SelectedArray(this, 0).empty(),
                    "MemberArray", "MembersFrom is not Array");
  if (!this->Collected && !this->IsCached(call, inputs[0]))
    this->Collected = std::make_shared<Collection>();
  if (this->Collected && this->MembersFrom == TIME_STEPS) {
    if (!this->CollectTimeStep(call, request, inputs[0]))
      return;
  } else if (this->Collected) {
    this->CollectBlocks(call, inputs[0]);
  }
  const std::shared_ptr<Collection> members = std::move(this->Collected);
  this->Estimate(call, members ? &members->Blocks : nullptr, outputs);
}

std::shared_ptr<rho::SurfaceInput>
vtkRhoMembersAlgorithm::SurfacesOf(rho::Call &call, const Members &members,
                                   vtkInformationVector *outputs) {
  auto input = std::make_shared<rho::SurfaceInput>(call, members);
  if (this->MembersFrom == ARRAY)
    input->SplitBy(call, rho::SelectedArray(this, 0));
  const rho_ensemble ensemble = input->Ensemble();
  const rho_grid grid = this->Grid();
  int flatAxis = -1;
  if (ensemble.has_curves)
    call.Prepare(rho_ensemble_flat_axis(call.Context(), &ensemble, &grid, &flatAxis));
  this->SetFlatAxis(flatAxis, outputs);
  return input;
}

rho::FieldInput vtkRhoMembersAlgorithm::FieldsOf(rho::Call &call, const Members &members) {
  if (this->MembersFrom == ARRAY)
    call.Refuse("MembersFrom is Array, which divides surfaces and curves, but not fields.");
  return {call, members, rho::SelectedArray(this, 1), this->Isovalue, this->Periodicity()};
}

rho_periodicity vtkRhoMembersAlgorithm::Periodicity() const {
  rho_periodicity periodic;
  std::copy_n(this->Periodic, 3, periodic.axes);
  std::copy_n(this->PeriodicBox, 6, periodic.box);
  return periodic;
}

std::string vtkRhoMembersAlgorithm::StateOfMembers(vtkInformationVector *inputs) {
  std::ostringstream state;
  state << std::hexfloat << rho::SelectedArray(this, 0) << ' ' << this->MembersFrom << ' ';
  for (int i = 0; i < 6; i++)
    state << this->Periodic[i / 2] << ' ' << this->PeriodicBox[i] << ' ';
  for (int i = 0; i < inputs->GetNumberOfInformationObjects(); i++) {
    int port = 0;
    vtkAlgorithm *source = this->GetInputAlgorithm(0, i, port);
    if (source->IsA("vtkPVPostFilter")) // ParaView's adapter runs again for any change of ours.
      source = source->GetInputAlgorithm(0, 0, port);
    // Stepping through time renews the data, so there only the pipeline's age tells of a change.
    state << source << ' ' << port << ' '
          << vtkDemandDrivenPipeline::SafeDownCast(source->GetExecutive())->GetPipelineMTime()
          << ' ';
    if (this->MembersFrom != TIME_STEPS)
      state << source->GetOutputDataObject(port)->GetUpdateTime() << ' ';
  }
  return state.str();
}

void vtkRhoMembersAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(MembersFrom);
  RHO_PRINT(Isovalue);
  RHO_PRINT(Periodic);
  RHO_PRINT(PeriodicBox);
}
