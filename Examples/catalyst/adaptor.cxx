#include "adaptor.h"

#include <vtkCPDataDescription.h>
#include <vtkCPInputDataDescription.h>
#include <vtkCPProcessor.h>
#include <vtkCPPythonScriptV2Pipeline.h>
#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

static const char *const CHANNEL = "particles";
static vtkSmartPointer<vtkCPProcessor> processor;

bool start_catalyst(const char *script) {
  processor = vtkSmartPointer<vtkCPProcessor>::New();
  processor->Initialize();
  const vtkNew<vtkCPPythonScriptV2Pipeline> pipeline;
  return pipeline->Initialize(script) && processor->AddPipeline(pipeline);
}

bool show_particles(int step, double time, int64_t count, double *positions) {
  const vtkNew<vtkCPDataDescription> description;
  description->AddInput(CHANNEL);
  description->SetTimeData(time, step);
  if (!processor->RequestDataDescription(description))
    return true; // The script skips this step.
  const vtkNew<vtkDoubleArray> coordinates;
  coordinates->SetNumberOfComponents(3);
  coordinates->SetArray(positions, 3 * count, /*save=*/1);
  const vtkNew<vtkPoints> points;
  points->SetData(coordinates);
  const vtkNew<vtkPolyData> particles;
  particles->SetPoints(points);
  description->GetInputDescriptionByName(CHANNEL)->SetGrid(particles);
  return processor->CoProcess(description);
}

void stop_catalyst() {
  processor->Finalize();
  processor = nullptr;
}
