/**
 * What the host and a harness say to each other, through the files request.bin and reply.bin. Numbers are
 * little-endian. A request is a list of commands, each a 32-bit code and its data:
 *
 * - a call (FIRST_CALL + the function's index): per scalar 8 bytes; per array a 32-bit count, the index of
 *   the earlier argument that it starts with (or −1), the elements to skip before it, the elements to make room
 *   for, and then its elements.
 *   The reply is the result in 8 bytes, the work and the stack used in 4 each, and every written array.
 * - PUT_STATE and GET_STATE: each member's elements, in the interface's order.
 */
export const COMMAND = { END: 0, PUT_STATE: 1, GET_STATE: 2, FIRST_CALL: 16 } as const;

export const REQUEST_FILE = "request.bin";
export const REPLY_FILE = "reply.bin";
