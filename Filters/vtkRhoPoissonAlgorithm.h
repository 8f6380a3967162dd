// What the two Poisson-disk samplers share.
#ifndef vtkRhoPoissonAlgorithm_h
#define vtkRhoPoissonAlgorithm_h

#include "vtkRhoAlgorithm.h"

struct rho_poisson_options;
struct rho_sample;
namespace rho {
class Call;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoPoissonAlgorithm : public vtkRhoAlgorithm {
public:
  vtkAbstractTypeMacro(vtkRhoPoissonAlgorithm, vtkRhoAlgorithm);

  vtkSetMacro(SizeBy, int);
  vtkSetMacro(Radius, double);
  vtkSetMacro(NumberOfPoints, vtkIdType);
  vtkSetMacro(Seed, int);

protected:
  rho_poisson_options Options() const;
  static void Adopt(const rho::Call &call, rho_sample &sample, int dimension,
                    vtkInformationVector *outputs);

private:
  int SizeBy = 0;
  double Radius = 0.05;
  vtkIdType NumberOfPoints = 1000;
  int Seed = 0;
};

#endif
