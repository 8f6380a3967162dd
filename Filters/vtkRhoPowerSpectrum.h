// The radial power spectrum of images or of point sets.
#ifndef vtkRhoPowerSpectrum_h
#define vtkRhoPowerSpectrum_h

#include "vtkRhoAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoPowerSpectrum : public vtkRhoAlgorithm {
public:
  static vtkRhoPowerSpectrum *New();
  vtkTypeMacro(vtkRhoPowerSpectrum, vtkRhoAlgorithm);

  vtkSetMacro(Boundary, int);
  vtkSetMacro(DensityContrast, bool);
  vtkSetMacro(UseInputBounds, bool);
  vtkSetVector6Macro(Bounds, double);
  vtkSetMacro(NumberOfShells, int);

protected:
  vtkRhoPowerSpectrum();
  int FillInputPortInformation(int port, vtkInformation *info) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  int Boundary = 0;
  bool DensityContrast = false;
  bool UseInputBounds = true;
  double Bounds[6] = {0, 1, 0, 1, 0, 1};
  int NumberOfShells = 0;
};

#endif
