// The power of each Fourier mode of point sets, as an image or a volume.
#ifndef vtkRhoPeriodogram_h
#define vtkRhoPeriodogram_h

#include "vtkRhoGridAlgorithm.h"

// The superclass's Bounds are those of the points, and not of the grid.
class VTKRHOFILTERS_EXPORT vtkRhoPeriodogram : public vtkRhoGridAlgorithm {
public:
  static vtkRhoPeriodogram *New();
  vtkTypeMacro(vtkRhoPeriodogram, vtkRhoGridAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(NumberOfWaves, int);
  vtkGetMacro(NumberOfWaves, int);

protected:
  vtkRhoPeriodogram();
  int FillInputPortInformation(int port, vtkInformation *info) override;
  void Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int NumberOfWaves = 0;
};

#endif
