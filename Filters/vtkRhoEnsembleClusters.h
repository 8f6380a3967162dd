// Ward's tree over an ensemble's members, and the density and surfaces of one of its nodes.
#ifndef vtkRhoEnsembleClusters_h
#define vtkRhoEnsembleClusters_h

#include "vtkRhoEnsembleAlgorithm.h"

#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkStringArray.h>

class VTKRHOFILTERS_EXPORT vtkRhoEnsembleClusters : public vtkRhoEnsembleAlgorithm {
public:
  static vtkRhoEnsembleClusters *New();
  vtkTypeMacro(vtkRhoEnsembleClusters, vtkRhoEnsembleAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(ClusterScale, int);
  vtkGetMacro(ClusterScale, int);

  // These keep the members' fields and the tree.
  vtkSetMacro(NumberOfLeaves, int);
  vtkGetMacro(NumberOfLeaves, int);
  vtkSetMacro(SelectedNode, int);
  vtkGetMacro(SelectedNode, int);
  // From -1 on, it is shown in the place of the selected one.
  vtkSetMacro(HoveredNode, int);
  vtkGetMacro(HoveredNode, int);

  // For the panel, in the format of TreeMessage.h.
  vtkDoubleArray *GetTree() { return this->Tree; }
  vtkStringArray *GetMemberNames() { return this->MemberNames; }

protected:
  vtkRhoEnsembleClusters();
  bool IsCached(rho::Call &call, vtkInformationVector *inputs) override;
  void Estimate(rho::Call &call, const Members *members, vtkInformationVector *outputs) override;

private:
  struct Cache;

  // Fills the cache, and returns whether that has succeeded.
  bool Cluster(rho::Call &call, const Members &members, vtkInformationVector *outputs);

  int ClusterScale = 0;
  int HoveredNode = -2;
  int NumberOfLeaves = 20;
  int SelectedNode = -1;
  std::shared_ptr<Cache> Cached;
  std::string PresentState;
  vtkNew<vtkDoubleArray> Tree;
  vtkNew<vtkStringArray> MemberNames;
};

#endif
