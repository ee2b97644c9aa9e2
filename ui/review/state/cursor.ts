import { endOf, type Span } from '../../../src/core/span.js';
import { clamp } from '../../../src/dsp/descriptive.js';
import type { Stretch } from '../../draw/time-axis.js';

/** Where in the night the viewer is. Epochs are counted from 0 here, and from 1 on the page. */
export class Cursor {
  seconds = 0;

  constructor(
    readonly durationSeconds: number,
    readonly epochSeconds: number,
    private readonly settings: { readonly windowSeconds: number },
    private readonly moved: () => void,
  ) {}

  get epochCount(): number {
    return Math.max(1, Math.ceil(this.durationSeconds / this.epochSeconds - 1e-6));
  }

  get epoch(): number {
    return Math.floor(this.seconds / this.epochSeconds);
  }

  /** How far one turn of the page goes. */
  get stepSeconds(): number {
    return Math.min(this.epochSeconds, this.settings.windowSeconds);
  }

  /** The last may be short. */
  spanOf(epoch: number): Span {
    const onsetSeconds = epoch * this.epochSeconds;
    return { onsetSeconds, durationSeconds: Math.min(this.epochSeconds, this.durationSeconds - onsetSeconds) };
  }

  /** The part of the present epoch that the EEG shows. */
  get inView(): Span {
    const { fromSeconds, toSeconds } = this.stretch();
    const epoch = this.spanOf(this.epoch);
    const onsetSeconds = Math.max(fromSeconds, epoch.onsetSeconds);
    return { onsetSeconds, durationSeconds: Math.min(toSeconds, endOf(epoch)) - onsetSeconds };
  }

  /** What the EEG shows: a part of the epoch, or the epoch with its neighbours on both sides. */
  stretch(turns = 0): Stretch {
    const { stepSeconds, settings } = this;
    const start = (Math.floor(this.seconds / stepSeconds) + turns) * stepSeconds;
    const fromSeconds = start - (settings.windowSeconds - stepSeconds) / 2;
    return { fromSeconds, toSeconds: fromSeconds + settings.windowSeconds };
  }

  goTo(timeSeconds: number): void {
    this.seconds = clamp(timeSeconds, 0, Math.max(0, this.durationSeconds - 0.001));
    this.moved();
  }

  goToEpoch(epoch: number): void {
    this.goTo(clamp(epoch, 0, this.epochCount - 1) * this.epochSeconds);
  }

  turn(pages: number): void {
    this.goTo((Math.floor(this.seconds / this.stepSeconds) + pages) * this.stepSeconds);
  }

  /** To the nearest of some times that lies on a later or an earlier page. False if there is none. */
  jump(timesSeconds: readonly number[], direction: 1 | -1): boolean {
    const pagesAway = (time: number): number =>
      direction * (Math.floor(time / this.stepSeconds) - Math.floor(this.seconds / this.stepSeconds));
    const beyond = timesSeconds.filter((time) => time >= 0 && time < this.durationSeconds && pagesAway(time) > 0);
    if (beyond.length > 0) this.goTo(beyond.reduce((a, b) => (direction * b < direction * a ? b : a)));
    return beyond.length > 0;
  }
}
