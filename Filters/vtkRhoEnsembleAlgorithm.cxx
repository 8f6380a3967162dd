#include "vtkRhoEnsembleAlgorithm.h"

#include "Outputs.h"
#include "Printing.h"
#include "Settings.h"

#include <rho/surfaces.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

std::string vtkRhoEnsembleAlgorithm::State(vtkInformationVector *inputs) {
  const rho_grid grid = this->Grid();
  std::ostringstream state;
  const auto write = [&](const auto &numbers) {
    for (const auto number : numbers)
      state << number << ' ';
  };
  state << std::hexfloat << this->StateOfMembers(inputs);
  write(std::array{grid.use_input_bounds, this->ScaleAxes});
  write(std::array{this->BandwidthSelection, this->MemberWeights, this->GetDevice()});
  write(std::array{this->Bandwidth, this->Tolerance});
  write(this->BandwidthMatrix);
  write(grid.dimensions);
  write(grid.bounds);
  return state.str();
}

rho::Settings vtkRhoEnsembleAlgorithm::MakeSettings() const {
  rho::Settings settings;
  settings.Set(RHO_SETTING_SCALE_AXES, this->ScaleAxes);
  return settings;
}

rho_surface_options vtkRhoEnsembleAlgorithm::Options() const {
  rho_surface_options options = rho_surface_defaults();
  options.selection = static_cast<rho_bandwidth_selection>(this->BandwidthSelection);
  options.bandwidth = this->Bandwidth;
  std::copy_n(this->BandwidthMatrix, 9, options.matrix);
  options.weights = static_cast<rho_member_weights>(this->MemberWeights);
  options.tolerance = this->Tolerance;
  options.periodic = this->Periodicity();
  return options;
}

void vtkRhoEnsembleAlgorithm::AddSummary(const rho_surface_summary &summary,
                                         const rho_spread &spread, int64_t members,
                                         vtkDataObject *output) const {
  rho::AddNumber(output, "Bandwidth", summary.bandwidth);
  rho::AddTuple(output, "BandwidthMatrix", {summary.matrix, summary.matrix + 9});
  if (!std::isnan(spread.distance))
    rho::AddNumber(output, "Spread", spread.distance);
  if (spread.is_bandwidths)
    rho::AddText(output, "BandwidthFrom", "Spread");
  rho::AddPeriodicity(output, this->Periodicity());
  rho::AddCount(output, "NumberOfMembers", members);
  rho::AddNumber(output, "TotalArea", summary.total_area);
  rho::AddCount(output, "SkippedTriangles", summary.skipped_triangles);
}

void vtkRhoEnsembleAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(BandwidthSelection);
  RHO_PRINT(Bandwidth);
  RHO_PRINT(BandwidthMatrix);
  RHO_PRINT(MemberWeights);
  RHO_PRINT(Tolerance);
  RHO_PRINT(ScaleAxes);
}
