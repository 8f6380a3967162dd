// The radial power spectrum of images or of point sets. Input array 0 is the points' mass, and 1
// the images' field.
#ifndef vtkRhoPowerSpectrum_h
#define vtkRhoPowerSpectrum_h

#include "ParticleProperties.h"
#include "vtkRhoAlgorithm.h"

struct rho_spectrum;
struct rho_spectrum_options;
namespace rho {
struct Block;
class Call;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoPowerSpectrum : public vtkRhoAlgorithm {
public:
  static vtkRhoPowerSpectrum *New();
  vtkTypeMacro(vtkRhoPowerSpectrum, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(Boundary, int);
  vtkGetMacro(Boundary, int);
  vtkSetMacro(DensityContrast, bool);
  vtkGetMacro(DensityContrast, bool);
  vtkSetMacro(UseInputBounds, bool);
  vtkGetMacro(UseInputBounds, bool);
  vtkSetVector6Macro(Bounds, double);
  vtkGetVector6Macro(Bounds, double);
  vtkSetMacro(NumberOfShells, int);
  vtkGetMacro(NumberOfShells, int);
  vtkSetMacro(Compensate, bool);
  vtkGetMacro(Compensate, bool);
  vtkSetMacro(Assignment, int);
  vtkGetMacro(Assignment, int);
  vtkSetMacro(Normalization, int);
  vtkGetMacro(Normalization, int);
  vtkSetMacro(SubtractShotNoise, bool);
  vtkGetMacro(SubtractShotNoise, bool);
  vtkSetMacro(Tolerance, double);
  vtkGetMacro(Tolerance, double);
  vtkRhoInputSwitchesMacro();

protected:
  vtkRhoPowerSpectrum();
  int FillInputPortInformation(int port, vtkInformation *info) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  rho_spectrum_options Options() const;
  bool MeasureImages(rho::Call &call, const std::vector<rho::Block> &blocks,
                     rho_spectrum *spectrum);
  bool MeasurePoints(rho::Call &call, vtkInformationVector *inputs, rho_spectrum *spectrum);

  int Boundary = 0;
  bool DensityContrast = false;
  bool UseInputBounds = true;
  double Bounds[6] = {0, 1, 0, 1, 0, 1};
  int NumberOfShells = 0;
  bool Compensate = false;
  int Assignment = 0;
  int Normalization = 0;
  bool SubtractShotNoise = false;
  double Tolerance = 1e-5;
  rho::ParticleProperties Particles;
};

#endif
