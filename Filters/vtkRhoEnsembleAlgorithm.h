// A filter of an ensemble of surfaces or curves. Input array 0 numbers the members, if they come
// from an array.
#ifndef vtkRhoEnsembleAlgorithm_h
#define vtkRhoEnsembleAlgorithm_h

#include "vtkRhoGridAlgorithm.h"

#include <memory>

struct rho_surface_options;
struct rho_surface_summary;
namespace rho {
class Call;
class SurfaceInput;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoEnsembleAlgorithm : public vtkRhoGridAlgorithm {
public:
  vtkAbstractTypeMacro(vtkRhoEnsembleAlgorithm, vtkRhoGridAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(MembersFrom, int);
  vtkGetMacro(MembersFrom, int);
  vtkSetMacro(BandwidthSelection, int);
  vtkGetMacro(BandwidthSelection, int);
  vtkSetMacro(Bandwidth, double);
  vtkGetMacro(Bandwidth, double);
  vtkSetVectorMacro(BandwidthMatrix, double, 9);
  vtkGetVectorMacro(BandwidthMatrix, double, 9);
  vtkSetMacro(MemberWeights, int);
  vtkGetMacro(MemberWeights, int);
  vtkSetMacro(Tolerance, double);
  vtkGetMacro(Tolerance, double);
  vtkSetVector3Macro(Periodic, int);
  vtkGetVector3Macro(Periodic, int);
  vtkSetVector6Macro(PeriodicBox, double);
  vtkGetVector6Macro(PeriodicBox, double);

protected:
  int FillInputPortInformation(int port, vtkInformation *info) override;
  void Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) override;
  void Ask(vtkInformationVector **inputs, vtkInformation *output) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

  // Collective: whether the results for an unchanged input are still at hand.
  virtual bool IsCached(rho::Call &, vtkInformationVector *) { return false; }

  // `input` is null if IsCached().
  virtual void Estimate(rho::Call &call, const rho_grid &grid,
                        const std::shared_ptr<rho::SurfaceInput> &input,
                        vtkInformationVector *outputs) = 0;

  rho_surface_options Options() const;
  // A text that changes with the inputs, and with every property that a member's field depends on.
  std::string State(vtkInformationVector *inputs);
  void AddSummary(const rho_surface_summary &summary, int64_t members, vtkDataObject *output) const;

private:
  // Returns whether all time steps have come.
  bool CollectTimeStep(rho::Call &call, vtkInformation *request, vtkInformationVector *inputs);

  int MembersFrom = 0;
  int BandwidthSelection = 0;
  double Bandwidth = 1;
  double BandwidthMatrix[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  int MemberWeights = 0;
  double Tolerance = 0.001;
  int Periodic[3] = {};
  double PeriodicBox[6] = {0, 1, 0, 1, 0, 1};
  std::vector<double> Times;
  std::shared_ptr<rho::SurfaceInput> Collected; // the time steps so far
};

#endif
