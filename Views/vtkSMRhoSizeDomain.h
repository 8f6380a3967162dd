// A default that follows the input's size, even where a script has not yet updated that input.
// ParaView's own domain then makes up a size. It finds the class by this form of name.
#ifndef vtkSMRhoSizeDomain_h
#define vtkSMRhoSizeDomain_h

#include "vtkRhoViewsModule.h"

#include <vtkSMBoundsDomain.h>

class VTKRHOVIEWS_EXPORT vtkSMRhoSizeDomain : public vtkSMBoundsDomain {
public:
  static vtkSMRhoSizeDomain *New();
  vtkTypeMacro(vtkSMRhoSizeDomain, vtkSMBoundsDomain);

  int SetDefaultValues(vtkSMProperty *property, bool usesUnchecked) override;
};

#endif
