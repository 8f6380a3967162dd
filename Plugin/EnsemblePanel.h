// The settings that a new panel of an ensemble filter takes from its input.
#ifndef RHO_PLUGIN_ENSEMBLE_PANEL_H
#define RHO_PLUGIN_ENSEMBLE_PANEL_H

class vtkSMProxy;

namespace rho {

// For a filter that has MembersFrom.
void StartEnsemble(vtkSMProxy *filter);

// For Ensemble Members.
void StartMembers(vtkSMProxy *filter);

} // namespace rho

#endif
