// How the server tells the panel of the radial tree, in one list of numbers: the count of members,
// a row for each, and then a row for each branch.
#ifndef RHO_FILTERS_TREE_MESSAGE_H
#define RHO_FILTERS_TREE_MESSAGE_H

#include <rho/clusters.h>

namespace rho {

enum MemberColumn { LEAF_ROW, ARC_START, ARC_END, TREND, IS_OUTLIER, MEMBER_COLUMNS };
enum TreeColumn {
  NODE,
  SIZE,
  PARENT_ROW,
  REPRESENTATIVE,
  PATH,
  TREE_COLUMNS = PATH + 2 * RHO_BRANCH_POINTS
};

} // namespace rho

#endif
