// A script's way to rho::Look. It lives on the client.
#ifndef vtkRhoPicture_h
#define vtkRhoPicture_h

#include "vtkRhoViewsModule.h"

#include <vtkObject.h>

class VTKRHOVIEWS_EXPORT vtkRhoPicture : public vtkObject {
public:
  static vtkRhoPicture *New();
  vtkTypeMacro(vtkRhoPicture, vtkObject);

  // Takes the global ids of two proxies of the active session.
  void Draw(int representation, int view);
};

#endif
