// Handing a reader's frame to VTK.
#ifndef RHO_FILTERS_SNAPSHOT_OUTPUT_H
#define RHO_FILTERS_SNAPSHOT_OUTPUT_H

#include "Call.h"

#include <rho/readers.h>

class vtkPartitionedDataSetCollection;

namespace rho {

// Collective. Makes a block for each of `types`, empty if the file lacks it, and adds what the file
// declares. `chosen` are the arrays that were asked for. Takes over the numbers.
void AdoptFrame(Call &call, const rho_snapshot *file, const bool *chosen,
                const std::vector<std::string> &types, rho_frame &frame,
                vtkPartitionedDataSetCollection *output);

} // namespace rho

#endif
