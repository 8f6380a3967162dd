// The centre of a galaxy or a halo, and its spin axis. Input array 0 is the mass, and 1 the
// velocity.
#ifndef vtkRhoFindCenter_h
#define vtkRhoFindCenter_h

#include "ParticleProperties.h"
#include "vtkRhoAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoFindCenter : public vtkRhoAlgorithm {
public:
  static vtkRhoFindCenter *New();
  vtkTypeMacro(vtkRhoFindCenter, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetVector3Macro(SearchCenter, double);
  vtkGetVector3Macro(SearchCenter, double);
  vtkSetVectorMacro(SearchEdges, double, 9);
  vtkGetVectorMacro(SearchEdges, double, 9);
  vtkSetMacro(ComputeSpinAxis, bool);
  vtkGetMacro(ComputeSpinAxis, bool);
  vtkSetMacro(Radius, double);
  vtkGetMacro(Radius, double);
  vtkRhoParticlePropertiesMacro();

protected:
  vtkRhoFindCenter();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  rho::ParticleProperties Particles;
  double SearchCenter[3] = {}, SearchEdges[9] = {};
  bool ComputeSpinAxis = false;
  double Radius = 0;
};

#endif
