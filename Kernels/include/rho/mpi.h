/* Ranks. Installed only where librho was built with MPI. */
#ifndef RHO_MPI_H
#define RHO_MPI_H

#include "rho/context.h"

#include <mpi.h>

/* Makes the context's calls collective over a duplicate of `communicator`. Collective, as is
 * rho_context_free() from then on. MPI is only ever called from the calling thread. */
RHO_API rho_status rho_context_set_communicator(rho_context *context, MPI_Comm communicator);

#endif
