/* What probes.py calls from the code that it instruments. Each probe owns one byte of the file
 * INTEROP_MARKS, which outlives a crash. INTEROP_MUTANTS lists the numbers of the mutants to switch
 * on. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { PROBE_LIMIT = 4096, PROBE_REACHED = 1, PROBE_CHANGED = 2, PROBE_INTEGER_CLASS = 1 };

/* Weak, so that the files of one library share them. */
__attribute__((weak)) unsigned char* probe_marks;
__attribute__((weak)) unsigned char probe_on[PROBE_LIMIT];

__attribute__((constructor)) static void probe_start(void) {
  if (probe_marks) {
    return;
  }
  char* list = getenv("INTEROP_MUTANTS");
  for (char* end; list && *list; list = *end ? end + 1 : end) {
    probe_on[strtoul(list, &end, 10) % PROBE_LIMIT] = 1;
  }
  const char* path = getenv("INTEROP_MARKS");
  if (path) {
    const int fd = open(path, O_RDWR);
    probe_marks = mmap(NULL, PROBE_LIMIT, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (probe_marks == MAP_FAILED) {
      abort();
    }
    close(fd);
  }
}

/* Returns whether the probe is a mutant that is switched on. */
static inline int probe(int number, int changes) {
  if (probe_marks) {
    __atomic_fetch_or(&probe_marks[number], PROBE_REACHED | (changes ? PROBE_CHANGED : 0),
                      __ATOMIC_RELAXED);
  }
  return probe_on[number];
}

/* The next probe is for the other outcome. */
static inline int probe_branch(int number, _Bool taken) {
  probe(number + !taken, 0);
  return taken;
}

static inline int probe_condition(int number, _Bool mutated, _Bool original) {
  return probe(number, mutated != original) ? mutated : original;
}

/* For a little-endian machine. */
static inline void probe_integer(int number, int zero, void* value, size_t size) {
  unsigned long long original = 0;
  memcpy(&original, value, size);
  const unsigned long long mutated = zero ? 0 : original ^ 1;
  if (probe(number, mutated != original)) {
    memcpy(value, &mutated, size);
  }
}

/* Only the compiler knows the type. For any but an integer, the probe is never reached. */
#define PROBE_VALUE(number, zero, ...)                                 \
  ({                                                                   \
    __auto_type probe_value = ((void)0, (__VA_ARGS__));                \
    if (__builtin_classify_type(probe_value) == PROBE_INTEGER_CLASS) { \
      probe_integer(number, zero, &probe_value, sizeof probe_value);   \
    }                                                                  \
    probe_value;                                                       \
  })
