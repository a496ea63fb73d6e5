const WIDTH = 30;

/** A bar on a terminal, and a line now and then anywhere else. It writes to standard error. */
export class ProgressBar {
  private shownAt = Date.now();

  readonly show = (stage: string, done: number, total: number): void => {
    const { stderr } = process;
    if (Date.now() - this.shownAt < (stderr.isTTY ? 100 : 5000)) return;
    this.shownAt = Date.now();
    const share = Math.min(1, done / (total || 1));
    const percent = `${Math.floor(100 * share)}%`;
    stderr.write(
      stderr.isTTY
        ? `\r${stage.padEnd(11)}${'█'.repeat(share * WIDTH).padEnd(WIDTH, '░')} ${percent}\x1b[K`
        : `${stage}: ${percent}\n`,
    );
  };

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
