#include "vtkRhoEnsembleMembers.h"

#include "Arrays.h"
#include "MemberSlices.h"
#include "MemberTracks.h"
#include "Printing.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkRhoEnsembleMembers);

vtkRhoEnsembleMembers::vtkRhoEnsembleMembers() {
  this->SetPorts(1, {"vtkMultiBlockDataSet"});
}

int vtkRhoEnsembleMembers::FillInputPortInformation(int port, vtkInformation *info) {
  this->Superclass::FillInputPortInformation(port, info);
  info->Append(INPUT_REQUIRED_DATA_TYPE(), "vtkTable");
  return 1;
}

void vtkRhoEnsembleMembers::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  rho::TrackColumns columns;
  for (size_t i = 0; i < columns.size(); i++) {
    columns[i] = rho::SelectedArray(this, static_cast<int>(i));
    call.WarnIfUnused(this->From == GRID_AXIS && !columns[i].empty(), rho::TRACK_PROPERTIES[i],
                      "From is Grid Axis");
  }
  call.WarnIfUnused(this->From == GRID_AXIS && !this->UnwrapLongitude, "UnwrapLongitude",
                    "From is Grid Axis");
  call.WarnIfUnused(this->From != GRID_AXIS && this->Axis != 2, "Axis", "From is Point Array");
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]);
  vtkMultiBlockDataSet *output = vtkMultiBlockDataSet::GetData(outputs);
  if (this->From == GRID_AXIS)
    rho::SliceMembers(call, input, this->Axis, output);
  else if (this->From == POINT_ARRAY)
    rho::MakeTracks(call, input, columns, this->UnwrapLongitude, output);
  else
    this->Fail("From is " + std::to_string(this->From) + ", which is none of its choices.");
}

void vtkRhoEnsembleMembers::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(From);
  RHO_PRINT(Axis);
  RHO_PRINT(UnwrapLongitude);
}
