#include "vtkSMRhoSizeDomain.h"

#include <vtkObjectFactory.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>

vtkStandardNewMacro(vtkSMRhoSizeDomain);

int vtkSMRhoSizeDomain::SetDefaultValues(vtkSMProperty *property, bool usesUnchecked) {
  vtkSMProperty *input = this->GetRequiredProperty("Input");
  auto *source = vtkSMSourceProxy::SafeDownCast(vtkSMPropertyHelper(input, true).GetAsProxy());
  if (source && this->GetMaximum(0) <= 0) {
    source->UpdatePipeline();
    this->Update(input);
  }
  return this->Superclass::SetDefaultValues(property, usesUnchecked);
}
