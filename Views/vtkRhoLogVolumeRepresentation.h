// Renders an image as the volume of its logarithm. ParaView's own volume looks colours up in a
// linear table, in which all but the top three or four decades of a density are one entry.
#ifndef vtkRhoLogVolumeRepresentation_h
#define vtkRhoLogVolumeRepresentation_h

#include "vtkRhoViewsModule.h"

#include <vtkImageVolumeRepresentation.h>

class VTKRHOVIEWS_EXPORT vtkRhoLogVolumeRepresentation : public vtkImageVolumeRepresentation {
public:
  static vtkRhoLogVolumeRepresentation *New();
  vtkTypeMacro(vtkRhoLogVolumeRepresentation, vtkImageVolumeRepresentation);

  // Both are functions of the values themselves, as the legend and the editor show them.
  void SetColorsOfValues(vtkColorTransferFunction *colors);
  void SetOpacitiesOfValues(vtkPiecewiseFunction *opacities);

  void SetColorArray(int index, int port, int connection, int association, const char *name);

  int ProcessViewRequest(vtkInformationRequestKey *type, vtkInformation *given,
                         vtkInformation *answer) override;

protected:
  vtkRhoLogVolumeRepresentation();
  ~vtkRhoLogVolumeRepresentation() override;
  int RequestData(vtkInformation *request, vtkInformationVector **inputs,
                  vtkInformationVector *outputs) override;

private:
  void SampleFunctions();

  vtkSmartPointer<vtkColorTransferFunction> Colors, ColorsOfLogarithms;
  vtkSmartPointer<vtkPiecewiseFunction> Opacities, OpacitiesOfLogarithms;
  vtkMTimeType SampledAt = 0;
};

#endif
