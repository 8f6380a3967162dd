// The contours of an ensemble of fields, ranked by depth: a drawing, its bands, and a table.
#ifndef vtkRhoContourBoxplot_h
#define vtkRhoContourBoxplot_h

#include "vtkRhoMembersAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoContourBoxplot : public vtkRhoMembersAlgorithm {
public:
  static vtkRhoContourBoxplot *New();
  vtkTypeMacro(vtkRhoContourBoxplot, vtkRhoMembersAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

protected:
  vtkRhoContourBoxplot();
  void Estimate(rho::Call &call, const Members *members, vtkInformationVector *outputs) override;
};

#endif
