#include "vtkRhoCompareDensities.h"

#include "ImageInput.h"
#include "Outputs.h"
#include "PipelineKeys.h"

#include <rho/analysis.h>

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <climits>

using Pipeline = vtkStreamingDemandDrivenPipeline;

vtkStandardNewMacro(vtkRhoCompareDensities);

vtkRhoCompareDensities::vtkRhoCompareDensities() {
  this->SetPorts(2, {"vtkImageData"});
}

// A composite data set does not tell its image's extent before it is made.
void vtkRhoCompareDensities::Describe(vtkInformationVector **inputs,
                                      vtkInformationVector *outputs) {
  this->Superclass::Describe(inputs, outputs);
  vtkInformation *output = outputs->GetInformationObject(0);
  output->Remove(Pipeline::WHOLE_EXTENT());
  output->Remove(CAN_PRODUCE_SUB_EXTENT());
  for (const int port : {1, 0}) {
    vtkInformation *input = inputs[port]->GetInformationObject(0);
    if (vtkDataSet::GetData(input) && input->Has(Pipeline::WHOLE_EXTENT())) {
      output->Set(Pipeline::WHOLE_EXTENT(), input->Get(Pipeline::WHOLE_EXTENT()), 6);
      output->Set(CAN_PRODUCE_SUB_EXTENT(), 1);
    }
  }
}

void vtkRhoCompareDensities::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                     vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  const rho::ImageInput input = rho::OneImage(call, vtkDataObject::GetData(inputs[0]), "Input"),
                        reference =
                            rho::OneImage(call, vtkDataObject::GetData(inputs[1]), "Reference");
  vtkInformation *output = outputs->GetInformationObject(0);
  const bool knowsExtent = output->Has(CAN_PRODUCE_SUB_EXTENT());
  int64_t extent[6] = {0, -1, 0, -1, 0, -1};
  if (knowsExtent)
    std::copy_n(Pipeline::GetUpdateExtent(output), 6, extent);
  else if (input.Values)
    std::copy_n(input.Field.extent, 6, extent);
  rho_comparison result;
  if (!call.Ready() || !call.Succeeded(rho_compare_fields(call.Context(), &input.Field,
                                                          &reference.Field, extent, &result)))
    return;
  if (!knowsExtent) {
    int whole[6];
    for (int axis = 0; axis < 3; axis++) {
      whole[2 * axis + 1] =
          static_cast<int>(call.Largest(input.Values ? extent[2 * axis + 1] : INT_MIN));
      whole[2 * axis] = whole[2 * axis + 1] + 1 - static_cast<int>(result.ratio.dimensions[axis]);
    }
    rho::AnnounceWholeExtent(whole, output);
  }
  vtkImageData *image = vtkImageData::GetData(outputs);
  const int64_t count = rho_field_count(&result.ratio);
  rho::AdoptField(result.ratio, image, "Ratio");
  image->GetPointData()->AddArray(rho::Adopt("Difference", result.difference, count));
  rho::AddNumber(image, "PSNR", result.psnr);
  rho::AddNumber(image, "RelativeL1", result.relative_l1);
}

void vtkRhoCompareDensities::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
}
