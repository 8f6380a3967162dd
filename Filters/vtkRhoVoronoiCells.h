// Particles' Voronoi cells, or just their volumes. Input array 0 is the mass.
#ifndef vtkRhoVoronoiCells_h
#define vtkRhoVoronoiCells_h

#include "vtkRhoAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoVoronoiCells : public vtkRhoAlgorithm {
public:
  static vtkRhoVoronoiCells *New();
  vtkTypeMacro(vtkRhoVoronoiCells, vtkRhoAlgorithm);

  vtkSetMacro(OutputType, int);
  vtkSetVector3Macro(Periodic, int);
  vtkSetVector6Macro(PeriodicBox, double);
  vtkSetMacro(ParticleMass, double);
  vtkSetMacro(UseInputSettings, bool);
  vtkSetMacro(OuterCells, int);
  vtkSetMacro(Tessellator, int);

protected:
  vtkRhoVoronoiCells();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int OutputType = 0;
  int Periodic[3] = {};
  double PeriodicBox[6] = {0, 1, 0, 1, 0, 1};
  double ParticleMass = 1;
  bool UseInputSettings = true;
  int OuterCells = 0;
  int Tessellator = 0;
};

#endif
