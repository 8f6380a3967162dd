// The faces and lines of any data set or composite data set, as the sampler's triangles and
// segments.
#ifndef RHO_FILTERS_FACE_INPUT_H
#define RHO_FILTERS_FACE_INPUT_H

#include "Blocks.h"

#include <rho/sampling.h>

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

#include <string>
#include <vector>

namespace rho {

class FaceInput {
public:
  // Collective. Of a volume it takes the outer faces, and not those where its pieces meet.
  // `radiusArray` may be "".
  FaceInput(Call &call, vtkDataObject *input, const std::string &radiusArray);

  rho_faces Faces() const;
  rho_segments Lines() const;

  // Gives each point of a sample its cell, its normal and the interpolated point arrays.
  void Describe(rho_sample &sample, vtkPointData *arrays) const;

private:
  struct Piece {
    vtkSmartPointer<vtkPolyData> Surface;
    int64_t Block, FirstCell;
    bool IsOfVolume;
    std::vector<uint8_t> IsInner; // for each cell of the surface, or empty
    vtkIdTypeArray *Originals;    // likewise, or null
  };

  void FindInnerFaces(Call &call);
  void AddTriangles(const Piece &piece, int64_t firstPoint);
  void AddSegments(const Piece &piece, int64_t firstPoint);
  void AddCell(const Piece &piece, vtkIdType cell, const int64_t *corners, int count,
               int64_t firstPoint);
  void ReadRadii(Call &call, const std::string &name);
  void Interpolate(const rho_sample &sample, vtkPointData *arrays) const;

  std::vector<Piece> Pieces;
  vtkSmartPointer<vtkPointData> Attributes; // of all pieces
  // These have the triangles, and then the segments.
  int64_t TriangleCount = 0;
  std::vector<double> Places, Radii; // of the corners
  std::vector<int64_t> Corners;      // among the attributes
  std::vector<vtkIdType> Cells;      // counted through the blocks, and then the ranks
};

} // namespace rho

#endif
