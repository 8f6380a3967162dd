// A filter of an ensemble, whose members are blocks, time steps or the values of input array 0.
// Where they are fields, input array 1 has their values.
#ifndef vtkRhoMembersAlgorithm_h
#define vtkRhoMembersAlgorithm_h

#include "TimeLoop.h"
#include "vtkRhoGridAlgorithm.h"

#include <memory>

struct rho_periodicity;
namespace rho {
struct Block;
class Call;
class FieldInput;
class SurfaceInput;
} // namespace rho

class VTKRHOFILTERS_EXPORT vtkRhoMembersAlgorithm : public vtkRhoGridAlgorithm {
public:
  vtkAbstractTypeMacro(vtkRhoMembersAlgorithm, vtkRhoGridAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(MembersFrom, int);
  vtkGetMacro(MembersFrom, int);
  vtkSetMacro(Isovalue, double);
  vtkGetMacro(Isovalue, double);
  vtkSetVector3Macro(Periodic, int);
  vtkGetVector3Macro(Periodic, int);
  vtkSetVector6Macro(PeriodicBox, double);
  vtkGetVector6Macro(PeriodicBox, double);

protected:
  using Members = std::vector<rho::Block>;

  int FillInputPortInformation(int port, vtkInformation *info) override;
  void Describe(vtkInformationVector **inputs, vtkInformationVector *outputs) override;
  void Ask(vtkInformationVector **inputs, vtkInformation *output) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

  // Collective: whether the results for an unchanged input are still at hand.
  virtual bool IsCached(rho::Call &, vtkInformationVector *) { return false; }

  // `members` is null if IsCached().
  virtual void Estimate(rho::Call &call, const Members *members, vtkInformationVector *outputs) = 0;

  // Both are collective. The first also makes the grid flat for curves in a plane.
  std::shared_ptr<rho::SurfaceInput> SurfacesOf(rho::Call &call, const Members &members,
                                                vtkInformationVector *outputs);
  rho::FieldInput FieldsOf(rho::Call &call, const Members &members);

  rho_periodicity Periodicity() const;

  // A text that changes with the inputs, and with the properties here that surfaces depend on.
  std::string StateOfMembers(vtkInformationVector *inputs);

private:
  struct Collection;
  enum { BLOCKS, TIME_STEPS, ARRAY };

  void CollectBlocks(rho::Call &call, vtkInformationVector *inputs);
  // Returns whether all time steps have come.
  bool CollectTimeStep(rho::Call &call, vtkInformation *request, vtkInformationVector *inputs);

  int MembersFrom = BLOCKS;
  double Isovalue = 0;
  int Periodic[3] = {};
  double PeriodicBox[6] = {0, 1, 0, 1, 0, 1};
  rho::TimeLoop Steps;
  std::shared_ptr<Collection> Collected; // the time steps so far
};

#endif
