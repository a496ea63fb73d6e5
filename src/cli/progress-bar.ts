const WIDTH = 30;

/** Reports progress on standard error: as a bar on a terminal, and otherwise as a line every few seconds. */
export class ProgressBar {
  private lastDrawnAt = Date.now();

  readonly update = (stage: string, done: number, total: number): void => {
    const { stderr } = process;
    if (Date.now() - this.lastDrawnAt < (stderr.isTTY ? 100 : 5000)) return;
    this.lastDrawnAt = Date.now();
    const fraction = Math.min(1, done / (total || 1));
    const percent = `${Math.floor(100 * fraction)}%`;
    stderr.write(
      stderr.isTTY
        ? `\r${stage.padEnd(11)}${'█'.repeat(fraction * WIDTH).padEnd(WIDTH, '░')} ${percent}\x1b[K`
        : `${stage}: ${percent}\n`,
    );
  };

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
