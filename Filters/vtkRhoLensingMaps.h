// A projected density as a gravitational lens: its maps, and its critical curves and caustics.
#ifndef vtkRhoLensingMaps_h
#define vtkRhoLensingMaps_h

#include "vtkRhoGridAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoLensingMaps : public vtkRhoGridAlgorithm {
public:
  static vtkRhoLensingMaps *New();
  vtkTypeMacro(vtkRhoLensingMaps, vtkRhoGridAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(CriticalDensity, double);
  vtkGetMacro(CriticalDensity, double);
  vtkSetMacro(UseRedshifts, bool);
  vtkGetMacro(UseRedshifts, bool);
  vtkSetMacro(LensRedshift, double);
  vtkGetMacro(LensRedshift, double);
  vtkSetMacro(SourceRedshift, double);
  vtkGetMacro(SourceRedshift, double);
  vtkSetMacro(HubbleParameter, double);
  vtkGetMacro(HubbleParameter, double);
  vtkSetMacro(OmegaMatter, double);
  vtkGetMacro(OmegaMatter, double);
  vtkSetMacro(Boundary, int);
  vtkGetMacro(Boundary, int);

protected:
  vtkRhoLensingMaps();
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  double CriticalDensity = 1, LensRedshift = 0.3, SourceRedshift = 2;
  double HubbleParameter = 0.6766, OmegaMatter = 0.3111;
  bool UseRedshifts = false;
  int Boundary = 0;
};

#endif
