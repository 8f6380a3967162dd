// The filters downstream of a port. VTK's own list of them, CONSUMERS(), keeps the addresses of
// filters that have been destroyed, so it cannot be followed. But the pipeline lets every key on a
// filter's first input copy itself before each request. A key of ours thus spreads downstream, and
// each filter that it reaches is noted by a weak pointer.
//
// The same key gives imaging filters their input's direction, which the pipeline does not copy.
// Otherwise they would lay an oblique image along the axes.
#ifndef RHO_FILTERS_DOWNSTREAM_H
#define RHO_FILTERS_DOWNSTREAM_H

#include <vector>

class vtkInformation;

namespace rho {

// To call whenever an image's port is described.
void FollowDownstream(vtkInformation *port);

// The output ports of the filters that have asked this port for its information, as their first
// input, and are still connected to it.
std::vector<vtkInformation *> PortsBelow(vtkInformation *port);

} // namespace rho

#endif
