// A filter with a grid among its outputs.
#ifndef vtkRhoGridAlgorithm_h
#define vtkRhoGridAlgorithm_h

#include "vtkRhoAlgorithm.h"

#include <array>
#include <optional>

struct rho_grid;

class VTKRHOFILTERS_EXPORT vtkRhoGridAlgorithm : public vtkRhoAlgorithm {
public:
  vtkAbstractTypeMacro(vtkRhoGridAlgorithm, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetVector3Macro(Dimensions, int);
  vtkGetVector3Macro(Dimensions, int);
  vtkSetMacro(UseInputBounds, bool);
  vtkGetMacro(UseInputBounds, bool);
  vtkSetVector6Macro(Bounds, double);
  vtkGetVector6Macro(Bounds, double);
  vtkSetMacro(Projection, int);
  vtkGetMacro(Projection, int);
  vtkSetVector3Macro(ProjectionNormal, double);
  vtkGetVector3Macro(ProjectionNormal, double);
  vtkSetVector3Macro(ProjectionCenter, double);
  vtkGetVector3Macro(ProjectionCenter, double);
  vtkSetVector3Macro(ProjectionUp, double);
  vtkGetVector3Macro(ProjectionUp, double);
  vtkSetMacro(DepthSampling, int);
  vtkGetMacro(DepthSampling, int);
  vtkSetMacro(OutputPrecision, int);
  vtkGetMacro(OutputPrecision, int);

protected:
  void Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) override;

  // With the extent that this rank is to produce, if `outputs` is given.
  rho_grid Grid(vtkInformationVector *outputs = nullptr) const;

  // During an execution: gives the grid one point on an axis that the data turn out to lack, or on
  // none with -1. Later updates expect the same.
  void SetFlatAxis(int axis, vtkInformationVector *outputs);
  int GetFlatAxis() const { return this->FlatAxis; }

  // Likewise, for a grid that is the input's. Returns the extent that this rank is to produce.
  std::array<int64_t, 6> TakeExtent(const int64_t whole[6], vtkInformationVector *outputs);

  int GridPort = 0;
  int BoundsAre = 0; // which only a filter of particles lets its user set

private:
  std::array<int, 6> WholeExtent() const;
  void AnnounceChange(const std::array<int, 6> &before, vtkInformationVector *outputs) const;

  enum { AUTO, GRID_POINTS };

  int Dimensions[3] = {128, 128, 128};
  bool UseInputBounds = true;
  double Bounds[6] = {0, 1, 0, 1, 0, 1};
  int Projection = 0;
  double ProjectionNormal[3] = {0, 0, 1};
  double ProjectionCenter[3] = {};
  double ProjectionUp[3] = {};
  int DepthSampling = AUTO;
  int OutputPrecision = 0;
  int FlatAxis = -1;
  std::optional<std::array<int, 6>> InputExtent;
};

#endif
