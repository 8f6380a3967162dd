// What the Poisson-disk samplers share. Input 1, where there is one, has the preset points, and
// output 1 is the table of the rounds.
#ifndef vtkRhoPoissonAlgorithm_h
#define vtkRhoPoissonAlgorithm_h

#include "vtkRhoAlgorithm.h"

struct rho_poisson_options;
struct rho_sampling;
namespace rho {
class Call;
class Settings;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoPoissonAlgorithm : public vtkRhoAlgorithm {
public:
  vtkAbstractTypeMacro(vtkRhoPoissonAlgorithm, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(SizeBy, int);
  vtkGetMacro(SizeBy, int);
  vtkSetMacro(Radius, double);
  vtkGetMacro(Radius, double);
  vtkSetMacro(DefaultRadius, double);
  vtkGetMacro(DefaultRadius, double);
  vtkSetMacro(NumberOfPoints, vtkIdType);
  vtkGetMacro(NumberOfPoints, vtkIdType);
  vtkSetMacro(ExactCount, bool);
  vtkGetMacro(ExactCount, bool);
  vtkSetMacro(Seed, int);
  vtkGetMacro(Seed, int);
  vtkSetMacro(ConflictRule, int);
  vtkGetMacro(ConflictRule, int);
  vtkSetMacro(FeatureAngle, double);
  vtkGetMacro(FeatureAngle, double);

protected:
  int FillInputPortInformation(int port, vtkInformation *info) override;

  // Collective. The options point into `presets`, whose points have `dimension` coordinates.
  rho_poisson_options Options(rho::Call &call, vtkInformationVector **inputs, bool radiusVaries,
                              std::vector<double> &presets, int dimension = 3);
  rho::Settings SettingsOf() const;

  // Takes what all samples have. The rest stays the caller's.
  void Adopt(const rho::Call &call, rho_sampling &result, int dimension,
             vtkInformationVector *outputs);

private:
  bool HasPresets();

  int SizeBy = 0;
  double Radius = 0.05;
  double DefaultRadius = 0.05; // 0 if it is not known
  vtkIdType NumberOfPoints = 1000;
  bool ExactCount = false;
  int Seed = 0;
  int ConflictRule = 0;
  double FeatureAngle = 0;
};

#endif
