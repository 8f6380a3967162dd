// Particles to a density volume or image. Input array 0 is the mass, and 1 the smoothing length.
#ifndef vtkRhoParticleDensity_h
#define vtkRhoParticleDensity_h

#include "vtkRhoGridAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoParticleDensity : public vtkRhoGridAlgorithm {
public:
  static vtkRhoParticleDensity *New();
  vtkTypeMacro(vtkRhoParticleDensity, vtkRhoGridAlgorithm);

  vtkSetMacro(Estimator, int);
  vtkSetVector3Macro(Periodic, int);
  vtkSetVector6Macro(PeriodicBox, double);
  vtkSetMacro(ParticleMass, double);
  vtkSetMacro(UseInputSettings, bool);
  vtkSetMacro(Neighbors, int);
  vtkSetMacro(Kernel, int);
  vtkSetMacro(SmoothingLengthFactor, double);
  vtkSetMacro(Bandwidth, double);
  vtkSetMacro(ComputeDispersion, bool);
  vtkSetMacro(Weighting, int);
  vtkSetMacro(OuterCells, int);
  vtkSetMacro(Tessellator, int);
  void AddAveragedArray(const char *name);
  void ClearAveragedArrays();

protected:
  vtkRhoParticleDensity();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int Estimator = 0;
  int Periodic[3] = {};
  double PeriodicBox[6] = {0, 1, 0, 1, 0, 1};
  double ParticleMass = 1;
  bool UseInputSettings = true;
  int Neighbors = 32;
  int Kernel = 0;
  double SmoothingLengthFactor = 1;
  double Bandwidth = 0;
  bool ComputeDispersion = false;
  int Weighting = 0;
  int OuterCells = 0;
  int Tessellator = 0;
  std::vector<std::string> AveragedArrays;
};

#endif
