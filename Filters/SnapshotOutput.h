// Handing a reader's frame to VTK.
#ifndef RHO_FILTERS_SNAPSHOT_OUTPUT_H
#define RHO_FILTERS_SNAPSHOT_OUTPUT_H

#include "Declarations.h"
#include "SnapshotSource.h"

class vtkPartitionedDataSetCollection;

namespace rho {

// What a file says of all the particles that were asked for.
Declarations DeclaredBy(const SnapshotSource &source, const rho_frame &frame);

// Collective. Makes a block for each of `types`, empty if the file lacks it, and adds what the file
// declares. Takes over the numbers.
void AdoptFrame(Call &call, const SnapshotSource &source, const std::vector<std::string> &types,
                rho_frame &frame, vtkPartitionedDataSetCollection *output);

} // namespace rho

#endif
