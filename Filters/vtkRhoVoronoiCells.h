// Particles' Voronoi cells, or just their volumes. Input array 0 is the mass, 1 the radius and 2
// the species.
#ifndef vtkRhoVoronoiCells_h
#define vtkRhoVoronoiCells_h

#include "ParticleProperties.h"
#include "vtkRhoAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoVoronoiCells : public vtkRhoAlgorithm {
public:
  static vtkRhoVoronoiCells *New();
  vtkTypeMacro(vtkRhoVoronoiCells, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(OutputType, int);
  vtkGetMacro(OutputType, int);
  vtkSetMacro(UseInputBounds, bool);
  vtkGetMacro(UseInputBounds, bool);
  vtkSetVector6Macro(Bounds, double);
  vtkGetVector6Macro(Bounds, double);
  vtkSetMacro(OuterCells, int);
  vtkGetMacro(OuterCells, int);
  vtkSetMacro(Tessellator, int);
  vtkGetMacro(Tessellator, int);
  vtkSetMacro(ComputeNeighbors, bool);
  vtkGetMacro(ComputeNeighbors, bool);
  vtkSetMacro(MinimumFaceArea, double);
  vtkGetMacro(MinimumFaceArea, double);
  vtkRhoParticlePropertiesMacro();

protected:
  vtkRhoVoronoiCells();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  rho::ParticleProperties Particles;
  int OutputType = 0;
  bool UseInputBounds = true;
  double Bounds[6] = {0, 1, 0, 1, 0, 1};
  int OuterCells = 0;
  int Tessellator = 0;
  bool ComputeNeighbors = false;
  double MinimumFaceArea = 0;
};

#endif
