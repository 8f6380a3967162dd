// A block for each member: the slices of a grid, or tracks from the rows of a table.
#ifndef vtkRhoEnsembleMembers_h
#define vtkRhoEnsembleMembers_h

#include "vtkRhoAlgorithm.h"

class VTKRHOFILTERS_EXPORT vtkRhoEnsembleMembers : public vtkRhoAlgorithm {
public:
  static vtkRhoEnsembleMembers *New();
  vtkTypeMacro(vtkRhoEnsembleMembers, vtkRhoAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  vtkSetMacro(From, int);
  vtkGetMacro(From, int);
  vtkSetMacro(Axis, int);
  vtkGetMacro(Axis, int);
  vtkSetMacro(UnwrapLongitude, bool);
  vtkGetMacro(UnwrapLongitude, bool);

protected:
  vtkRhoEnsembleMembers();
  int FillInputPortInformation(int port, vtkInformation *info) override;
  void Execute(vtkInformation *request, vtkInformationVector **inputs,
               vtkInformationVector *outputs) override;

private:
  enum { GRID_AXIS, POINT_ARRAY };

  int From = GRID_AXIS;
  int Axis = 2;
  bool UnwrapLongitude = true;
};

#endif
