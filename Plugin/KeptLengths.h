// Keeps a filter's lengths, such as its Bounds, in the unit of its input.
#ifndef RHO_PLUGIN_KEPT_LENGTHS_H
#define RHO_PLUGIN_KEPT_LENGTHS_H

class pqPipelineSource;

namespace rho {

// When the unit changes, those that have not been set anew are converted.
void KeepLengths(pqPipelineSource *filter);

} // namespace rho

#endif
