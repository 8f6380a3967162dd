#include "common/weighing.h"

#include "common/elements.h"

#include <stdio.h>

rho_weight rho_weight_of(rho_text name, rho_element_guess guess) {
  return (rho_weight){rho_mass_of_element(guess.symbol), name, guess.is_doubtful};
}

rho_weight rho_weigh_by_atomic_number(const rho_text *fields, const int places[2]) {
  int64_t number;
  const rho_text label = fields[places[0]];
  return (rho_weight){rho_parse_integer(label, &number) ? rho_mass_of_atomic_number(number) : NAN,
                      label};
}

static rho_weight weigh_label(rho_text label, rho_name_hint hint) {
  int64_t number;
  if (rho_parse_integer(label, &number))
    return (rho_weight){number > 0 ? rho_mass_of_atomic_number(number) : NAN, label,
                        .number = number};
  return rho_weight_of(label, rho_guess_element(label, rho_text_of(""), hint));
}

rho_weight rho_weigh_by_symbol(const rho_text *fields, const int places[2]) {
  const rho_text label = fields[places[0]];
  const bool is_plain = label.length == 1 || (label.length == 2 && label.start[1] >= 'a');
  const double mass = is_plain ? rho_mass_of_element(label) : NAN;
  return !(mass > 0) ? weigh_label(label, RHO_TWO_LETTERS) : (rho_weight){mass, label};
}

rho_weight rho_weigh_by_name(const rho_text *fields, const int places[2]) {
  return weigh_label(fields[places[0]], RHO_ONE_LETTER);
}

static void add_example(rho_weight weight, rho_name_list *list) {
  for (int i = 0; i < list->count; i++)
    if (rho_are_alike(list->examples[i].name, weight.name))
      return;
  if (list->count < RHO_LISTED_NAMES)
    list->examples[list->count++] = weight;
}

double rho_count_weight(rho_weight weight, rho_census *census) {
  const bool is_known = !isnan(weight.mass);
  census->known += is_known;
  census->highest_number = rho_most(weight.number, census->highest_number);
  census->has_number_two |= weight.number == 2;
  if (!is_known || weight.is_doubtful) {
    rho_name_list *list = is_known ? &census->doubtful : &census->unknown;
    list->atoms++;
    add_example(weight, list);
  }
  return is_known ? weight.mass : 0;
}

static void join_list(const rho_name_list *later, rho_name_list *list) {
  list->atoms += later->atoms;
  for (int i = 0; i < later->count; i++)
    add_example(later->examples[i], list);
}

void rho_join_census(const rho_census *later, rho_census *census) {
  census->known += later->known;
  census->highest_number = rho_most(later->highest_number, census->highest_number);
  census->has_number_two |= later->has_number_two;
  join_list(&later->unknown, &census->unknown);
  join_list(&later->doubtful, &census->doubtful);
}

enum { LIST_SIZE = 96 * RHO_LISTED_NAMES };

static const char *print_list(const rho_name_list *list, char text[LIST_SIZE]) {
  int used = 0;
  for (int i = 0; i < list->count; i++) {
    const rho_weight *one = &list->examples[i];
    used += snprintf(text + used, (size_t)(LIST_SIZE - used), "%s'%.*s'", i ? ", " : "",
                     RHO_QUOTED(one->name));
    if (!isnan(one->mass))
      used += snprintf(text + used, (size_t)(LIST_SIZE - used), " as %.0f", one->mass);
  }
  snprintf(text + used, (size_t)(LIST_SIZE - used), "%s",
           list->count == RHO_LISTED_NAMES ? " and perhaps others" : "");
  return text;
}

bool rho_report_census(rho_snapshot *snapshot, const rho_census *census) {
  char text[LIST_SIZE];
  /* Types count from 0 or 1 without a gap, and helium is rare. */
  const bool are_types = census->highest_number == 1 || census->has_number_two ||
                         (census->highest_number > 0 && census->unknown.atoms > 0);
  if (are_types)
    return false;
  if (census->known == 0 && census->unknown.atoms > 0) {
    if (census->unknown.examples[0].name.length > 0 &&
        !rho_is_digit(*census->unknown.examples[0].name.start))
      rho_note(snapshot, "No name of its atoms tells an element (%s), so they get no Mass.",
               print_list(&census->unknown, text));
    return false;
  }
  if (census->highest_number > 0)
    rho_note(snapshot, "Its atoms have numbers for names, which are taken as atomic numbers. If "
                       "they are types, turn UseInputMasses off.");
  if (census->unknown.atoms > 0)
    rho_note(snapshot,
             "The Mass is 0 for %" PRId64 " of its %" PRId64
             " atoms, whose names tell no element: %s.",
             census->unknown.atoms, census->unknown.atoms + census->known,
             print_list(&census->unknown, text));
  if (census->doubtful.atoms > 0)
    rho_note(snapshot,
             "%" PRId64 " of its atoms have names that fit two elements. They are weighed so: %s.",
             census->doubtful.atoms, print_list(&census->doubtful, text));
  return true;
}
