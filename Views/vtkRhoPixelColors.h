// Colours the Density of a flat image as the first picture does, a pixel for each point, with no
// view. The field data Scale has the values at the ends of the colours.
#ifndef vtkRhoPixelColors_h
#define vtkRhoPixelColors_h

#include "vtkRhoViewsModule.h"

#include <vtkImageAlgorithm.h>

class VTKRHOVIEWS_EXPORT vtkRhoPixelColors : public vtkImageAlgorithm {
public:
  static vtkRhoPixelColors *New();
  vtkTypeMacro(vtkRhoPixelColors, vtkImageAlgorithm);

protected:
  int RequestData(vtkInformation *, vtkInformationVector **inputs,
                  vtkInformationVector *outputs) override;
};

#endif
