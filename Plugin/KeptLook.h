// Gives a representation in the GUI its Look, and keeps that as the data change.
#ifndef RHO_PLUGIN_KEPT_LOOK_H
#define RHO_PLUGIN_KEPT_LOOK_H

class pqDataRepresentation;

namespace rho {

// Widgets take their sizes only after some rounds of events, and the camera depends on that.
inline constexpr int RESIZING_MILLISECONDS = 100;

// Starts after that time. One that `isResumed` has its look from a state.
void KeepLook(pqDataRepresentation *shown, bool isResumed = false);

} // namespace rho

#endif
