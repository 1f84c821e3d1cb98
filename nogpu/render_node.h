// Follows which descriptors are the shim's render node. Call these without the lock.
#pragma once

#include "system.h"

namespace nogpu {

// These two return nothing or false if the call is not ours to answer.
bool serve_node_ioctl(int fd, unsigned request, void* argument);
std::optional<void*> map_node(const MapRequest& request, int fd, std::uint64_t offset);

void note_duplicate(int fd, int copy);
// The last descriptor takes the client's handles with it.
void note_close(int fd);

}  // namespace nogpu
