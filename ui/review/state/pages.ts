import { messageOf } from '../../../src/core/errors.js';
import { decodeFrame } from '../../../src/wire/frames.js';
import type { ViewName } from '../../../src/wire/review.js';
import type { Stretch } from '../../draw/time-axis.js';
import type { FilterSettings } from '../../eeg/filters.js';
import type { Trace } from '../../eeg/montage.js';
import { LEAD_SECONDS, Strip, signalsOf } from '../../eeg/strip.js';
import { api } from './api.js';

/** All that a page's values depend on. */
export interface PageRecipe {
  readonly stretch: Stretch;
  readonly traces: readonly Trace[];
  readonly filters: FilterSettings;
  readonly rateHz: number;
  /** Left out of an average. */
  readonly bad: readonly number[];
}

const RETRY_MS = 2000;

/** Holds the page on show and its neighbours, and no others. They are read one at a time, the one on show first. */
export class Pages {
  /** Why the last read failed. */
  problem: string | null = null;
  private wanted = new Map<string, PageRecipe>();
  private readonly strips = new Map<string, Strip>();
  private reading = false;

  constructor(
    private readonly view: ViewName,
    private readonly arrived: () => void,
  ) {}

  /** Null until it has been read: no other page may pass for it, as it could be scored. */
  get shown(): Strip | null {
    const [key] = this.wanted.keys();
    return this.strips.get(key) ?? null;
  }

  want(recipes: readonly PageRecipe[]): void {
    this.wanted = new Map(recipes.map((recipe) => [JSON.stringify(recipe), recipe]));
    for (const key of this.strips.keys()) if (!this.wanted.has(key)) this.strips.delete(key);
    if (!this.reading) void this.readAll();
  }

  private async readAll(): Promise<void> {
    this.reading = true;
    for (let next; (next = [...this.wanted].find(([key]) => !this.strips.has(key)));) {
      const [before, problem] = [this.shown, this.problem];
      try {
        const strip = await this.read(next[1]);
        if (this.wanted.has(next[0])) this.strips.set(next[0], strip);
        this.problem = null;
      } catch (error) {
        this.problem = messageOf(error);
      }
      if (this.shown !== before || this.problem !== problem) this.arrived();
      // The page that has come is drawn before its neighbours are worked on.
      await new Promise((resolve) => setTimeout(resolve, this.problem === null ? 0 : RETRY_MS));
    }
    this.reading = false;
  }

  private async read({ stretch, traces, filters, rateHz, bad }: PageRecipe): Promise<Strip> {
    const firstSample = Math.floor(Math.max(0, stretch.fromSeconds - LEAD_SECONDS) * rateHz);
    const count = Math.ceil(stretch.toSeconds * rateHz) - firstSample;
    const query = { view: this.view, signals: signalsOf(traces).join(), bad: bad.join(), rateHz, firstSample, count };
    const strip = new Strip(traces, filters, rateHz, count);
    strip.append(decodeFrame(await api.bytes('/api/signals', query)));
    return strip;
  }
}
