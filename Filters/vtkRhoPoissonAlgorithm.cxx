#include "vtkRhoPoissonAlgorithm.h"

#include "Call.h"
#include "Outputs.h"

#include <rho/poisson.h>

#include <vtkPointData.h>
#include <vtkPolyData.h>

rho_poisson_options vtkRhoPoissonAlgorithm::Options() const {
  return {static_cast<rho_size_by>(this->SizeBy), this->Radius, this->NumberOfPoints,
          static_cast<uint64_t>(this->Seed)};
}

void vtkRhoPoissonAlgorithm::Adopt(const rho::Call &call, rho_sample &sample, int dimension,
                                   vtkInformationVector *outputs) {
  vtkPolyData *output = vtkPolyData::GetData(outputs);
  output->SetPoints(rho::AdoptPoints(sample.points, sample.count));
  output->SetVerts(rho::Vertices(sample.count));
  if (sample.coordinates)
    output->GetPointData()->AddArray(
        rho::Adopt("Coordinates", sample.coordinates, sample.count, dimension));
  rho::AddNumber(output, "Radius", sample.radius);
  rho::AddDeviceUsed(output, call.DeviceUsed());
}
