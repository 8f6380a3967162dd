/* Warnings of settings that are given, but that the others leave without effect. */
#ifndef RHO_SETTINGS_UNUSED_H
#define RHO_SETTINGS_UNUSED_H

#include "settings/settings.h"

/* Of the settings as the caller gave them, whatever the job. */
void rho_warn_of_unused_settings(rho_context *context, const rho_settings *settings);

/* Once the periodic box is resolved. */
void rho_warn_of_unused_in_box(rho_context *context, const rho_settings *settings);

/* Warns that `setting` has no effect, `since` something, unless it is at its default. */
void rho_warn_unless_default(rho_context *context, const rho_settings *settings,
                             rho_setting setting, const char *since);

#endif
