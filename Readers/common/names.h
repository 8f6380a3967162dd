/* From the names that a file gives its fields to Rho's arrays. */
#ifndef RHO_COMMON_NAMES_H
#define RHO_COMMON_NAMES_H

#include "common/text.h"

typedef struct rho_named_field {
  rho_text name;
  int width;               /* its components */
  bool is_mostly_negative; /* if the format has looked */
  /* Where it goes: */
  int array, component, components;
} rho_named_field;

enum { RHO_KEY_SIZE = 64 };

/* A name without its case, unit or punctuation, and in its usual form: "POS_X [kpc]" is "x". */
void rho_key_of(rho_text name, char key[RHO_KEY_SIZE]);

/* Returns how many fields of this width have the key, and sets the first. */
int rho_find_field(const rho_named_field *fields, int count, const char *key, int width,
                   int *first);

/* Refuses unless there is just one. */
bool rho_require_field(rho_snapshot *snapshot, const rho_named_field *fields, int count,
                       const char *name, int *field);

/* Finds the positions, Mass, Velocity, Id and SmoothingLength, and gives the others their own
 * names. `position` may name the fields of x, y and z instead, with -1 for one that there is not.
 */
bool rho_assign_arrays(rho_snapshot *snapshot, rho_named_field *fields, int count,
                       const int *position);

/* The names, with commas between them, for a message. */
void rho_list_names(const rho_named_field *fields, int count, char list[RHO_MESSAGE_SIZE / 2]);

#endif
