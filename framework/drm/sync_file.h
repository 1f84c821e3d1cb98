// The kernel's sync files, and the fences that a dma-buf carries for implicit synchronisation.
#pragma once

#include "base/fd.h"

namespace interop::drm {

// The descriptor -1 stands for a sync file that has signalled.
bool has_signalled(const UniqueFd& sync_file);
// For finished work, of which a driver can learn a moment before the kernel does.
bool signals_at_once(const UniqueFd& sync_file);

// These two skip the case before Linux 6.0.
// Adds a writer's fence, for which all later users must wait.
void attach_fence(int dma_buf, const UniqueFd& sync_file);
// What a writer must wait for: the fences of all earlier users.
UniqueFd export_fences(int dma_buf);

// Waits on the host for those fences. The wait is bounded.
void await_fences(int dma_buf);

}  // namespace interop::drm
