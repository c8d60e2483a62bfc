/** A progress bar on stderr. Where that is not a terminal, it is a line for each quarter. */
const WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** Runs `work`, which reports its progress to the function that it is given. */
export async function withProgress<T>(
  label: string,
  work: (onProgress: (done: number, total: number) => void) => Promise<T>,
): Promise<T> {
  const { stderr } = process;
  const steps = stderr.isTTY ? 100 : 4;
  let shown = -1;
  const show = (done: number, total: number): void => {
    const step = Math.floor((steps * done) / total);
    if (step <= shown) return;
    shown = step;
    const bar = "█".repeat(Math.round((WIDTH * step) / steps)).padEnd(WIDTH, "·");
    const line = `${label} ${bar} ${(100 * step) / steps}%`;
    stderr.write(stderr.isTTY ? `${CLEAR_LINE}${line}` : `${line}\n`);
  };
  try {
    return await work(show);
  } finally {
    if (stderr.isTTY) stderr.write(CLEAR_LINE);
  }
}
