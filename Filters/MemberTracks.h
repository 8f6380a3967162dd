// The rows of a table, or the points of a data set, as a line for each member.
#ifndef RHO_FILTERS_MEMBER_TRACKS_H
#define RHO_FILTERS_MEMBER_TRACKS_H

#include "Call.h"

#include <vtkMultiBlockDataSet.h>

#include <array>

namespace rho {

// The names that these properties hold. One that is "" is found by its usual names.
inline constexpr std::array TRACK_PROPERTIES = {"MemberArray", "OrderArray", "XColumn", "YColumn",
                                                "ZColumn"};
using TrackColumns = std::array<std::string, TRACK_PROPERTIES.size()>;

// Collective. All tracks are on the first rank, and keep the other columns as point arrays.
void MakeTracks(Call &call, vtkDataObject *input, const TrackColumns &columns, bool unwraps,
                vtkMultiBlockDataSet *output);

} // namespace rho

#endif
