/* flowd in the calling process, for C and for any language that can call it.
 *
 *     go build -buildmode=c-shared -o libflowd.so ./cmd/libflowd
 *
 * A session takes one request at a time: a header in JSON, and the arrays that the header lists. It answers with
 * any number of events, and then one reply. docs/c.md describes the requests, and examples/c has a program.
 *
 * One thread at a time may use a session, and any number of sessions may run at once.
 * The library cannot be unloaded, and must not be called in the child of a fork.
 */
#ifndef FLOWD_H
#define FLOWD_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The version of the requests that this header is for. It changes only if a valid request changes its meaning. */
#define FLOWD_VERSION 1

/* The session is closed, or never was one. */
#define FLOWD_CLOSED (-1)
/* A request was sent before the last one's reply was received, or there is no request to receive for. */
#define FLOWD_OUT_OF_TURN (-2)

/* Returns the library's FLOWD_VERSION. */
int64_t flowd_version(void);

/* Returns a new session, which is never 0. It may come to hold one live model, and one connection to the daemons. */
int64_t flowd_open(void);

/* Begins a request, and returns 0 or one of the codes above. Any fault in the request itself comes as its reply.
 *
 * The header has so many bytes. arrays has a pointer for each array that it lists, aligned for the array's type.
 * The arrays are not copied and are never written. They must stay as they are until the reply has been received, or
 * flowd_close has returned. The header and the list of pointers are free again when this call returns.
 * A small problem is solved within this call, and any other on the library's own threads.
 */
int64_t flowd_send(int64_t session, const char *header, int64_t bytes, const void *const *arrays);

/* Waits up to so many milliseconds for the next message. Returns its size, 0 if none has come, or one of the codes above.
 *
 * If the size is at most room, the message has been copied to the buffer. Otherwise it is kept for the next call.
 * A message is the length of its header as a uint32_t, the header in JSON, and then the bytes of each array that the
 * header lists, with no padding. It is an event if its header has the key "event", and otherwise the reply.
 * A solve waits while its events are not received.
 */
int64_t flowd_receive(int64_t session, void *buffer, int64_t room, int64_t milliseconds);

/* Stops any request, and frees all that the session holds. It returns once the request's arrays are no longer in use.
 * Any thread may call it, also while another waits in flowd_receive. A second call does nothing.
 */
void flowd_close(int64_t session);

#ifdef __cplusplus
}
#endif

#endif
