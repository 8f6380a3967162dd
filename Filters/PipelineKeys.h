// What the pipeline must be told beyond its defaults, which copy keys from the first input only and
// know of an image's geometry only what is said before it is computed.
#ifndef RHO_FILTERS_PIPELINE_KEYS_H
#define RHO_FILTERS_PIPELINE_KEYS_H

#include <vector>

class vtkImageData;
class vtkInformation;

namespace rho {

// Gives `output` the time steps of all `inputs`.
void MergeTimes(const std::vector<vtkInformation *> &inputs, vtkInformation *output);

// Imaging filters take their origin, spacing and direction from these keys, not from their input.
// Sets them on an image's port, and on the ports downstream that have copied them from there.
void AnnounceGeometry(vtkImageData *image, vtkInformation *port);

// Like AnnounceGeometry(), for a whole extent that could not be known before the data.
void AnnounceWholeExtent(const int extent[6], vtkInformation *port);

// The same during an execution that was asked for a piece of another. Asks for that piece anew.
void ReplaceWholeExtent(const int extent[6], vtkInformation *port);

// Imaging filters crash on an input that lacks what they asked for. Makes them ask for nothing, in
// this update.
void AnnounceNothing(vtkInformation *port);

// Left alone, the pipeline records for every port the ghost level of the one that was asked.
void RecordPiece(vtkImageData *image, vtkInformation *port);

} // namespace rho

#endif
