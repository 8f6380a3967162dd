// The views that open beside a density: an ensemble's surfaces, other nodes, and a search's chart.
#ifndef RHO_PLUGIN_ENSEMBLE_VIEWS_H
#define RHO_PLUGIN_ENSEMBLE_VIEWS_H

class pqDataRepresentation;
class pqPipelineSource;
class pqView;

namespace rho {

// On the first Apply, around the view of the density.
void ArrangeViews(pqPipelineSource *source, pqView *view);

// Opens a chart beside a density of particles, the first time that it has the scores of a search.
void ChartScoresOnceThere(pqDataRepresentation *density);

// Makes a copy of Ensemble Clusters with its selected node, and shows that beside each of its
// views.
void ShowBeside(pqPipelineSource *clusters);

} // namespace rho

#endif
