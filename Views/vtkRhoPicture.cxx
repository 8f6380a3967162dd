#include "vtkRhoPicture.h"

#include "Look.h"

#include <vtkObjectFactory.h>
#include <vtkSMProxy.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSession.h>

vtkStandardNewMacro(vtkRhoPicture);

void vtkRhoPicture::Draw(int representation, int view) {
  const auto find = [](int id) {
    return vtkSMProxy::SafeDownCast(
        vtkSMProxyManager::GetProxyManager()->GetActiveSession()->GetRemoteObject(id));
  };
  rho::Look(find(representation), find(view)).Update();
}
