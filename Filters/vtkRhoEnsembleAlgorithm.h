// A filter that smooths an ensemble's surfaces or curves with a Gaussian.
#ifndef vtkRhoEnsembleAlgorithm_h
#define vtkRhoEnsembleAlgorithm_h

#include "vtkRhoMembersAlgorithm.h"

struct rho_spread;
struct rho_surface_options;
struct rho_surface_summary;
namespace rho {
class Settings;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoEnsembleAlgorithm : public vtkRhoMembersAlgorithm {
public:
  vtkAbstractTypeMacro(vtkRhoEnsembleAlgorithm, vtkRhoMembersAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(BandwidthSelection, int);
  vtkGetMacro(BandwidthSelection, int);
  vtkSetMacro(Bandwidth, double);
  vtkGetMacro(Bandwidth, double);
  vtkSetVectorMacro(BandwidthMatrix, double, 9);
  vtkGetVectorMacro(BandwidthMatrix, double, 9);
  vtkSetMacro(ScaleAxes, bool);
  vtkGetMacro(ScaleAxes, bool);
  vtkSetMacro(MemberWeights, int);
  vtkGetMacro(MemberWeights, int);
  vtkSetMacro(Tolerance, double);
  vtkGetMacro(Tolerance, double);

protected:
  rho_surface_options Options() const;
  rho::Settings MakeSettings() const;
  // A text that changes with the inputs, and with every property that a member's field depends on.
  std::string State(vtkInformationVector *inputs);
  void AddSummary(const rho_surface_summary &summary, const rho_spread &spread, int64_t members,
                  vtkDataObject *output) const;

private:
  int BandwidthSelection = 0;
  double Bandwidth = 1;
  double BandwidthMatrix[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  bool ScaleAxes = false;
  int MemberWeights = 0;
  double Tolerance = 0.001;
};

#endif
