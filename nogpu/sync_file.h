// Sync files, and the ioctls on them and on dma-bufs. Every fence has signalled, so a sync file is
// a labelled memory file, which always polls as readable.
#pragma once

#include "system.h"

namespace nogpu {

Fd new_sync_file();
bool is_sync_file(int fd);

// Returns false if the request is of another family, or the file is not ours. It needs no lock.
bool serve_file_ioctl(int fd, unsigned request, void* argument);

}  // namespace nogpu
