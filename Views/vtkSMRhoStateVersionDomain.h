// Migrates a filter that comes from a state of 1.0 or 1.1. Such a state lacks this domain's
// property, which so keeps its default of 0, while a proxy that is newly made has it raised.
#ifndef vtkSMRhoStateVersionDomain_h
#define vtkSMRhoStateVersionDomain_h

#include "vtkRhoViewsModule.h"

#include <vtkSMDomain.h>

class VTKRHOVIEWS_EXPORT vtkSMRhoStateVersionDomain : public vtkSMDomain {
public:
  static vtkSMRhoStateVersionDomain *New();
  vtkTypeMacro(vtkSMRhoStateVersionDomain, vtkSMDomain);

  int IsInDomain(vtkSMProperty *) override { return 1; }
  int SetDefaultValues(vtkSMProperty *property, bool usesUnchecked) override;

protected:
  int ReadXMLAttributes(vtkSMProperty *property, vtkPVXMLElement *element) override;

private:
  void Migrate();
};

#endif
