/* Assigns three workers to three tasks, in this process. In the clone:
 *
 *     go build -buildmode=c-shared -o libflowd.so ./cmd/libflowd
 *     cc -Icmd/libflowd examples/c/assign.c -L. -lflowd -o assign && LD_LIBRARY_PATH=. ./assign
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "flowd.h"

int main(void) {
  const double costs[3][3] = {{4, 1, 3}, {2, 0.5, 5}, {3, 2, 2}};
  const char *request = "{\"op\": \"assign\", \"problem\": {\"rows\": 3, \"columns\": 3},"
                        " \"arrays\": [{\"name\": \"cost\", \"type\": \"float64\", \"bytes\": 72}]}";
  const void *arrays[] = {costs};
  char reply[4096];
  int64_t pairs[2][3], size = 0;
  uint32_t header;

  int64_t session = flowd_open();
  if (flowd_version() != FLOWD_VERSION || flowd_send(session, request, (int64_t)strlen(request), arrays) != 0) return 1;
  while (size == 0) size = flowd_receive(session, reply, sizeof reply, 100);
  flowd_close(session);
  if (size < 0 || size > (int64_t)sizeof reply) return 1;

  memcpy(&header, reply, sizeof header);
  if ((size_t)size != sizeof header + header + sizeof pairs) { /* A refusal has no arrays. */
    fprintf(stderr, "%.*s\n", (int)header, reply + sizeof header);
    return 1;
  }
  memcpy(pairs, reply + sizeof header + header, sizeof pairs);
  for (int k = 0; k < 3; k++) printf("worker %" PRId64 " takes task %" PRId64 "\n", pairs[0][k], pairs[1][k]);
  return 0;
}
