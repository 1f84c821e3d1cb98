#include "shared_file.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <climits>
#include <map>

#include "process.h"

namespace nogpu {
namespace {

constexpr std::uint64_t kMagic = 0x31'2d'75'70'67'6f'6e'89;
constexpr long kSeals = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL;

using FilesByInode = std::map<ino_t, std::weak_ptr<SharedFile>>;

ino_t inode_of(int fd) {
  const auto status = true_status(fd);
  insist(status.has_value(), EBADF);
  return status->st_ino;
}

}  // namespace

std::optional<Label> read_label(int fd, Kind kind) {
  const int error = errno;
  const long seals = syscall(SYS_fcntl, fd, F_GET_SEALS);
  const auto status = seals >= 0 && (seals & kSeals) == kSeals ? true_status(fd) : std::nullopt;
  const off_t size = status ? status->st_size - static_cast<off_t>(page_size()) : -1;
  Label label{};
  const bool is_ours = size >= 0 && pread(fd, &label, sizeof(label), size) == sizeof(label) &&
                       label.magic == kMagic && label.size == static_cast<std::uint64_t>(size);
  errno = error;
  return is_ours && label.kind == kind ? std::optional(label) : std::nullopt;
}

void write_label(int fd, Kind kind, std::uint64_t size) {
  const Label label{
      .magic = kMagic, .kind = kind, .size = size, .made_at = monotonic_nanoseconds()};
  insist(ftruncate(fd, static_cast<off_t>(size + page_size())) == 0 &&
             pwrite(fd, &label, sizeof(label), static_cast<off_t>(size)) == sizeof(label) &&
             syscall(SYS_fcntl, fd, F_ADD_SEALS, kSeals) == 0,
         ENOMEM);
}

std::shared_ptr<SharedFile> SharedFile::create(Kind kind, std::uint64_t size) {
  auto file = std::make_shared<SharedFile>();
  const Fd fd = file->open(O_RDWR | O_CLOEXEC);
  write_label(fd.get(), kind, size);
  file->attach(fd.get(), size);
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
  pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
  pthread_mutex_init(&file->page_->mutex, &attributes);
  pthread_mutexattr_destroy(&attributes);
  the<FilesByInode>()[file->inode_] = file;
  return file;
}

std::shared_ptr<SharedFile> SharedFile::import(int fd, Kind kind) {
  const auto label = read_label(fd, kind);
  insist(label.has_value(), EINVAL);
  auto& files = the<FilesByInode>();
  if (const auto known = files.find(inode_of(fd)); known != files.end()) {
    if (auto file = known->second.lock(); !file->file_.is_inherited()) {
      return file;
    }
  }
  auto file = std::make_shared<SharedFile>(fd);
  file->attach(file->open(O_RDWR | O_CLOEXEC).get(), label->size);
  files[file->inode_] = file;
  return file;
}

void SharedFile::attach(int fd, std::uint64_t size) {
  inode_ = inode_of(fd);
  page_ = static_cast<Page*>(
      map_file({.length = sizeof(Page), .protection = PROT_READ | PROT_WRITE, .flags = MAP_SHARED},
               fd, size));
}

SharedFile::~SharedFile() {
  if (page_ != nullptr) {
    auto& files = the<FilesByInode>();
    if (const auto known = files.find(inode_); known != files.end() && known->second.expired()) {
      files.erase(known);
    }
    munmap(page_, sizeof(Page));
  }
}

void SharedFile::announce_change() const {
  ++page_->changes;
  syscall(SYS_futex, &page_->changes, FUTEX_WAKE, INT_MAX);
}

void SharedFile::sleep(std::uint32_t changes_seen, std::int64_t deadline) const {
  constexpr std::int64_t kSecond = 1'000'000'000;
  const timespec until{.tv_sec = deadline / kSecond, .tv_nsec = deadline % kSecond};
  const Unlocked unlocked;
  syscall(SYS_futex, &page_->changes, FUTEX_WAIT_BITSET, changes_seen, &until, nullptr,
          FUTEX_BITSET_MATCH_ANY);
}

}  // namespace nogpu
