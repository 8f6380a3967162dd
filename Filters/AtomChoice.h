// What a reader's user says of the atoms in a file.
#ifndef RHO_FILTERS_ATOM_CHOICE_H
#define RHO_FILTERS_ATOM_CHOICE_H

#include <string>
#include <vector>

namespace rho {

struct AtomChoice {
  std::string Topology, Selection, AlignOn;
  std::vector<double> TypeMasses;
};

} // namespace rho

#endif
