// The share of an ensemble's members that pass near each point, or whose fields reach a value.
#ifndef vtkRhoEnsembleProbability_h
#define vtkRhoEnsembleProbability_h

#include "vtkRhoMembersAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoEnsembleProbability : public vtkRhoMembersAlgorithm {
public:
  static vtkRhoEnsembleProbability *New();
  vtkTypeMacro(vtkRhoEnsembleProbability, vtkRhoMembersAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(Measure, int);
  vtkGetMacro(Measure, int);
  vtkSetMacro(Distance, double);
  vtkGetMacro(Distance, double);

protected:
  vtkRhoEnsembleProbability();
  void Estimate(rho::Call &call, const Members *members, vtkInformationVector *outputs) override;

private:
  // These return the number of members, or -1 after a failure.
  int64_t MeasureSurfaces(rho::Call &call, const Members &members, vtkInformationVector *outputs);
  int64_t MeasureFields(rho::Call &call, const Members &members, vtkInformationVector *outputs);

  int Measure = 0;
  double Distance = 1;
};

#endif
