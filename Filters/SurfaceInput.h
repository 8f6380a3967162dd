// Surfaces or curves in any data sets, numbered by member, as the kernels' ensemble.
#ifndef RHO_FILTERS_SURFACE_INPUT_H
#define RHO_FILTERS_SURFACE_INPUT_H

#include "Blocks.h"

#include <rho/surfaces.h>

#include <vtkDataArray.h>
#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

#include <string>
#include <vector>

namespace rho {

class SurfaceInput {
public:
  // Collective: keeps the surfaces, or the curves if there are none. Refuses members that have only
  // points.
  SurfaceInput(Call &call, const std::vector<Block> &members);

  // Collective: makes a member of each value that a cell array takes, in rising order.
  void SplitBy(Call &call, const std::string &arrayName);

  rho_ensemble Ensemble();

  const std::vector<std::string> &Names() const { return this->MemberNames; }

  // The triangles or segments of the chosen members, with the cell array "Member".
  void Extract(const bool *isChosen, vtkPolyData *output) const;

private:
  struct Part {
    vtkSmartPointer<vtkPolyData> Surface; // with the cell data of the input
    vtkSmartPointer<vtkDataArray> Positions;
    std::vector<int64_t> Corners, Members;
    std::vector<vtkIdType> Cells; // that the triangles come from
    bool HasCurves = false;
  };

  void AddPart(Call &call, vtkDataSet *data);
  void ChooseKind(Call &call);

  std::vector<Part> Parts;
  std::vector<rho_mesh> Meshes;
  std::vector<std::string> MemberNames;
  bool HasPoints = false, HasCurves = false;
};

} // namespace rho

#endif
