#include "vtkRhoCompareDensities.h"

#include "ImageInput.h"
#include "Outputs.h"

#include <rho/analysis.h>

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

vtkStandardNewMacro(vtkRhoCompareDensities);

vtkRhoCompareDensities::vtkRhoCompareDensities() {
  this->SetPorts(2, {"vtkImageData"});
}

void vtkRhoCompareDensities::Describe(vtkInformationVector **, vtkInformationVector *outputs) {
  outputs->GetInformationObject(0)->Set(CAN_PRODUCE_SUB_EXTENT(), 1);
}

void vtkRhoCompareDensities::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                     vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  const rho::ImageInput input(call, vtkDataObject::GetData(inputs[0]), "Input");
  const rho::ImageInput reference(call, vtkDataObject::GetData(inputs[1]), "Reference");
  int64_t extent[6];
  std::copy_n(vtkStreamingDemandDrivenPipeline::GetUpdateExtent(outputs->GetInformationObject(0)),
              6, extent);
  rho_comparison result;
  if (!call.Ready() || !call.Succeeded(rho_compare_fields(call.Context(), &input.Field,
                                                          &reference.Field, extent, &result)))
    return;
  vtkImageData *image = vtkImageData::GetData(outputs);
  const int64_t count = rho_field_count(&result.ratio);
  rho::AdoptField(result.ratio, image, "Ratio");
  image->GetPointData()->AddArray(rho::Adopt("Difference", result.difference, count));
  rho::AddNumber(image, "PSNR", result.psnr);
  rho::AddNumber(image, "RelativeL1", result.relative_l1);
}
