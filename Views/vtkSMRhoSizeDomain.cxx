#include "vtkSMRhoSizeDomain.h"

#include <vtkObjectFactory.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>

vtkStandardNewMacro(vtkSMRhoSizeDomain);

int vtkSMRhoSizeDomain::SetDefaultValues(vtkSMProperty *property, bool usesUnchecked) {
  vtkSMProperty *input = this->GetRequiredProperty("Input");
  vtkSMPropertyHelper given(input, true);
  auto *source = vtkSMSourceProxy::SafeDownCast(given.GetAsProxy());
  if (source && source->GetDataInformation(given.GetOutputPort())->GetNumberOfPoints() == 0) {
    source->UpdatePipeline();
    this->Update(input);
  }
  return this->Superclass::SetDefaultValues(property, usesUnchecked);
}
