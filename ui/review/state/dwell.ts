import type { Span } from '../../../src/core/span.js';

/** A practised scorer confirms a clear epoch in about this time. Pages that are flicked through take less. */
const DWELL_MS = 1000;

/** Tells of each stretch that stays on the screen for long enough to be judged. */
export class Dwell {
  private shown = 'null';
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly judged: (stretch: Span) => void) {}

  /** @param stretch Null while no EEG can be seen. */
  show(stretch: Span | null): void {
    const shown = JSON.stringify(stretch);
    if (shown === this.shown) return;
    this.shown = shown;
    clearTimeout(this.timer);
    if (stretch) this.timer = setTimeout(() => this.judged(stretch), DWELL_MS);
  }
}
