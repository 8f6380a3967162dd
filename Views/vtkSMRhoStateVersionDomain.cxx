#include "vtkSMRhoStateVersionDomain.h"

#include <rho/clusters.h>

#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>
#include <vtkSMSessionProxyManager.h>

namespace {
constexpr int STATE_VERSION = 2;

// SPH's Gaussian gave way to the file's, which is what Auto does now.
void MigrateParticles(vtkSMProxy *proxy, int version) {
  vtkSMPropertyHelper kernel(proxy, "Kernel");
  if (version < 1 && kernel.GetAsInt() == RHO_GAUSSIAN &&
      vtkSMPropertyHelper(proxy, "Estimator").GetAsInt() == RHO_SPH)
    kernel.Set(static_cast<int>(RHO_AUTO_KERNEL));
  // Only a custom projection had a centre, and any other hid it.
  if (vtkSMPropertyHelper(proxy, "Projection").GetAsInt() != RHO_PROJECT_CUSTOM)
    proxy->GetProperty("ProjectionCenter")->ResetToXMLDefaults();
}

} // namespace

vtkStandardNewMacro(vtkSMRhoStateVersionDomain);

int vtkSMRhoStateVersionDomain::SetDefaultValues(vtkSMProperty *property, bool usesUnchecked) {
  vtkSMPropertyHelper version(property);
  version.SetUseUnchecked(usesUnchecked);
  version.Set(STATE_VERSION);
  return 1;
}

int vtkSMRhoStateVersionDomain::ReadXMLAttributes(vtkSMProperty *property,
                                                  vtkPVXMLElement *element) {
  vtkSMProxy *proxy = property->GetParent();
  vtkSMSessionProxyManager *manager = proxy ? proxy->GetSessionProxyManager() : nullptr;
  if (manager && manager->GetInLoadXMLState()) // The observer holds this domain weakly.
    manager->AddObserver(vtkCommand::LoadStateEvent, this, &vtkSMRhoStateVersionDomain::Migrate, 1);
  return this->Superclass::ReadXMLAttributes(property, element);
}

void vtkSMRhoStateVersionDomain::Migrate() {
  vtkSMProperty *version = this->GetProperty();
  vtkSMProxy *proxy = version ? version->GetParent() : nullptr;
  if (!proxy || proxy->IsPrototype() || vtkSMPropertyHelper(version).GetAsInt() >= STATE_VERSION)
    return;
  if (proxy->GetProperty("ClusterScale")) // The state's selected node is one of that tree.
    vtkSMPropertyHelper(proxy, "ClusterScale").Set(static_cast<int>(RHO_SCALE_BANDWIDTH));
  else
    MigrateParticles(proxy, vtkSMPropertyHelper(version).GetAsInt());
  this->SetDefaultValues(version, false);
  proxy->UpdateVTKObjects();
}
