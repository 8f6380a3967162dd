// Particles' Voronoi cells, or just their volumes. Input array 1 is the radius.
#ifndef vtkRhoVoronoiCells_h
#define vtkRhoVoronoiCells_h

#include "vtkRhoParticleAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoVoronoiCells : public vtkRhoParticleAlgorithm {
public:
  static vtkRhoVoronoiCells *New();
  vtkTypeMacro(vtkRhoVoronoiCells, vtkRhoParticleAlgorithm);

  vtkSetMacro(OutputType, int);
  vtkSetMacro(UseInputBounds, bool);
  vtkSetVector6Macro(Bounds, double);
  vtkSetMacro(OuterCells, int);
  vtkSetMacro(Tessellator, int);

protected:
  vtkRhoVoronoiCells();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int OutputType = 0;
  bool UseInputBounds = true;
  double Bounds[6] = {0, 1, 0, 1, 0, 1};
  int OuterCells = 0;
  int Tessellator = 0;
};

#endif
