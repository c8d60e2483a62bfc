/** The warnings that generated C is free of. */
export const STRICT = [
  "-std=c99",
  "-Wall",
  "-Wextra",
  "-Wconversion",
  "-pedantic",
  "-Werror",
  "-ffreestanding",
];
