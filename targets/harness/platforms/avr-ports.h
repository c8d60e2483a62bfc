/* The registers through which the harness on an AVR talks to the simulator: the three GPIORs, by data address. */
enum { PORT_READ = 0x3E, PORT_WRITE = 0x4A, PORT_COMMAND = 0x4B };

/* After COMMAND_STOP, the next eight bytes read are the `struct usage` of the call. */
enum { COMMAND_START = 1, COMMAND_STOP, COMMAND_EXIT, COMMAND_NO_ROOM };
