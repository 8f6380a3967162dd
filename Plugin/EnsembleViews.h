// The linked views of an ensemble's density, its surfaces and its bandwidth.
#ifndef RHO_PLUGIN_ENSEMBLE_VIEWS_H
#define RHO_PLUGIN_ENSEMBLE_VIEWS_H

class pqPipelineSource;
class pqView;

namespace rho {

// On the first Apply, around the view of the density.
void ArrangeViews(pqPipelineSource *source, pqView *view);

// Makes a copy of Ensemble Clusters with its selected node, and shows that beside each of its
// views.
void ShowBeside(pqPipelineSource *clusters);

} // namespace rho

#endif
