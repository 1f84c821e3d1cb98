// A kernel handle keeps an object alive and costs no descriptor. To do the same, our files are held
// by threads that have descriptor tables of their own, and are opened through /proc when needed.
#pragma once

#include "system.h"

namespace nogpu {

class Keeper;

// A reference to a file that takes none of the process's descriptors. Hold the lock to use it.
class KeptFile {
 public:
  // A new, empty memory file.
  KeptFile();
  // The file that `fd` is open on. The caller keeps `fd`.
  explicit KeptFile(int fd);
  ~KeptFile();
  KeptFile(const KeptFile&) = delete;
  KeptFile& operator=(const KeptFile&) = delete;

  // After a fork, the file is still the parent's, and cannot be opened.
  bool is_inherited() const;
  Fd open(int flags) const;

 private:
  template <typename Take>
  void find_room(const Take& take);

  Keeper* keeper_ = nullptr;
  int number_ = -1;
};

}  // namespace nogpu
